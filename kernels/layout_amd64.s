//go:build !purego

// Kernels that turn rows into runs. Each works in small blocks, and lets the
// last block in either direction overlap the one before it.

#include "textflag.h"
#include "go_asm.h"
#include "x86_amd64.h"

#define DST DI
#define SRC SI
#define DST_STRIDE R8 // in bytes
#define SRC_STRIDE R9 // in bytes
#define ROW BX
#define COLUMN CX
#define LAST_ROW R10
#define LAST_COLUMN R11
#define FROM R12
#define TO R13

// STEP_ON moves index on by size and repeats the loop, unless it was at last.
#define STEP_ON(size, last, index, loop) \
	CMPQ index, last; \
	LEAQ size(index), index; \
	JLT  loop

// LOCATE points FROM at src[ROW][COLUMN], and TO at dst[COLUMN][ROW].
#define LOCATE(dstSize) \
	MOVQ  ROW, FROM; \
	IMULQ SRC_STRIDE, FROM; \
	ADDQ  SRC, FROM; \
	LEAQ  (FROM)(COLUMN*8), FROM; \
	MOVQ  COLUMN, TO; \
	IMULQ DST_STRIDE, TO; \
	ADDQ  DST, TO; \
	LEAQ  (TO)(ROW*dstSize), TO

#define STORE_RUN(v) \
	VMOVUPS v, (TO); \
	ADDQ    DST_STRIDE, TO

// func transposeAVX2(dst *float64, dstStride int, src *float64, srcStride, rows, columns int)
TEXT ·transposeAVX2(SB), NOSPLIT, $0-48
	MOVQ dst+0(FP), DST
	MOVQ dstStride+8(FP), DST_STRIDE
	MOVQ src+16(FP), SRC
	MOVQ srcStride+24(FP), SRC_STRIDE
	MOVQ rows+32(FP), LAST_ROW
	MOVQ columns+40(FP), LAST_COLUMN
	SHLQ $3, DST_STRIDE
	SHLQ $3, SRC_STRIDE
	SUBQ $4, LAST_ROW
	SUBQ $4, LAST_COLUMN
	LEAQ (SRC_STRIDE)(SRC_STRIDE*2), DX
	XORQ ROW, ROW

rows:
	AT_MOST(LAST_ROW, ROW)
	XORQ COLUMN, COLUMN

block:
	AT_MOST(LAST_COLUMN, COLUMN)
	LOCATE(8)

	// The hardware does not prefetch across the stride of a wide matrix.
	LEAQ        (FROM)(SRC_STRIDE*8), AX
	PREFETCHT0  (AX)
	PREFETCHT0  (AX)(SRC_STRIDE*1)
	PREFETCHT0  (AX)(SRC_STRIDE*2)
	PREFETCHT0  (AX)(DX*1)
	VMOVUPD     (FROM), X0
	VMOVUPD     (FROM)(SRC_STRIDE*1), X1
	VMOVUPD     16(FROM), X2
	VMOVUPD     16(FROM)(SRC_STRIDE*1), X3
	VINSERTF128 $1, (FROM)(SRC_STRIDE*2), Y0, Y0
	VINSERTF128 $1, (FROM)(DX*1), Y1, Y1
	VINSERTF128 $1, 16(FROM)(SRC_STRIDE*2), Y2, Y2
	VINSERTF128 $1, 16(FROM)(DX*1), Y3, Y3
	VUNPCKLPD   Y1, Y0, Y4
	VUNPCKHPD   Y1, Y0, Y5
	VUNPCKLPD   Y3, Y2, Y6
	VUNPCKHPD   Y3, Y2, Y7
	STORE_RUN(Y4)
	STORE_RUN(Y5)
	STORE_RUN(Y6)
	STORE_RUN(Y7)
	STEP_ON(4, LAST_COLUMN, COLUMN, block)
	STEP_ON(4, LAST_ROW, ROW, rows)
	VZEROUPPER
	RET

// The bridge kernels share their set-up, and differ in the block that they turn.
#define END_ROW DX // the last row of src
#define AHEAD R14  // how far ahead to prefetch, in bytes

#define BRIDGE_SETUP(blockRows, blockColumns) \
	SHLQ  $2, DST_STRIDE; \
	SHLQ  $3, SRC_STRIDE; \
	LEAQ  -1(LAST_ROW), END_ROW; \
	IMULQ SRC_STRIDE, END_ROW; \
	ADDQ  SRC, END_ROW; \
	IMUL3Q $blockRows, SRC_STRIDE, AHEAD; \
	SUBQ  $blockRows, LAST_ROW; \
	SUBQ  $blockColumns, LAST_COLUMN; \
	XORQ  ROW, ROW

