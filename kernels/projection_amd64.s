//go:build !purego

// The kernels of sparse projection for AVX2. Only the sums of squares, which
// serve as bounds, are fused. projection.go gives the loops.

#include "textflag.h"
#include "x86_amd64.h"
#include "projection_amd64.h"

// func markColumnsAVX2(marks *uint64, squares *[BandRows]float64, block *float64, stride, n int, cut float64)
#define MARKS DI
#define SQUARES DX
#define MEASURE(address, squares) \
	VANDPD      address, Y15, Y8; \
	VFMADD231PD Y8, Y8, squares; \
	VMAXPD      Y8, Y9, Y9
#define MARK_FOUR(offset, bits) \
	VXORPD    Y9, Y9, Y9; \
	MEASURE(offset(ROW0), Y0); \
	MEASURE(offset(ROW0)(STRIDE*1), Y1); \
	MEASURE(offset(ROW0)(STRIDE*2), Y2); \
	MEASURE(offset(ROW0)(STRIDE3*1), Y3); \
	MEASURE(offset(ROW4), Y4); \
	MEASURE(offset(ROW4)(STRIDE*1), Y5); \
	MEASURE(offset(ROW4)(STRIDE*2), Y6); \
	MEASURE(offset(ROW4)(STRIDE3*1), Y7); \
	VCMPPD    $GT, Y14, Y9, Y9; \
	VMOVMSKPD Y9, bits
#define ADD_SQUARES(y, x, offset) \
	FOLD4(VADDPD, y, x, X8); \
	ADD_LANE(x, offset(SQUARES))
TEXT ·markColumnsAVX2(SB), NOSPLIT, $0-48
	VZEROALL
	MOVQ         marks+0(FP), MARKS
	MOVQ         squares+8(FP), SQUARES
	MOVQ         block+16(FP), ROW0
	MOVQ         stride+24(FP), STRIDE
	MOVQ         n+32(FP), N
	VBROADCASTSD cut+40(FP), Y14
	SPLAT(MAGNITUDE_64, X15, Y15)
	FIND_ROWS

loop:
	MARK_FOUR(0, AX)
	MARK_FOUR(32, BX)
	SHLL $4, BX
	ORL  BX, AX
	MOVB AX, (MARKS)
	INCQ MARKS
	ADDQ $64, ROW0
	ADDQ $64, ROW4
	SUBQ $8, N
	JNZ  loop
	ADD_SQUARES(Y0, X0, 0)
	ADD_SQUARES(Y1, X1, 8)
	ADD_SQUARES(Y2, X2, 16)
	ADD_SQUARES(Y3, X3, 24)
	ADD_SQUARES(Y4, X4, 32)
	ADD_SQUARES(Y5, X5, 40)
	ADD_SQUARES(Y6, X6, 48)
	ADD_SQUARES(Y7, X7, 56)
	VZEROUPPER
	RET

// func shrinkAVX2(columns *[BandRows]float64, places *int32, n int, block *float64, width int, cut float64) (undone int)
// Four loads are quicker than a gather instruction on AMD cores.
#define SHRINK_FOUR(rows, offset) \
	LEAQ        (rows)(PLACE*8), DX; \
	VMOVSD      (DX), X0; \
	VMOVHPD     (DX)(STRIDE*1), X0, X0; \
	VMOVSD      (DX)(STRIDE*2), X1; \
	VMOVHPD     (DX)(STRIDE3*1), X1, X1; \
	VINSERTF128 $1, X1, Y0, Y0; \
	VMINPD      Y14, Y0, Y1; \
	VMAXPD      Y13, Y1, Y1; \
	VSUBPD      Y1, Y0, Y0; \
	VMOVUPD     Y0, offset(COLUMN)
TEXT ·shrinkAVX2(SB), NOSPLIT, $0-56
	MOVQ         columns+0(FP), COLUMN
	MOVQ         places+8(FP), PLACES
	MOVQ         n+16(FP), N
	MOVQ         block+24(FP), ROW0
	MOVQ         width+32(FP), WIDTH
	VBROADCASTSD cut+40(FP), Y14
	VXORPD       Y13, Y13, Y13
	VSUBPD       Y14, Y13, Y13
	MOVQ         WIDTH, STRIDE
	FIND_ROWS

loop:
	READ_PLACE(done)
	SHRINK_FOUR(ROW0, 0)
	SHRINK_FOUR(ROW4, 32)
	NEXT_COLUMN(loop)

done:
	MOVQ N, undone+48(FP)
	VZEROUPPER
	RET

