//go:build !purego

// Centre takes four rows at a time across all the frames.

#include "textflag.h"
#include "go_asm.h"
#include "../../kernels/neon_arm64.h"

#define ARGS R0
#define ROWS R1
#define ROWS_LEFT R2
#define FIRST_DST R3
#define DST R4
#define DST_STRIDE R5
#define FRAME R6
#define FRAMES R7
#define SUMS R8
#define COUNTS R9
#define SRC_STRIDE R10
#define AT R15

#define ROW_OFFSET(row) MOVW.P 4(ROWS), row; MUL SRC_STRIDE, row

// TWO_SERIES centres two series' sums and counts. The frame is in V16 to V23.
#define TWO_SERIES(sum, SUM, count, COUNT, firstSum, firstCount, LEVEL, factor) \
	FSUB_2D(firstCount, count, count); \
	FSUB_2D(firstSum, sum, sum); \
	VFMLS LEVEL.D2, COUNT.D2, SUM.D2; \
	FMUL_2D(factor, sum, sum)

// FOUR leaves a row's sums and counts, and raises the peak in V31.
#define FOUR(row, sums, counts) \
	ADD  row, SUMS, AT; \
	VLD1 (AT), [V8.D2, V9.D2]; \
	ADD  row, COUNTS, AT; \
	VLD1 (AT), [V10.D2, V11.D2]; \
	TWO_SERIES(8, V8, 10, V10, 16, 18, V20, 22); \
	TWO_SERIES(9, V9, 11, V11, 17, 19, V21, 23); \
	FCVTN_2S(8, sums); \
	FCVTN2_4S(9, sums); \
	FCVTN_2S(10, counts); \
	FCVTN2_4S(11, counts); \
	FABS_4S(sums, 8); \
	FMAX_4S(8, 31, 31)

#define PUT(ZIP, B, A) ZIP B.D2, A.D2, V12.D2; VST1.P [V12.D2], (DST)(DST_STRIDE)

#define PUT_TWO(ZIP) \
	ZIP V1.S4, V0.S4, V8.S4; \
	ZIP V3.S4, V2.S4, V9.S4; \
	ZIP V5.S4, V4.S4, V10.S4; \
	ZIP V7.S4, V6.S4, V11.S4; \
	PUT(VZIP1, V9, V8); \
	PUT(VZIP1, V11, V10); \
	PUT(VZIP2, V9, V8); \
	PUT(VZIP2, V11, V10)

// func centreNEON(args *centreArgs) (peak float32)
TEXT ·centreNEON(SB), NOSPLIT, $0-12
	MOVD args+0(FP), ARGS
	MOVD centreArgs_rows(ARGS), ROWS
	MOVD centreArgs_rowCount(ARGS), ROWS_LEFT
	MOVD centreArgs_dst(ARGS), FIRST_DST
	MOVD centreArgs_dstStride(ARGS), DST_STRIDE
	MOVD centreArgs_srcStride(ARGS), SRC_STRIDE
	VEOR V31.B16, V31.B16, V31.B16

rows:
	ROW_OFFSET(R11)
	ROW_OFFSET(R12)
	ROW_OFFSET(R13)
	ROW_OFFSET(R14)
	MOVD centreArgs_sums(ARGS), SUMS
	MOVD centreArgs_counts(ARGS), COUNTS
	MOVD centreArgs_frames(ARGS), FRAME
	MOVD centreArgs_frameCount(ARGS), FRAMES
	MOVD FIRST_DST, DST

frame:
	// The fields of a GappedFrame, in order.
	VLD1.P 64(FRAME), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1.P 64(FRAME), [V20.D2, V21.D2, V22.D2, V23.D2]
	FOUR(R11, 0, 4)
	FOUR(R12, 1, 5)
	FOUR(R13, 2, 6)
	FOUR(R14, 3, 7)
	PUT_TWO(VZIP1)
	PUT_TWO(VZIP2)
	ADD    $32, SUMS
	ADD    $32, COUNTS
	SUB    $1, FRAMES
	CBNZ   FRAMES, frame

	ADD  $16, FIRST_DST
	SUB  $4, ROWS_LEFT
	CBNZ ROWS_LEFT, rows

	FMAXP_4S(31, 31, 31)
	FMAXP_4S(31, 31, 31)
	FMOVS F31, peak+8(FP)
	RET
