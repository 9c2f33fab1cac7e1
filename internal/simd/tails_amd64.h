// The loop of TallyTails, for any vector width. The including file names the vector
// registers, and defines ADD_IF_ABOVE, UNLESS_ABOVE, which replaces the other lanes, and
// ANY_ABOVE, which clears the zero flag if any lane is.
// The sums of the tails are gathered on the stack, a vector of Lanes apart.

#define GT 0x1E

#define ARGS AX
#define VALUES BX
#define COUNTS CX
#define SCRATCH DX
#define FIRST SI
#define LAST DI
#define FIRST_COUNT R8
#define LAST_COUNT R9
#define RUN R10  // in bytes from the first
#define LINE R11 // likewise
#define LEFT R12 // series
#define K R13    // eight times a tail's number
#define PART R14 // how many bytes into a vector of Lanes the register's lanes start

#define TIMES_HEIGHT(field, v) VBROADCASTSS field, v; VMULPS HEIGHT, v, v

// LEAVE_OUT_PADDING gives a huge height to the lanes that have none, so that they pass no cut.
#define LEAVE_OUT_PADDING \
	VBROADCASTSS tailArgs_huge(ARGS), B; \
	VXORPS       C, C, C; \
	UNLESS_ABOVE(HEIGHT, C, B)

#define TAILS_SETUP \
	VBROADCASTSS tailArgs_laneStep(ARGS), A; \
	LEAQ         ·laneNumbers(SB), SCRATCH; \
	VMULPS       (SCRATCH)(PART*1), A, A; \
	VBROADCASTSS tailArgs_left(ARGS), HEIGHT; \
	VADDPS       A, HEIGHT, HEIGHT; \
	VBROADCASTSS tailArgs_right(ARGS), B; \
	VSUBPS       A, B, B; \
	VBROADCASTSS tailArgs_scale(ARGS), SQUARE; \
	VMULPS       SQUARE, B, B; \
	VMULPS       B, HEIGHT, HEIGHT; \
	LEAVE_OUT_PADDING; \
	VBROADCASTSS tailArgs_step(ARGS), TAU; \
	VADDPS       A, TAU, TAU; \
	VBROADCASTSS tailArgs_perStep(ARGS), A; \
	VMULPS       A, TAU, TAU; \
	TIMES_HEIGHT((tailArgs_tails+Tail_Cut)(ARGS), CUT_0); \
	TIMES_HEIGHT((tailArgs_tails+Tail_Centre)(ARGS), CENTRE_0); \
	TIMES_HEIGHT((tailArgs_tails+Tail__size+Tail_Cut)(ARGS), CUT_1); \
	TIMES_HEIGHT((tailArgs_tails+Tail__size+Tail_Centre)(ARGS), CENTRE_1); \
	TIMES_HEIGHT((tailArgs_tails+2*Tail__size+Tail_Cut)(ARGS), CUT_2); \
	VXORPS       SUM2, SUM2, SUM2; \
	VXORPS       SUM8, SUM8, SUM8; \
	VXORPS       TAIL_0, TAIL_0, TAIL_0; \
	VXORPS       TAIL_1, TAIL_1, TAIL_1; \
	IMUL3Q       $Tail__size, tailArgs_count(ARGS), K; \
clear: \
	VMOVUPS      SUM2, -64(SP)(K*8); \
	SUBQ         $Tail__size, K; \
	JNZ          clear; \
	MOVQ         tailArgs_values(ARGS), VALUES; \
	MOVQ         tailArgs_counts(ARGS), COUNTS; \
	MOVQ         tailArgs_first(ARGS), FIRST; \
	MOVQ         tailArgs_last(ARGS), LAST; \
	MOVQ         tailArgs_firstCount(ARGS), FIRST_COUNT; \
	MOVQ         tailArgs_lastCount(ARGS), LAST_COUNT; \
	MOVQ         tailArgs_series(ARGS), LEFT; \
	MOVQ         PART, RUN; \
	XORQ         LINE, LINE

#define PLAIN_SQUARE(FETCH) \
	FETCH       (FIRST)(LINE*1), SQUARE; \
	FETCH       (LAST)(LINE*1), A; \
	VSUBPS      SQUARE, A, A; \
	VFMADD231PS TAU, A, SQUARE; \
	VSUBPS      (VALUES)(RUN*1), SQUARE, SQUARE; \
	VMULPS      SQUARE, SQUARE, SQUARE