// CHORD finds the chord's slope, and its value in line at the row in rowVector.
#define CHORD(line, slope, perRow, rowVector) \
	VMOVUPD     (SRC)(COLUMN*8), line; \
	VMOVUPD     (END_ROW)(COLUMN*8), slope; \
	VSUBPD      line, slope, slope; \
	VMULPD      perRow, slope, slope; \
	VFMADD231PD rowVector, slope, line

// BRIDGE_ROW leaves one row, less the chord, in wide, and moves to the next.
#define BRIDGE_ROW(line, slope, wide) \
	PREFETCHT0 (FROM)(AHEAD*1); \
	VMOVUPD    (FROM), wide; \
	VSUBPD     line, wide, wide; \
	VADDPD     slope, line, line; \
	ADDQ       SRC_STRIDE, FROM

// TURN4 transposes the 4 × 4 float32 in each 128-bit lane of a, b, c and d.
#define TURN4(a, b, c, d, t0, t1, t2, t3) \
	VUNPCKLPS b, a, t0; \
	VUNPCKHPS b, a, t1; \
	VUNPCKLPS d, c, t2; \
	VUNPCKHPS d, c, t3; \
	VUNPCKLPD t2, t0, a; \
	VUNPCKHPD t2, t0, b; \
	VUNPCKLPD t3, t1, c; \
	VUNPCKHPD t3, t1, d

// Magnitudes order as integers do, and the integer maximum is the quicker.
#define STORE_BRIDGE(v, magnitude, peak) \
	STORE_RUN(v); \
	VANDPS  magnitude, v, v; \
	VPMAXSD v, peak, peak

// FOLD_PEAK reduces the eight float32 of Y14 into its first lane.
#define FOLD_PEAK \
	FOLD4(VPMAXSD, Y14, X14, X0); \
	VMOVSHDUP X14, X0; \
	VPMAXSD   X0, X14, X14

// func bridgesAVX2(dst *float32, dstStride int, src *float64, srcStride, rows, columns int, perRow float64) (peak float32)
#define LOW_HALF(x) \
	BRIDGE_ROW(Y8, Y9, Y10); \
	VCVTPD2PSY Y10, x
#define HIGH_HALF(y) \
	LOW_HALF(X10); \
	VINSERTF128 $1, X10, y, y
TEXT ·bridgesAVX2(SB), NOSPLIT, $0-60
	MOVQ         dst+0(FP), DST
	MOVQ         dstStride+8(FP), DST_STRIDE
	MOVQ         src+16(FP), SRC
	MOVQ         srcStride+24(FP), SRC_STRIDE
	MOVQ         rows+32(FP), LAST_ROW
	MOVQ         columns+40(FP), LAST_COLUMN
	VBROADCASTSD perRow+48(FP), Y13
	BRIDGE_SETUP(8, 4)
	SPLAT($0x7FFFFFFF7FFFFFFF, X15, Y15)
	VPXOR        Y14, Y14, Y14

rows:
	AT_MOST(LAST_ROW, ROW)
	VCVTSI2SDQ   ROW, X13, X12
	VBROADCASTSD X12, Y12
	XORQ         COLUMN, COLUMN

