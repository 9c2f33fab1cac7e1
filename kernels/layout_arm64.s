//go:build !purego

// Kernels that turn rows into runs. Each works in small blocks, and lets the
// last block in either direction overlap the one before it.

#include "textflag.h"
#include "go_asm.h"
#include "neon_arm64.h"

#define DST R0
#define SRC R1
#define DST_STRIDE R2 // in bytes
#define SRC_STRIDE R3 // in bytes
#define ROW R4
#define COLUMN R5
#define LAST_ROW R6
#define LAST_COLUMN R7
#define FROM R8
#define TO R9

#define AT_MOST(limit, index) \
	CMP  limit, index; \
	CSEL GT, limit, index, index

// STEP_ON moves index on by four and repeats the loop, unless it was at last.
#define STEP_ON(last, index, loop) \
	CMP last, index; \
	ADD $4, index, index; \
	BLT loop

// BLOCK_SETUP turns the strides into bytes, and the sizes into the last block's place.
#define BLOCK_SETUP(log2DstSize) \
	LSL  $log2DstSize, DST_STRIDE, DST_STRIDE; \
	LSL  $3, SRC_STRIDE, SRC_STRIDE; \
	SUB  $4, LAST_ROW, LAST_ROW; \
	SUB  $4, LAST_COLUMN, LAST_COLUMN; \
	MOVD ZR, ROW

// LOAD_BLOCK reads 4 × 4 from src[ROW][COLUMN] into V0 to V7, and points TO at
// dst[COLUMN][ROW].
#define LOAD_BLOCK(log2DstSize) \
	MADD   SRC_STRIDE, SRC, ROW, FROM; \
	ADD    COLUMN<<3, FROM, FROM; \
	MADD   DST_STRIDE, DST, COLUMN, TO; \
	ADD    ROW<<log2DstSize, TO, TO; \
	VLD1.P (FROM)(SRC_STRIDE), [V0.D2, V1.D2]; \
	VLD1.P (FROM)(SRC_STRIDE), [V2.D2, V3.D2]; \
	VLD1.P (FROM)(SRC_STRIDE), [V4.D2, V5.D2]; \
	VLD1   (FROM), [V6.D2, V7.D2]

// func transposeNEON(dst *float64, dstStride int, src *float64, srcStride, rows, columns int)
#define STORE_RUN(ZIP, a, b, c, d) \
	ZIP    b.D2, a.D2, V8.D2; \
	ZIP    d.D2, c.D2, V9.D2; \
	VST1.P [V8.D2, V9.D2], (TO)(DST_STRIDE)
TEXT ·transposeNEON(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), DST
	MOVD dstStride+8(FP), DST_STRIDE
	MOVD src+16(FP), SRC
	MOVD srcStride+24(FP), SRC_STRIDE
	MOVD rows+32(FP), LAST_ROW
	MOVD columns+40(FP), LAST_COLUMN
	BLOCK_SETUP(3)

rows:
	AT_MOST(LAST_ROW, ROW)
	MOVD ZR, COLUMN

block:
	AT_MOST(LAST_COLUMN, COLUMN)
	LOAD_BLOCK(3)
	STORE_RUN(VZIP1, V0, V2, V4, V6)
	STORE_RUN(VZIP2, V0, V2, V4, V6)
	STORE_RUN(VZIP1, V1, V3, V5, V7)
	STORE_RUN(VZIP2, V1, V3, V5, V7)
	STEP_ON(LAST_COLUMN, COLUMN, block)
	STEP_ON(LAST_ROW, ROW, rows)
	RET

// func bridgesNEON(dst *float32, dstStride int, src *float64, srcStride, rows, columns int, perRow float64) (peak float32)
#define END_ROW R10
// BRIDGE_ROW takes the chord in V16 and V17 off a row, narrows the row into low,
// and moves the chord on by its slope in V18 and V19.
#define BRIDGE_ROW(low, high) \
	FSUB_2D(16, low, low); \
	FSUB_2D(17, high, high); \
	FADD_2D(18, 16, 16); \
	FADD_2D(19, 17, 17); \
	FCVTN_2S(low, low); \
	FCVTN2_4S(high, low)
#define STORE_BRIDGE(ZIP, early, late) \
	ZIP    late.D2, early.D2, V8.D2; \
	VST1.P [V8.S4], (TO)(DST_STRIDE); \
	FABS_4S(8, 8); \
	FMAX_4S(8, 31, 31)
