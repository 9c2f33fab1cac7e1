//go:build !purego

// The gapped norm kernels for NEON. Both take four cells through every run.

#include "textflag.h"
#include "go_asm.h"
#include "neon_arm64.h"

#define ARGS R0
#define SUM2 R1
#define SUM8 R2
#define COUNT R3
#define CELLS_AT R4 // the offset of these cells in a run
#define LINES_AT R5 // and of their lines' ends
#define VALUES R6
#define COUNTS R7
#define FIRST R8
#define LAST R9
#define FIRST_COUNT R10
#define LAST_COUNT R11
#define STRIDE R12
#define LINE_STRIDE R13
#define BYTES_LEFT R14
#define OUT_AT R15 // the offset of these cells' sums

// V0 and V1 hold the cells' values and counts, V2 and V3 their lines' values at
// the ends, V4 and V5 the counts there, V16 and V17 the two sums, and V31 tiny.

#define GAPPED_SETUP \
	MOVD gappedArgs_stride(ARGS), STRIDE; \
	MOVD gappedArgs_lineStride(ARGS), LINE_STRIDE; \
	MOVD $·tiny(SB), R19; \
	VLD1R (R19), [V31.S4]

#define POINT(field, offset, pointer) \
	MOVD field(ARGS), pointer; \
	ADD  offset, pointer, pointer

// FLUSH adds register number sum to the sums in memory.
#define FLUSH(field, pointer, sum) \
	POINT(field, OUT_AT, pointer); \
	VLD1 (pointer), [V0.S4]; \
	FADD_4S(sum, 0, 0); \
	VST1 [V0.S4], (pointer)

// OVER_RUNS accumulates one vector of cells. FETCH reads a line's ends.
#define OVER_RUNS(FETCH) \
	POINT(gappedArgs_values, CELLS_AT, VALUES); \
	POINT(gappedArgs_counts, CELLS_AT, COUNTS); \
	POINT(gappedArgs_first, LINES_AT, FIRST); \
	POINT(gappedArgs_last, LINES_AT, LAST); \
	POINT(gappedArgs_firstCount, LINES_AT, FIRST_COUNT); \
	POINT(gappedArgs_lastCount, LINES_AT, LAST_COUNT); \
	MOVD   gappedArgs_size(ARGS), BYTES_LEFT; \
	VEOR   V16.B16, V16.B16, V16.B16; \
	VEOR   V17.B16, V17.B16, V17.B16; \
run: \
	VLD1.P (VALUES)(STRIDE), [V0.S4]; \
	VLD1.P (COUNTS)(STRIDE), [V1.S4]; \
	FETCH  (FIRST)(LINE_STRIDE), [V2.S4]; \
	FETCH  (LAST)(LINE_STRIDE), [V3.S4]; \
	FETCH  (FIRST_COUNT)(LINE_STRIDE), [V4.S4]; \
	FETCH  (LAST_COUNT)(LINE_STRIDE), [V5.S4]; \
	FSUB_4S(2, 0, 2); \
	FSUB_4S(3, 0, 3); \
	FSUB_4S(4, 1, 4); \
	FSUB_4S(1, 5, 5); \
	FMUL_4S(5, 2, 2); \
	VFMLA  V4.S4, V3.S4, V2.S4; \
	FMUL_4S(4, 5, 6); \
	FADD_4S(4, 5, 7); \
	VMOV   V31.B16, V0.B16; \
	VMOV   V31.B16, V1.B16; \
	VFMLA  V2.S4, V2.S4, V0.S4; \
	VFMLA  V6.S4, V7.S4, V1.S4; \
	FDIV_4S(1, 0, 0); \
	FADD_4S(0, 16, 16); \
	FMUL_4S(0, 0, 0); \
	VFMLA  V0.S4, V0.S4, V17.S4; \
	SUBS   STRIDE, BYTES_LEFT, BYTES_LEFT; \
	BGT    run; \
	FLUSH(gappedArgs_sum2, SUM2, 16); \
	FLUSH(gappedArgs_sum8, SUM8, 17)

// func gappedSplitNormsNEON(args *gappedArgs)
TEXT ·gappedSplitNormsNEON(SB), NOSPLIT, $0-8
	MOVD args+0(FP), ARGS
	GAPPED_SETUP
	MOVD gappedArgs_count(ARGS), COUNT
	MOVD ZR, CELLS_AT
	MOVD ZR, LINES_AT

vector:
	MOVD CELLS_AT, OUT_AT
	OVER_RUNS(VLD1R.P)
	ADD  $16, CELLS_AT, CELLS_AT
	SUBS $4, COUNT, COUNT
	BGT  vector
	RET

// func gappedSlideNormsNEON(args *gappedArgs)
TEXT ·gappedSlideNormsNEON(SB), NOSPLIT, $0-8
	MOVD args+0(FP), ARGS
	GAPPED_SETUP
	MOVD ZR, LINES_AT

lanes:
	MOVD gappedArgs_count(ARGS), COUNT
	MOVD LINES_AT, CELLS_AT
	MOVD LINES_AT, OUT_AT

step:
	OVER_RUNS(VLD1.P)
	ADD  $4, CELLS_AT, CELLS_AT
	ADD  $(4*const_Lanes), OUT_AT, OUT_AT
	SUBS $1, COUNT, COUNT
	BNE  step
	ADD  $16, LINES_AT, LINES_AT
	CMP  $(4*const_Lanes), LINES_AT
	BNE  lanes
	RET
