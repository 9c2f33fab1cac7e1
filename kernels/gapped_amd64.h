// The loop of GappedSplitNorms and GappedSlideNorms, for any vector width. It
// follows norms_amd64.h, whose accumulators it shares, and renames its other
// vector registers.

#define AT_FIRST STEPS        // the line's value at its start
#define AT_LAST PER_STEP      // and at its end
#define FIRST_COUNT TAU       // the counts there
#define LAST_COUNT VECTOR_STEP
#define TOTAL TAU_STEP        // a + b
#define BEFORE LINE           // a
#define AFTER RISE            // b
#define VALUE SUM2_2
#define TINY SUM8_2

#define COUNTS R10 // the first run's next counts
#define FIRST_COUNTS R11
#define LAST_COUNTS R12
#define RUN_AT BX

#define GAPPED_CELL(offset, sum2, sum8) \
	VMOVUPS     (offset)(COUNTS)(RUN_AT*1), BEFORE; \
	VMOVUPS     (offset)(CELLS)(RUN_AT*1), VALUE; \
	VSUBPS      BEFORE, LAST_COUNT, AFTER; \
	VSUBPS      FIRST_COUNT, BEFORE, BEFORE; \
	VSUBPS      AT_FIRST, VALUE, Y; \
	VSUBPS      AT_LAST, VALUE, VALUE; \
	VMULPS      AFTER, Y, Y; \
	VFMADD231PS VALUE, BEFORE, Y; \
	VMULPS      AFTER, BEFORE, BEFORE; \
	VFMADD213PS TINY, TOTAL, BEFORE; \
	VFMADD213PS TINY, Y, Y; \
	VDIVPS      BEFORE, Y, Y; \
	VADDPS      Y, sum2, sum2; \
	VMULPS      Y, Y, Y; \
	VFMADD231PS Y, Y, sum8

// OVER_GAPPED_RUNS is OVER_RUNS.
#define OVER_GAPPED_RUNS(loop, FETCH, SUMS, in, out) \
	SUMS(CLEAR, out); \
	XORQ    RUN_AT, RUN_AT; \
	XORQ    LINE_AT, LINE_AT; \
	PCALIGN $32; \
loop: \
	FETCH   (FIRST)(LINE_AT*1), AT_FIRST; \
	FETCH   (LAST)(LINE_AT*1), AT_LAST; \
	FETCH   (FIRST_COUNTS)(LINE_AT*1), FIRST_COUNT; \
	FETCH   (LAST_COUNTS)(LINE_AT*1), LAST_COUNT; \
	VSUBPS  FIRST_COUNT, LAST_COUNT, TOTAL; \
	SUMS(GAPPED_CELL, in); \
	ADDQ    gappedArgs_stride(ARGS), RUN_AT; \
	ADDQ    gappedArgs_lineStride(ARGS), LINE_AT; \
	CMPQ    RUN_AT, gappedArgs_size(ARGS); \
	JLT     loop; \
	SUMS(FLUSH, out)

// GAPPED_NORMS is a whole kernel, given VECTORS. The divisions set the pace, so
// two vectors at a time are enough.
#define GAPPED_NORMS(FETCH, in, out) \
	MOVQ gappedArgs_sum2(ARGS), SUM2; \
	MOVQ gappedArgs_sum8(ARGS), SUM8; \
	MOVQ gappedArgs_values(ARGS), CELLS; \
	MOVQ gappedArgs_counts(ARGS), COUNTS; \
	MOVQ gappedArgs_first(ARGS), FIRST; \
	MOVQ gappedArgs_last(ARGS), LAST; \
	MOVQ gappedArgs_firstCount(ARGS), FIRST_COUNTS; \
	MOVQ gappedArgs_lastCount(ARGS), LAST_COUNTS; \
	VBROADCASTSS ·tiny(SB), TINY; \
pairs: \
	CMPQ VECTORS, $2; \
	JLT  one; \
	OVER_GAPPED_RUNS(loop2, FETCH, SUMS_2, in, out); \
	ADDQ $(2*in), CELLS; \
	ADDQ $(2*in), COUNTS; \
	ADDQ $(2*out), SUM2; \
	ADDQ $(2*out), SUM8; \
	SUBQ $2, VECTORS; \
	JNZ  pairs; \
	JMP  done; \
one: \
	OVER_GAPPED_RUNS(loop1, FETCH, SUMS_1, in, out); \
done: \
	VZEROUPPER

#define GAPPED_SPLIT_NORMS(lanes, log2Lanes) \
	MOVQ gappedArgs_count(ARGS), VECTORS; \
	ADDQ $(lanes-1), VECTORS; \
	SHRQ $log2Lanes, VECTORS; \
	GAPPED_NORMS(VBROADCASTSS, (4*lanes), (4*lanes))

#define GAPPED_SLIDE_NORMS \
	MOVQ gappedArgs_count(ARGS), VECTORS; \
	GAPPED_NORMS(VMOVUPS, 4, (4*const_Lanes))