// func bandTimesAVX2(columns *[BandRows]float64, places *int32, n int, x *float64, width int, dst *[BandRows]float64) (undone int)
TEXT ·bandTimesAVX2(SB), NOSPLIT, $0-56
	MOVQ    columns+0(FP), COLUMN
	MOVQ    places+8(FP), PLACES
	MOVQ    n+16(FP), N
	MOVQ    x+24(FP), SI
	MOVQ    width+32(FP), WIDTH
	MOVQ    dst+40(FP), DX
	VMOVUPD (DX), Y0
	VMOVUPD 32(DX), Y1

loop:
	READ_PLACE(done)
	VBROADCASTSD (SI)(PLACE*8), Y2
	VMULPD       (COLUMN), Y2, Y3
	VMULPD       32(COLUMN), Y2, Y4
	VADDPD       Y3, Y0, Y0
	VADDPD       Y4, Y1, Y1
	NEXT_COLUMN(loop)

done:
	VMOVUPD Y0, (DX)
	VMOVUPD Y1, 32(DX)
	MOVQ    N, undone+48(FP)
	VZEROUPPER
	RET

// func transposeTimesAVX2(columns *[BandRows]float64, places *int32, n int, dst *float64, width int, u *[BandRows]float64) (undone int)
TEXT ·transposeTimesAVX2(SB), NOSPLIT, $0-56
	MOVQ    columns+0(FP), COLUMN
	MOVQ    places+8(FP), PLACES
	MOVQ    n+16(FP), N
	MOVQ    dst+24(FP), SI
	MOVQ    width+32(FP), WIDTH
	MOVQ    u+40(FP), DX
	VMOVUPD (DX), Y13
	VMOVUPD 32(DX), Y14

loop:
	READ_PLACE(done)
	VMULPD (COLUMN), Y13, Y0
	VMULPD 32(COLUMN), Y14, Y1
	VADDPD Y1, Y0, Y0
	FOLD4(VADDPD, Y0, X0, X1)
	ADD_LANE(X0, (SI)(PLACE*8))
	NEXT_COLUMN(loop)

done:
	MOVQ N, undone+48(FP)
	VZEROUPPER
	RET

// SUM_TERMS adds TERM over N elements of SI and DI, into the first lane of X0.
#define SUM_TERMS(TERM) \
	VXORPD Y0, Y0, Y0; \
	VXORPD Y1, Y1, Y1; \
	XORQ   I, I; \
loop: \
	TERM(0, Y0); \
	TERM(32, Y1); \
	ADDQ   $8, I; \
	CMPQ   I, N; \
	JLT    loop; \
	VADDPD Y1, Y0, Y0; \
	FOLD4(VADDPD, Y0, X0, X1); \
	VZEROUPPER

// func dotAVX2(a, b *float64, n int) (sum float64)
#define PRODUCT(offset, sum) \
	VMOVUPD offset(SI)(I*8), Y2; \
	VMULPD  offset(DI)(I*8), Y2, Y2; \
	VADDPD  Y2, sum, sum
TEXT ·dotAVX2(SB), NOSPLIT, $0-32
	MOVQ   a+0(FP), SI
	MOVQ   b+8(FP), DI
	MOVQ   n+16(FP), N
	SUM_TERMS(PRODUCT)
	VMOVSD X0, sum+24(FP)
	RET

// func weightedSquaresAVX2(x, weights *float64, n int) (sum float64)
#define WEIGHTED_SQUARE(offset, sum) \
	VMOVUPD     offset(SI)(I*8), Y2; \
	VMULPD      offset(DI)(I*8), Y2, Y3; \
	VFMADD231PD Y2, Y3, sum
TEXT ·weightedSquaresAVX2(SB), NOSPLIT, $0-32
	MOVQ   x+0(FP), SI
	MOVQ   weights+8(FP), DI
	MOVQ   n+16(FP), N
	SUM_TERMS(WEIGHTED_SQUARE)
	VMOVSD X0, sum+24(FP)
	RET

// func addScaledAVX2(dst, x *float64, n int, factor float64)
#define ADD_SCALED(offset) \
	VMULPD  offset(SI)(I*8), Y14, Y0; \
	VADDPD  offset(DI)(I*8), Y0, Y0; \
	VMOVUPD Y0, offset(DI)(I*8)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-32
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), N
	VBROADCASTSD factor+24(FP), Y14
	XORQ         I, I

loop:
	ADD_SCALED(0)
	ADD_SCALED(32)
	ADDQ $8, I
	CMPQ I, N
	JLT  loop
	VZEROUPPER
	RET
