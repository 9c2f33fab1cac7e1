// The loop of SplitTails and SlideTails, for any vector width. It follows
// norms_amd64.h, and renames the accumulators that it does not need. The including
// file defines ADD_IF_ABOVE(square, cut, centre, sum), which may overwrite square
// and SPARE.

#define TAIL SI
#define PLACES SUM2_2 // each lane's cell, counted from the first
#define SPARE SUM2_3
#define CUT_0 SUM8_0
#define CUT_1 SUM8_1
#define CENTRE_0 SUM8_2
#define CENTRE_1 SUM8_3

// THRESHOLDS scales the tail to the next vector's heights.
#define THRESHOLDS(cut, centre) \
	VBROADCASTSS Tail_Left(TAIL), LINE; \
	VBROADCASTSS Tail_Right(TAIL), RISE; \
	VBROADCASTSS Tail_Scale(TAIL), Y; \
	VBROADCASTSS Tail_Cut(TAIL), cut; \
	VBROADCASTSS Tail_Centre(TAIL), centre; \
	VADDPS       PLACES, LINE, LINE; \
	VSUBPS       PLACES, RISE, RISE; \
	VMULPS       Y, RISE, RISE; \
	VMULPS       LINE, RISE, Y; \
	VMULPS       Y, cut, cut; \
	VMULPS       Y, centre, centre; \
	VADDPS       VECTOR_STEP, PLACES, PLACES

#define TAIL_CELL(offset, cut, centre, sum) \
	VSUBPS (offset)(RUN), LINE, Y; \
	VMULPS Y, Y, Y; \
	ADD_IF_ABOVE(Y, cut, centre, sum)

#define TAIL_CELLS_1(in) TAIL_CELL(0, CUT_0, CENTRE_0, SUM2_0)
#define TAIL_CELLS_2(in) TAIL_CELLS_1(in); VFMADD231PS TAU_STEP, RISE, LINE; TAIL_CELL(in, CUT_1, CENTRE_1, SUM2_1)

#define CLEAR_TAIL(offset, sum) VXORPS sum, sum, sum
#define FLUSH_TAIL(offset, sum) ADD_TO((offset)(SUM2), sum)
#define TAILS_1(DO, out) DO(0, SUM2_0)
#define TAILS_2(DO, out) TAILS_1(DO, out); DO(out, SUM2_1)

#define OVER_TAILS(loop, FETCH, SOME_CELLS, SUMS, in, out) \
	SUMS(CLEAR_TAIL, out); \
	RUN_LOOP(loop, FETCH, SOME_CELLS, in); \
	SUMS(FLUSH_TAIL, out)

// TAILS is a whole kernel, given VECTORS, STEPS, VECTOR_STEP and PLACES.
#define TAILS(FETCH, in, out) \
	LINES_SETUP; \
pairs: \
	THRESHOLDS(CUT_0, CENTRE_0); \
	CMPQ   VECTORS, $2; \
	JLT    one; \
	THRESHOLDS(CUT_1, CENTRE_1); \
	OVER_TAILS(loop2, FETCH, TAIL_CELLS_2, TAILS_2, in, out); \
	VADDPS VECTOR_STEP, STEPS, STEPS; \
	VADDPS VECTOR_STEP, STEPS, STEPS; \
	ADDQ   $(2*in), CELLS; \
	ADDQ   $(2*out), SUM2; \
	SUBQ   $2, VECTORS; \
	JNZ    pairs; \
	JMP    done; \
one: \
	OVER_TAILS(loop1, FETCH, TAIL_CELLS_1, TAILS_1, in, out); \
done: \
	VZEROUPPER

#define SPLIT_TAILS(lanes, log2Lanes) \
	SPLIT_SETUP(lanes, log2Lanes); \
	VMOVUPS ·laneNumbers(SB), PLACES; \
	TAILS(VBROADCASTSS, (4*lanes), (4*lanes))

#define SLIDE_TAILS \
	SLIDE_SETUP; \
	VXORPS PLACES, PLACES, PLACES; \
	TAILS(VMOVUPS, 4, (4*const_Lanes))
