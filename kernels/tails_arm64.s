//go:build !purego

// The tail kernels for NEON. Both take four cells through every run.

#include "textflag.h"
#include "go_asm.h"
#include "neon_arm64.h"

#define ARGS R0
#define TAIL R1
#define SUMS R2
#define COUNT R3
#define CELLS_AT R4 // the offset of these cells in a run
#define LINES_AT R5 // and of their lines' ends
#define RUN R6
#define FIRST R7
#define LAST R8
#define RUNS R9
#define STRIDE R10
#define LINE_STRIDE R11

// V0 holds the cells, V4 and V8 their lines' ends, V12 their places on the lines,
// V13 and V14 their cuts and centres, and V16 their sums. V23 is the first cell's
// step, V24 how far on these cells are, and V25 to V29 the tail's fields. V30 is
// the steps to the next cells, and V31 the fraction of a line in one step.

#define SPLAT32(place, v) \
	MOVWU place, R19; \
	VDUP  R19, v.S4

#define TAILS_SETUP \
	MOVD normArgs_stride(ARGS), STRIDE; \
	MOVD normArgs_lineStride(ARGS), LINE_STRIDE; \
	MOVD ZR, LINES_AT; \
	SPLAT32(normArgs_step(ARGS), V23); \
	SPLAT32(normArgs_perStep(ARGS), V31); \
	SPLAT32(Tail_Left(TAIL), V25); \
	SPLAT32(Tail_Right(TAIL), V26); \
	SPLAT32(Tail_Scale(TAIL), V27); \
	SPLAT32(Tail_Cut(TAIL), V28); \
	SPLAT32(Tail_Centre(TAIL), V29)

#define POINT(field, offset, pointer) \
	MOVD field(ARGS), pointer; \
	ADD  offset, pointer, pointer

// OVER_RUNS accumulates one vector of cells. FETCH reads a line's ends.
#define OVER_RUNS(FETCH) \
	FADD_4S(24, 23, 12); \
	FMUL_4S(31, 12, 12); \
	FADD_4S(24, 25, 1); \
	FSUB_4S(24, 26, 2); \
	FMUL_4S(27, 2, 2); \
	FMUL_4S(1, 2, 1); \
	FMUL_4S(1, 28, 13); \
	FMUL_4S(1, 29, 14); \
	VEOR   V16.B16, V16.B16, V16.B16; \
	POINT(normArgs_values, CELLS_AT, RUN); \
	POINT(normArgs_first, LINES_AT, FIRST); \
	POINT(normArgs_last, LINES_AT, LAST); \
	MOVD   normArgs_runs(ARGS), RUNS; \
run: \
	FETCH  (FIRST)(LINE_STRIDE), [V4.S4]; \
	FETCH  (LAST)(LINE_STRIDE), [V8.S4]; \
	VLD1.P (RUN)(STRIDE), [V0.S4]; \
	FSUB_4S(4, 8, 8); \
	FSUB_4S(4, 0, 0); \
	VFMLS  V12.S4, V8.S4, V0.S4; \
	FMUL_4S(0, 0, 0); \
	FCMGT_4S(13, 0, 1); \
	FSUB_4S(14, 0, 0); \
	VAND   V1.B16, V0.B16, V0.B16; \
	FADD_4S(0, 16, 16); \
	SUBS   $1, RUNS, RUNS; \
	BNE    run; \
	VLD1   (SUMS), [V0.S4]; \
	FADD_4S(16, 0, 0); \
	VST1   [V0.S4], (SUMS); \
	FADD_4S(30, 24, 24)

// func splitTailsNEON(args *normArgs, t *Tail)
TEXT ·splitTailsNEON(SB), NOSPLIT, $0-16
	MOVD  args+0(FP), ARGS
	MOVD  t+8(FP), TAIL
	TAILS_SETUP
	FMOVS $4.0, F30
	VDUP  V30.S[0], V30.S4
	MOVD  $·laneNumbers(SB), R19
	VLD1  (R19), [V24.S4]
	MOVD  normArgs_count(ARGS), COUNT
	MOVD  ZR, CELLS_AT

vector:
	POINT(normArgs_sum2, CELLS_AT, SUMS)
	OVER_RUNS(VLD1R.P)
	ADD  $16, CELLS_AT, CELLS_AT
	SUBS $4, COUNT, COUNT
	BGT  vector
	RET

// func slideTailsNEON(args *normArgs, t *Tail)
TEXT ·slideTailsNEON(SB), NOSPLIT, $0-16
	MOVD  args+0(FP), ARGS
	MOVD  t+8(FP), TAIL
	TAILS_SETUP
	FMOVS $1.0, F30
	VDUP  V30.S[0], V30.S4

lanes:
	VEOR V24.B16, V24.B16, V24.B16
	MOVD normArgs_count(ARGS), COUNT
	MOVD LINES_AT, CELLS_AT
	POINT(normArgs_sum2, LINES_AT, SUMS)

step:
	OVER_RUNS(VLD1.P)
	ADD  $4, CELLS_AT, CELLS_AT
	ADD  $(4*const_Lanes), SUMS, SUMS
	SUBS $1, COUNT, COUNT
	BNE  step
	ADD  $16, LINES_AT, LINES_AT
	CMP  $(4*const_Lanes), LINES_AT
	BNE  lanes
	RET