block:
	AT_MOST(LAST_COLUMN, COLUMN)
	LOCATE(4)
	CHORD(Y8, Y9, Y13, Y12)
	LOW_HALF(X0)
	LOW_HALF(X1)
	LOW_HALF(X2)
	LOW_HALF(X3)
	HIGH_HALF(Y0)
	HIGH_HALF(Y1)
	HIGH_HALF(Y2)
	HIGH_HALF(Y3)
	TURN4(Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	STORE_BRIDGE(Y0, Y15, Y14)
	STORE_BRIDGE(Y1, Y15, Y14)
	STORE_BRIDGE(Y2, Y15, Y14)
	STORE_BRIDGE(Y3, Y15, Y14)
	STEP_ON(4, LAST_COLUMN, COLUMN, block)
	STEP_ON(8, LAST_ROW, ROW, rows)
	FOLD_PEAK
	VMOVSS X14, peak+56(FP)
	VZEROUPPER
	RET

// func bridgesAVX512(dst *float32, dstStride int, src *float64, srcStride, rows, columns int, perRow float64) (peak float32)
#define LOW_HALF_512(y) \
	BRIDGE_ROW(Z8, Z9, Z10); \
	VCVTPD2PS Z10, y
#define HIGH_HALF_512(z) \
	LOW_HALF_512(Y10); \
	VINSERTF32X8 $1, Y10, z, z
// EIGHT_ROWS leaves column c of the next eight rows in lanes 0 and 2 of the c-th
// register, and column c+4 in its lanes 1 and 3.
#define EIGHT_ROWS(y0, y1, y2, y3, z0, z1, z2, z3) \
	LOW_HALF_512(y0); \
	LOW_HALF_512(y1); \
	LOW_HALF_512(y2); \
	LOW_HALF_512(y3); \
	HIGH_HALF_512(z0); \
	HIGH_HALF_512(z1); \
	HIGH_HALF_512(z2); \
	HIGH_HALF_512(z3); \
	TURN4(z0, z1, z2, z3, Z16, Z17, Z18, Z19)
#define STORE_LANES(lanes, early, late) \
	VSHUFF32X4 $lanes, late, early, Z10; \
	STORE_BRIDGE(Z10, Z15, Z14)
#define STORE_FOUR(lanes) \
	STORE_LANES(lanes, Z0, Z4); \
	STORE_LANES(lanes, Z1, Z5); \
	STORE_LANES(lanes, Z2, Z6); \
	STORE_LANES(lanes, Z3, Z7)
TEXT ·bridgesAVX512(SB), NOSPLIT, $0-60
	MOVQ         dst+0(FP), DST
	MOVQ         dstStride+8(FP), DST_STRIDE
	MOVQ         src+16(FP), SRC
	MOVQ         srcStride+24(FP), SRC_STRIDE
	MOVQ         rows+32(FP), LAST_ROW
	MOVQ         columns+40(FP), LAST_COLUMN
	VBROADCASTSD perRow+48(FP), Z13
	BRIDGE_SETUP(16, 8)
	SPLAT($0x7FFFFFFF7FFFFFFF, X15, Z15)
	VPXORD       Z14, Z14, Z14

rows:
	AT_MOST(LAST_ROW, ROW)
	VCVTSI2SDQ   ROW, X13, X12
	VBROADCASTSD X12, Z12
	XORQ         COLUMN, COLUMN

block:
	AT_MOST(LAST_COLUMN, COLUMN)
	LOCATE(4)
	CHORD(Z8, Z9, Z13, Z12)
	EIGHT_ROWS(Y0, Y1, Y2, Y3, Z0, Z1, Z2, Z3)
	EIGHT_ROWS(Y4, Y5, Y6, Y7, Z4, Z5, Z6, Z7)
	STORE_FOUR(0x88)
	STORE_FOUR(0xDD)
	STEP_ON(8, LAST_COLUMN, COLUMN, block)
	STEP_ON(16, LAST_ROW, ROW, rows)
	VEXTRACTF32X8 $1, Z14, Y0
	VPMAXSD       Y0, Y14, Y14
	FOLD_PEAK
	VMOVSS        X14, peak+56(FP)
	VZEROUPPER
	RET

// func chordGapsAVX2(first, last *float32, n int, a, b *Chord)
#define A_START R8
#define A_END R9
#define B_START R12
#define B_END R13
#define GAP(aPlace, bPlace, dst) \
	VMOVAPD      Y0, Y4; \
	VFMADD231PD  aPlace, Y1, Y4; \
	VFNMADD231PD bPlace, Y3, Y4; \
	VCVTPD2PSY   Y4, X4; \
	VMOVUPS      X4, (dst)(COLUMN*4)
TEXT ·chordGapsAVX2(SB), NOSPLIT, $0-40
	MOVQ         first+0(FP), DI
	MOVQ         last+8(FP), SI
	MOVQ         n+16(FP), LAST_COLUMN
	MOVQ         a+24(FP), AX
	MOVQ         b+32(FP), BX
	MOVQ         Chord_Start(AX), A_START
	MOVQ         Chord_End(AX), A_END
	MOVQ         Chord_Start(BX), B_START
	MOVQ         Chord_End(BX), B_END
	VBROADCASTSD Chord_First(AX), Y12
	VBROADCASTSD Chord_Last(AX), Y13
	VBROADCASTSD Chord_First(BX), Y14
	VBROADCASTSD Chord_Last(BX), Y15
	SUBQ         $4, LAST_COLUMN
	XORQ         COLUMN, COLUMN

loop:
	AT_MOST(LAST_COLUMN, COLUMN)
	VMOVUPD (A_START)(COLUMN*8), Y0
	VMOVUPD (A_END)(COLUMN*8), Y1
	VMOVUPD (B_START)(COLUMN*8), Y2
	VMOVUPD (B_END)(COLUMN*8), Y3
	VSUBPD  Y0, Y1, Y1 // a's rise
	VSUBPD  Y2, Y3, Y3 // b's rise
	VSUBPD  Y2, Y0, Y0 // offset
	GAP(Y12, Y14, DI)
	GAP(Y13, Y15, SI)
	STEP_ON(4, LAST_COLUMN, COLUMN, loop)
	VZEROUPPER
	RET
