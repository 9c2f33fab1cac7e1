//go:build !purego

// Quantize takes four rows at a time across all the frames, which reads each row in order.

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
#define SRC R8
#define SRC_STRIDE R9
#define SCRATCH R10

// NEXT_ROW takes a row from the list, and leaves its address, and its number as float64.
#define NEXT_ROW(row, time, TIME) \
	MOVW.P 4(ROWS), row; \
	VDUP   row, TIME.D2; \
	SCVTF_2D(time, time); \
	MADD   SRC_STRIDE, SRC, row, row

// ROUND scales two values, takes their line off, and rounds them to int64.
#define ROUND(x, X, factor, offset, SLOPE, TIME) \
	FMUL_2D(factor, x, x); \
	FSUB_2D(offset, x, x); \
	VFMLS SLOPE.D2, TIME.D2, X.D2; \
	FCVTNS_2D(x, x)

// EIGHT leaves a row's four pairs in out. The frame is in V16 to V27, and its range in V28 and V29.
#define EIGHT(row, TIME, out) \
	VLD1.P 64(row), [V4.D2, V5.D2, V6.D2, V7.D2]; \
	ROUND(4, V4, 16, 20, V24, TIME); \
	ROUND(5, V5, 17, 21, V25, TIME); \
	ROUND(6, V6, 18, 22, V26, TIME); \
	ROUND(7, V7, 19, 23, V27, TIME); \
	SQXTN_2S(4, 4); \
	SQXTN2_4S(5, 4); \
	SQXTN_2S(6, 6); \
	SQXTN2_4S(7, 6); \
	SQXTN_4H(4, out); \
	SQXTN2_8H(6, out); \
	SMIN_8H(out, 28, 28); \
	SMAX_8H(out, 29, 29)

#define PUT(ZIP, B, A) ZIP B.D2, A.D2, V0.D2; VST1.P [V0.D2], (DST)(DST_STRIDE)

// func quantizeNEON(args *quantizeArgs)
TEXT ·quantizeNEON(SB), NOSPLIT, $0-8
	MOVD args+0(FP), ARGS
	MOVD quantizeArgs_rows(ARGS), ROWS
	MOVD quantizeArgs_rowCount(ARGS), ROWS_LEFT
	MOVD quantizeArgs_dst(ARGS), FIRST_DST
	MOVD quantizeArgs_dstStride(ARGS), DST_STRIDE
	MOVD quantizeArgs_src(ARGS), SRC
	MOVD quantizeArgs_srcStride(ARGS), SRC_STRIDE

rows:
	NEXT_ROW(R11, 8, V8)
	NEXT_ROW(R12, 9, V9)
	NEXT_ROW(R13, 10, V10)
	NEXT_ROW(R14, 11, V11)
	MOVD quantizeArgs_frames(ARGS), FRAME
	MOVD quantizeArgs_frameCount(ARGS), FRAMES
	MOVD FIRST_DST, DST

frame:
	// The fields of a Frame, in order.
	VLD1.P 64(FRAME), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1.P 64(FRAME), [V20.D2, V21.D2, V22.D2, V23.D2]
	VLD1.P 64(FRAME), [V24.D2, V25.D2, V26.D2, V27.D2]
	VLD1   (FRAME), [V28.H8, V29.H8]
	EIGHT(R11, V8, 0)
	EIGHT(R12, V9, 1)
	EIGHT(R13, V10, 2)
	EIGHT(R14, V11, 3)
	VST1.P [V28.H8, V29.H8], 32(FRAME)
	VZIP1  V1.S4, V0.S4, V4.S4
	VZIP2  V1.S4, V0.S4, V5.S4
	VZIP1  V3.S4, V2.S4, V6.S4
	VZIP2  V3.S4, V2.S4, V7.S4
	PUT(VZIP1, V6, V4)
	PUT(VZIP2, V6, V4)
	PUT(VZIP1, V7, V5)
	PUT(VZIP2, V7, V5)
	SUB    $1, FRAMES
	CBNZ   FRAMES, frame

	ADD  $16, FIRST_DST
	SUB  $4, ROWS_LEFT
	CBNZ ROWS_LEFT, rows
	RET
