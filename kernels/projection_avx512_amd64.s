//go:build !purego

// The loops of projection_amd64.s, eight wide.

#include "textflag.h"
#include "x86_amd64.h"
#include "projection_amd64.h"

// func markColumnsAVX512(marks *uint64, squares *[BandRows]float64, block *float64, stride, n int, cut float64)
#define MARKS DI
#define SQUARES DX
#define LARGER_MAGNITUDE $0x0B // for VRANGEPD
#define MEASURE_TWO(first, second, firstSquares, secondSquares, peak) \
	VMOVUPD     first, Z8; \
	VMOVUPD     second, Z9; \
	VFMADD231PD Z8, Z8, firstSquares; \
	VFMADD231PD Z9, Z9, secondSquares; \
	VRANGEPD    LARGER_MAGNITUDE, Z8, Z9, peak
#define ADD_SQUARES(z, y, x, offset) \
	FOLD8(VADDPD, z, y, x, Y8, X8); \
	ADD_LANE(x, offset(SQUARES))
TEXT ·markColumnsAVX512(SB), NOSPLIT, $0-48
	VZEROALL
	MOVQ         marks+0(FP), MARKS
	MOVQ         squares+8(FP), SQUARES
	MOVQ         block+16(FP), ROW0
	MOVQ         stride+24(FP), STRIDE
	MOVQ         n+32(FP), N
	VBROADCASTSD cut+40(FP), Z14
	FIND_ROWS

loop:
	MEASURE_TWO((ROW0), (ROW0)(STRIDE*1), Z0, Z1, Z10)
	MEASURE_TWO((ROW0)(STRIDE*2), (ROW0)(STRIDE3*1), Z2, Z3, Z11)
	MEASURE_TWO((ROW4), (ROW4)(STRIDE*1), Z4, Z5, Z12)
	MEASURE_TWO((ROW4)(STRIDE*2), (ROW4)(STRIDE3*1), Z6, Z7, Z13)
	VMAXPD Z11, Z10, Z10
	VMAXPD Z13, Z12, Z12
	VMAXPD Z12, Z10, Z10
	VCMPPD $GT, Z14, Z10, K1
	KMOVB  K1, (MARKS)
	INCQ   MARKS
	ADDQ   $64, ROW0
	ADDQ   $64, ROW4
	SUBQ   $8, N
	JNZ    loop
	ADD_SQUARES(Z0, Y0, X0, 0)
	ADD_SQUARES(Z1, Y1, X1, 8)
	ADD_SQUARES(Z2, Y2, X2, 16)
	ADD_SQUARES(Z3, Y3, X3, 24)
	ADD_SQUARES(Z4, Y4, X4, 32)
	ADD_SQUARES(Z5, Y5, X5, 40)
	ADD_SQUARES(Z6, Y6, X6, 48)
	ADD_SQUARES(Z7, Y7, X7, 56)
	VZEROUPPER
	RET

// func bandTimesAVX512(columns *[BandRows]float64, places *int32, n int, x *float64, width int, dst *[BandRows]float64) (undone int)
TEXT ·bandTimesAVX512(SB), NOSPLIT, $0-56
	MOVQ    columns+0(FP), COLUMN
	MOVQ    places+8(FP), PLACES
	MOVQ    n+16(FP), N
	MOVQ    x+24(FP), SI
	MOVQ    width+32(FP), WIDTH
	MOVQ    dst+40(FP), DX
	VMOVUPD (DX), Z0

loop:
	READ_PLACE(done)
	VBROADCASTSD (SI)(PLACE*8), Z1
	VMULPD       (COLUMN), Z1, Z1
	VADDPD       Z1, Z0, Z0
	NEXT_COLUMN(loop)

done:
	VMOVUPD Z0, (DX)
	MOVQ    N, undone+48(FP)
	VZEROUPPER
	RET

// SUM_TERMS adds TERM over N elements of SI and DI, into the first lane of X0.
#define SUM_TERMS(TERM) \
	VXORPD  Z0, Z0, Z0; \
	XORQ    I, I; \
loop: \
	VMOVUPD (SI)(I*8), Z1; \
	VMULPD  (DI)(I*8), Z1, Z2; \
	TERM; \
	VADDPD  Z2, Z0, Z0; \
	ADDQ    $8, I; \
	CMPQ    I, N; \
	JLT     loop; \
	FOLD8(VADDPD, Z0, Y0, X0, Y1, X1); \
	VZEROUPPER

// func dotAVX512(a, b *float64, n int) (sum float64)
#define PRODUCT NOP
TEXT ·dotAVX512(SB), NOSPLIT, $0-32
	MOVQ   a+0(FP), SI
	MOVQ   b+8(FP), DI
	MOVQ   n+16(FP), N
	SUM_TERMS(PRODUCT)
	VMOVSD X0, sum+24(FP)
	RET

// func weightedSquaresAVX512(x, weights *float64, n int) (sum float64)
#define WEIGHTED_SQUARE VMULPD Z1, Z2, Z2
TEXT ·weightedSquaresAVX512(SB), NOSPLIT, $0-32
	MOVQ   x+0(FP), SI
	MOVQ   weights+8(FP), DI
	MOVQ   n+16(FP), N
	SUM_TERMS(WEIGHTED_SQUARE)
	VMOVSD X0, sum+24(FP)
	RET

// func addScaledAVX512(dst, x *float64, n int, factor float64)
TEXT ·addScaledAVX512(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), N
	VBROADCASTSD factor+24(FP), Z14
	XORQ         I, I

loop:
	VMULPD  (SI)(I*8), Z14, Z0
	VADDPD  (DI)(I*8), Z0, Z0
	VMOVUPD Z0, (DI)(I*8)
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop
	VZEROUPPER
	RET