TEXT ·bridgesNEON(SB), NOSPLIT, $0-60
	MOVD dst+0(FP), DST
	MOVD dstStride+8(FP), DST_STRIDE
	MOVD src+16(FP), SRC
	MOVD srcStride+24(FP), SRC_STRIDE
	MOVD rows+32(FP), LAST_ROW
	MOVD columns+40(FP), LAST_COLUMN
	MOVD perRow+48(FP), R11
	VDUP R11, V30.D2
	VEOR V31.B16, V31.B16, V31.B16
	SUB  $1, LAST_ROW, END_ROW
	BLOCK_SETUP(2)
	MADD SRC_STRIDE, SRC, END_ROW, END_ROW

rows:
	AT_MOST(LAST_ROW, ROW)
	SCVTFD ROW, F29
	VDUP   V29.D[0], V29.D2
	MOVD   ZR, COLUMN

block:
	AT_MOST(LAST_COLUMN, COLUMN)
	ADD   COLUMN<<3, SRC, R11
	ADD   COLUMN<<3, END_ROW, R12
	VLD1  (R11), [V16.D2, V17.D2]
	VLD1  (R12), [V18.D2, V19.D2]
	FSUB_2D(16, 18, 18)
	FSUB_2D(17, 19, 19)
	FMUL_2D(30, 18, 18)
	FMUL_2D(30, 19, 19)
	VFMLA V29.D2, V18.D2, V16.D2
	VFMLA V29.D2, V19.D2, V17.D2
	LOAD_BLOCK(2)
	BRIDGE_ROW(0, 1)
	BRIDGE_ROW(2, 3)
	BRIDGE_ROW(4, 5)
	BRIDGE_ROW(6, 7)
	VZIP1 V2.S4, V0.S4, V1.S4
	VZIP2 V2.S4, V0.S4, V3.S4
	VZIP1 V6.S4, V4.S4, V5.S4
	VZIP2 V6.S4, V4.S4, V7.S4
	STORE_BRIDGE(VZIP1, V1, V5)
	STORE_BRIDGE(VZIP2, V1, V5)
	STORE_BRIDGE(VZIP1, V3, V7)
	STORE_BRIDGE(VZIP2, V3, V7)
	STEP_ON(LAST_COLUMN, COLUMN, block)
	STEP_ON(LAST_ROW, ROW, rows)
	FMAXP_4S(31, 31, 31)
	FMAXP_4S(31, 31, 31)
	FMOVS F31, peak+56(FP)
	RET

// func chordGapsNEON(first, last *float32, n int, a, b *Chord)
#define A R2
#define OTHER R3
#define LOAD_ROW(field, chord, low, high) \
	MOVD field(chord), FROM; \
	ADD  COLUMN<<3, FROM, FROM; \
	VLD1 (FROM), [low.D2, high.D2]
#define LOAD_PLACE(field, chord, v) \
	MOVD field(chord), FROM; \
	VDUP FROM, v.D2
#define GAP(aPlace, bPlace, dst) \
	VMOV  V0.B16, V8.B16; \
	VMOV  V1.B16, V9.B16; \
	VFMLA aPlace.D2, V2.D2, V8.D2; \
	VFMLA aPlace.D2, V3.D2, V9.D2; \
	VFMLS bPlace.D2, V6.D2, V8.D2; \
	VFMLS bPlace.D2, V7.D2, V9.D2; \
	FCVTN_2S(8, 8); \
	FCVTN2_4S(9, 8); \
	ADD   COLUMN<<2, dst, TO; \
	VST1  [V8.S4], (TO)
TEXT ·chordGapsNEON(SB), NOSPLIT, $0-40
	MOVD first+0(FP), R0
	MOVD last+8(FP), R1
	MOVD n+16(FP), LAST_COLUMN
	MOVD a+24(FP), A
	MOVD b+32(FP), OTHER
	LOAD_PLACE(Chord_First, A, V28)
	LOAD_PLACE(Chord_Last, A, V29)
	LOAD_PLACE(Chord_First, OTHER, V30)
	LOAD_PLACE(Chord_Last, OTHER, V31)
	SUB  $4, LAST_COLUMN, LAST_COLUMN
	MOVD ZR, COLUMN

loop:
	AT_MOST(LAST_COLUMN, COLUMN)
	LOAD_ROW(Chord_Start, A, V0, V1)
	LOAD_ROW(Chord_End, A, V2, V3)
	LOAD_ROW(Chord_Start, OTHER, V4, V5)
	LOAD_ROW(Chord_End, OTHER, V6, V7)
	FSUB_2D(0, 2, 2) // a's rise
	FSUB_2D(1, 3, 3)
	FSUB_2D(4, 6, 6) // b's rise
	FSUB_2D(5, 7, 7)
	FSUB_2D(4, 0, 0) // offset
	FSUB_2D(5, 1, 1)
	GAP(V28, V30, R0)
	GAP(V29, V31, R1)
	STEP_ON(LAST_COLUMN, COLUMN, loop)
	RET
