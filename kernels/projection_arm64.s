//go:build !purego

// The kernels of sparse projection for NEON. Only the sums of squares, which
// serve as bounds, are fused. projection.go gives the loops.

#include "textflag.h"
#include "neon_arm64.h"

#define N R2
#define AT R6
#define STRIDE R7

#define CLEAR_FOUR(a, b, c, d) \
	VEOR a.B16, a.B16, a.B16; \
	VEOR b.B16, b.B16, b.B16; \
	VEOR c.B16, c.B16, c.B16; \
	VEOR d.B16, d.B16, d.B16

// EACH_PAIR does OP on eight float64, which are four registers from m, n and d.
#define EACH_PAIR(OP, m, n, d) \
	OP(m, n, d); \
	OP((m+1), (n+1), (d+1)); \
	OP((m+2), (n+2), (d+2)); \
	OP((m+3), (n+3), (d+3))

// SCALE multiplies V4 to V7 by V30.
#define SCALE \
	FMUL_2D(30, 4, 4); \
	FMUL_2D(30, 5, 5); \
	FMUL_2D(30, 6, 6); \
	FMUL_2D(30, 7, 7)

// FOLD adds the eight float64 of V0 to V3 in halves, into F0.
#define FOLD \
	FADD_2D(2, 0, 0); \
	FADD_2D(3, 1, 1); \
	FADD_2D(1, 0, 0); \
	FADDP_2D(0, 0, 0)

// func markColumnsNEON(marks *uint64, squares *[BandRows]float64, block *float64, stride, n int, cut float64)
#define MARKS R0
#define SQUARES R1
#define BLOCK R3
#define MEASURE(squares) \
	VLD1.P (AT)(STRIDE), [V4.D2, V5.D2, V6.D2, V7.D2]; \
	VFMLA  V4.D2, V4.D2, squares.D2; \
	VFMLA  V5.D2, V5.D2, squares.D2; \
	VFMLA  V6.D2, V6.D2, squares.D2; \
	VFMLA  V7.D2, V7.D2, squares.D2; \
	FABS_2D(4, 4); \
	FABS_2D(5, 5); \
	FABS_2D(6, 6); \
	FABS_2D(7, 7); \
	EACH_PAIR(FMAX_2D, 4, 0, 0)
TEXT ·markColumnsNEON(SB), NOSPLIT, $0-48
	MOVD marks+0(FP), MARKS
	MOVD squares+8(FP), SQUARES
	MOVD block+16(FP), BLOCK
	MOVD stride+24(FP), STRIDE
	MOVD n+32(FP), N
	MOVD cut+40(FP), R4
	VDUP R4, V30.D2
	LSL  $3, STRIDE
	MOVD $0x8040201008040201, R4 // a bit for each lane
	VDUP R4, V31.D2
	CLEAR_FOUR(V16, V17, V18, V19)
	CLEAR_FOUR(V20, V21, V22, V23)

loop:
	MOVD BLOCK, AT
	CLEAR_FOUR(V0, V1, V2, V3)
	MEASURE(V16)
	MEASURE(V17)
	MEASURE(V18)
	MEASURE(V19)
	MEASURE(V20)
	MEASURE(V21)
	MEASURE(V22)
	MEASURE(V23)
	FCMGT_2D(30, 0, 0)
	FCMGT_2D(30, 1, 1)
	FCMGT_2D(30, 2, 2)
	FCMGT_2D(30, 3, 3)

	// Narrow the eight answers to a byte each, and then to a bit each.
	VUZP1  V1.S4, V0.S4, V0.S4
	VUZP1  V3.S4, V2.S4, V2.S4
	VUZP1  V2.H8, V0.H8, V0.H8
	VUZP1  V0.B16, V0.B16, V0.B16
	VAND   V31.B8, V0.B8, V0.B8
	VADDV  V0.B8, V0
	VMOV   V0.B[0], R4
	MOVB.P R4, 1(MARKS)
	ADD    $64, BLOCK
	SUBS   $8, N, N
	BNE    loop

	FADDP_2D(17, 16, 4)
	FADDP_2D(19, 18, 5)
	FADDP_2D(21, 20, 6)
	FADDP_2D(23, 22, 7)
	VLD1 (SQUARES), [V0.D2, V1.D2, V2.D2, V3.D2]
	EACH_PAIR(FADD_2D, 4, 0, 0)
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (SQUARES)
	RET

#define COLUMN R0
#define PLACES R1
#define VECTOR R3
#define WIDTH R4
#define EIGHT R5

// FIND_PLACE points AT into VECTOR, or leaves the loop at a place outside WIDTH.
#define FIND_PLACE(out) \
	MOVW.P 4(PLACES), AT; \
	CMP    WIDTH, AT; \
	BHS    out; \
	ADD    AT<<3, VECTOR, AT

// func shrinkNEON(columns *[BandRows]float64, places *int32, n int, block *float64, width int, cut float64) (undone int)
#define SHRINK_TWO(v, number) \
	VLD1.P (AT)(STRIDE), v.D[0]; \
	VLD1.P (AT)(STRIDE), v.D[1]; \
	FMIN_2D(30, number, 4); \
	FMAX_2D(31, 4, 4); \
	FSUB_2D(4, number, number)