// GAPPED_SQUARE has tiny in TAU. It works with −a and −d.
#define GAPPED_SQUARE(FETCH) \
	VMOVUPS      (COUNTS)(RUN*1), C; \
	FETCH        (FIRST_COUNT)(LINE*1), A; \
	FETCH        (LAST_COUNT)(LINE*1), B; \
	VSUBPS       C, A, A; \
	VSUBPS       C, B, B; \
	FETCH        (FIRST)(LINE*1), SQUARE; \
	FETCH        (LAST)(LINE*1), C; \
	VSUBPS       (VALUES)(RUN*1), SQUARE, SQUARE; \
	VSUBPS       (VALUES)(RUN*1), C, C; \
	VMULPS       B, SQUARE, SQUARE; \
	VFNMADD231PS C, A, SQUARE; \
	VSUBPS       B, A, C; \
	VMULPS       B, A, A; \
	VFMADD213PS  TAU, C, A; \
	VFMADD213PS  TAU, SQUARE, SQUARE; \
	VDIVPS       A, SQUARE, SQUARE

#define OVER_SERIES(series, next, rare, further, TAKE_SQUARE, FETCH) \
series: \
	TAKE_SQUARE(FETCH); \
	VADDPS      SQUARE, SUM2, SUM2; \
	VMULPS      SQUARE, SQUARE, A; \
	VFMADD231PS A, A, SUM8; \
	ADD_IF_ABOVE(CUT_0, CENTRE_0, TAIL_0); \
	ADD_IF_ABOVE(CUT_1, CENTRE_1, TAIL_1); \
	ANY_ABOVE(CUT_2); \
	JNZ         rare; \
next: \
	ADDQ        tailArgs_stride(ARGS), RUN; \
	ADDQ        tailArgs_lineStride(ARGS), LINE; \
	DECQ        LEFT; \
	JNZ         series; \
	JMP         flush; \
rare: \
	MOVQ        $const_inlineTails, SCRATCH; \
further: \
	CMPQ        SCRATCH, tailArgs_count(ARGS); \
	JGE         next; \
	IMUL3Q      $Tail__size, SCRATCH, K; \
	TIMES_HEIGHT((tailArgs_tails+Tail_Cut)(ARGS)(K*1), A); \
	TIMES_HEIGHT((tailArgs_tails+Tail_Centre)(ARGS)(K*1), B); \
	VMOVUPS     (SP)(K*8), C; \
	ADD_IF_ABOVE(A, B, C); \
	VMOVUPS     C, (SP)(K*8); \
	INCQ        SCRATCH; \
	JMP         further

#define ADD_TO(field, sum) MOVQ field(ARGS), SCRATCH; VADDPS (SCRATCH)(PART*1), sum, sum; VMOVUPS sum, (SCRATCH)(PART*1)

#define TALLY_TAILS \
	TAILS_SETUP; \
	CMPB         tailArgs_sliding(ARGS), $0; \
	CMOVQNE      PART, LINE; \
	JNE          sliding; \
	TESTQ        COUNTS, COUNTS; \
	JNZ          gappedSplitting; \
	OVER_SERIES(split, splitNext, splitRare, splitFurther, PLAIN_SQUARE, VBROADCASTSS); \
gappedSplitting: \
	VBROADCASTSS tailArgs_tiny(ARGS), TAU; \
	OVER_SERIES(gappedSplit, gappedSplitNext, gappedSplitRare, gappedSplitFurther, GAPPED_SQUARE, VBROADCASTSS); \
sliding: \
	TESTQ        COUNTS, COUNTS; \
	JNZ          gappedSliding; \
	OVER_SERIES(slide, slideNext, slideRare, slideFurther, PLAIN_SQUARE, VMOVUPS); \
gappedSliding: \
	VBROADCASTSS tailArgs_tiny(ARGS), TAU; \
	OVER_SERIES(gappedSlide, gappedSlideNext, gappedSlideRare, gappedSlideFurther, GAPPED_SQUARE, VMOVUPS); \
flush: \
	ADD_TO(tailArgs_sum2, SUM2); \
	ADD_TO(tailArgs_sum8, SUM8); \
	VMOVUPS      TAIL_0, (SP); \
	VMOVUPS      TAIL_1, 64(SP); \
	MOVQ         tailArgs_tailSums(ARGS), SCRATCH; \
	MOVQ         tailArgs_count(ARGS), LEFT; \
	XORQ         K, K; \
tail: \
	VMOVUPS      (SP)(K*8), A; \
	VADDPS       (SCRATCH)(PART*1), A, A; \
	VMOVUPS      A, (SCRATCH)(PART*1); \
	ADDQ         tailArgs_tailStride(ARGS), SCRATCH; \
	ADDQ         $Tail__size, K; \
	DECQ         LEFT; \
	JNZ          tail