TEXT ·shrinkNEON(SB), NOSPLIT, $0-56
	MOVD columns+0(FP), COLUMN
	MOVD places+8(FP), PLACES
	MOVD n+16(FP), N
	MOVD block+24(FP), VECTOR
	MOVD width+32(FP), WIDTH
	MOVD cut+40(FP), R5
	VDUP R5, V30.D2
	EOR  $(1<<63), R5
	VDUP R5, V31.D2
	LSL  $3, WIDTH, STRIDE

loop:
	FIND_PLACE(done)
	SHRINK_TWO(V0, 0)
	SHRINK_TWO(V1, 1)
	SHRINK_TWO(V2, 2)
	SHRINK_TWO(V3, 3)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(COLUMN)
	SUBS   $1, N, N
	BNE    loop

done:
	MOVD N, undone+48(FP)
	RET

// func bandTimesNEON(columns *[BandRows]float64, places *int32, n int, x *float64, width int, dst *[BandRows]float64) (undone int)
TEXT ·bandTimesNEON(SB), NOSPLIT, $0-56
	MOVD columns+0(FP), COLUMN
	MOVD places+8(FP), PLACES
	MOVD n+16(FP), N
	MOVD x+24(FP), VECTOR
	MOVD width+32(FP), WIDTH
	MOVD dst+40(FP), EIGHT
	VLD1 (EIGHT), [V0.D2, V1.D2, V2.D2, V3.D2]

loop:
	FIND_PLACE(done)
	VLD1R  (AT), [V30.D2]
	VLD1.P 64(COLUMN), [V4.D2, V5.D2, V6.D2, V7.D2]
	SCALE
	EACH_PAIR(FADD_2D, 4, 0, 0)
	SUBS   $1, N, N
	BNE    loop

done:
	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (EIGHT)
	MOVD N, undone+48(FP)
	RET

// func transposeTimesNEON(columns *[BandRows]float64, places *int32, n int, dst *float64, width int, u *[BandRows]float64) (undone int)
TEXT ·transposeTimesNEON(SB), NOSPLIT, $0-56
	MOVD columns+0(FP), COLUMN
	MOVD places+8(FP), PLACES
	MOVD n+16(FP), N
	MOVD dst+24(FP), VECTOR
	MOVD width+32(FP), WIDTH
	MOVD u+40(FP), EIGHT
	VLD1 (EIGHT), [V4.D2, V5.D2, V6.D2, V7.D2]

loop:
	FIND_PLACE(done)
	VLD1.P 64(COLUMN), [V0.D2, V1.D2, V2.D2, V3.D2]
	EACH_PAIR(FMUL_2D, 4, 0, 0)
	FOLD
	FMOVD  (AT), F1
	FADDD  F1, F0
	FMOVD  F0, (AT)
	SUBS   $1, N, N
	BNE    loop

done:
	MOVD N, undone+48(FP)
	RET

// PRODUCTS reads eight values from R0 into V16 to V19, and leaves their products
// with eight from R1 in V4 to V7.
#define PRODUCTS \
	VLD1.P 64(R0), [V16.D2, V17.D2, V18.D2, V19.D2]; \
	VLD1.P 64(R1), [V4.D2, V5.D2, V6.D2, V7.D2]; \
	EACH_PAIR(FMUL_2D, 16, 4, 4)

// func dotNEON(a, b *float64, n int) (sum float64)
TEXT ·dotNEON(SB), NOSPLIT, $0-32
	MOVD a+0(FP), R0
	MOVD b+8(FP), R1
	MOVD n+16(FP), N
	CLEAR_FOUR(V0, V1, V2, V3)

loop:
	PRODUCTS
	EACH_PAIR(FADD_2D, 4, 0, 0)
	SUBS  $8, N, N
	BNE   loop
	FOLD
	FMOVD F0, sum+24(FP)
	RET

// func weightedSquaresNEON(x, weights *float64, n int) (sum float64)
TEXT ·weightedSquaresNEON(SB), NOSPLIT, $0-32
	MOVD x+0(FP), R0
	MOVD weights+8(FP), R1
	MOVD n+16(FP), N
	CLEAR_FOUR(V0, V1, V2, V3)

loop:
	PRODUCTS
	VFMLA V16.D2, V4.D2, V0.D2
	VFMLA V17.D2, V5.D2, V1.D2
	VFMLA V18.D2, V6.D2, V2.D2
	VFMLA V19.D2, V7.D2, V3.D2
	SUBS  $8, N, N
	BNE   loop
	FOLD
	FMOVD F0, sum+24(FP)
	RET

// func addScaledNEON(dst, x *float64, n int, factor float64)
TEXT ·addScaledNEON(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD x+8(FP), R1
	MOVD n+16(FP), N
	MOVD factor+24(FP), R3
	VDUP R3, V30.D2

loop:
	VLD1   (R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 64(R1), [V4.D2, V5.D2, V6.D2, V7.D2]
	SCALE
	EACH_PAIR(FADD_2D, 4, 0, 0)
	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(R0)
	SUBS   $8, N, N
	BNE    loop
	RET
