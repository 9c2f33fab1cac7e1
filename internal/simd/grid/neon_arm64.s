//go:build !purego

#include "textflag.h"
#include "../../../kernels/neon_arm64.h"

// grid.go gives the loop that each kernel equals. The encoded instructions take
// register numbers: 0 to 3 are totals, 4 to 7 are in hand, 8 and 9 are constants.

#define DST R0
#define A R1
#define B R2
#define LEFT R3

#define ZERO(v) VEOR v.B16, v.B16, v.B16

#define ONES(v) \
	MOVD $0x3FF0000000000000, R4; \
	VDUP R4, v.D2

// func fillNEON(values, observed, row *float64, n int) (count, largest float64)
TEXT ·fillNEON(SB), NOSPLIT, $0-48
	MOVD values+0(FP), DST
	MOVD observed+8(FP), B
	MOVD row+16(FP), A
	MOVD n+24(FP), LEFT
	ONES(V9)
	ZERO(V0)
	ZERO(V1)

loop:
	VLD1.P 16(A), [V4.D2]
	FCMEQ_2D(4, 4, 5)
	VAND   V5.B16, V4.B16, V4.B16
	VAND   V9.B16, V5.B16, V5.B16
	VST1.P [V4.D2], 16(DST)
	VST1.P [V5.D2], 16(B)
	FABS_2D(4, 4)
	FADD_2D(5, 0, 0)
	FMAX_2D(4, 1, 1)
	SUBS   $2, LEFT
	BGT    loop

	FADDP_2D(0, 0, 0)
	FMAXP_2D(1, 1, 1)
	FMOVD F0, count+32(FP)
	FMOVD F1, largest+40(FP)
	RET

// func addNEON(dst, a, b *float64, n int)
TEXT ·addNEON(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), DST
	MOVD a+8(FP), A
	MOVD b+16(FP), B
	MOVD n+24(FP), LEFT

loop:
	VLD1.P 32(A), [V4.D2, V5.D2]
	VLD1.P 32(B), [V6.D2, V7.D2]
	FADD_2D(6, 4, 4)
	FADD_2D(7, 5, 5)
	VST1.P [V4.D2, V5.D2], 32(DST)
	SUBS   $4, LEFT
	BGT    loop
	RET

#define KEPT R5

// START takes the cut from F8.
#define START \
	VDUP V8.D[0], V8.D2; \
	ZERO(V0);            \
	ZERO(V1);            \
	ZERO(V2);            \
	MOVD $0, KEPT

#define SQUARE \
	VLD1.P 16(A), [V4.D2]; \
	VLD1.P 16(B), [V5.D2]; \
	FSUB_2D(5, 4, 4);      \
	FMUL_2D(4, 4, 4)

// STORE writes one lane of V4, and moves on if its mask in V5 is -1.
#define STORE(lane) \
	VMOV V4.D[lane], R6;     \
	VMOV V5.D[lane], R7;     \
	MOVD R6, (DST)(KEPT<<3); \
	SUB  R7, KEPT

// TOTAL adds V4 to all, above and largest, which are V0, V1 and V2.
#define TOTAL \
	FCMGT_2D(8, 4, 5);           \
	VAND V4.B16, V5.B16, V6.B16; \
	FADD_2D(4, 0, 0);            \
	FADD_2D(6, 1, 1);            \
	FMAX_2D(4, 2, 2)

#define KEEP \
	TOTAL;    \
	STORE(0); \
	STORE(1)

#define FINISH \
	FADDP_2D(0, 0, 0); \
	FADDP_2D(1, 1, 1); \
	FMAXP_2D(2, 2, 2)

// func squaresNEON(dst, a, b *float64, n int, cut float64) (all, above, largest float64, kept int)
TEXT ·squaresNEON(SB), NOSPLIT, $0-72
	MOVD  dst+0(FP), DST
	MOVD  a+8(FP), A
	MOVD  b+16(FP), B
	MOVD  n+24(FP), LEFT
	FMOVD cut+32(FP), F8
	START

loop:
	SQUARE
	KEEP
	SUBS $2, LEFT
	BGT  loop

	FINISH
	FMOVD F0, all+40(FP)
	FMOVD F1, above+48(FP)
	FMOVD F2, largest+56(FP)
	MOVD  KEPT, kept+64(FP)
	RET

// func narrowNEON(dst, a *float64, n int, cut float64) (all, above, largest float64, kept int)
TEXT ·narrowNEON(SB), NOSPLIT, $0-64
	MOVD  dst+0(FP), DST
	MOVD  a+8(FP), A
	MOVD  n+16(FP), LEFT
	FMOVD cut+24(FP), F8
	START

loop:
	VLD1.P 16(A), [V4.D2]
	KEEP
	SUBS   $2, LEFT
	BGT    loop

	FINISH
	FMOVD F0, all+32(FP)
	FMOVD F1, above+40(FP)
	FMOVD F2, largest+48(FP)
	MOVD  KEPT, kept+56(FP)
	RET

// func totalNEON(a, b *float64, n int, cut float64) (all, above, largest float64, kept int)
TEXT ·totalNEON(SB), NOSPLIT, $0-64
	MOVD  a+0(FP), A
	MOVD  b+8(FP), B
	MOVD  n+16(FP), LEFT
	FMOVD cut+24(FP), F8
	START
	ZERO(V3)

loop:
	SQUARE
	TOTAL
	VSUB V5.D2, V3.D2, V3.D2
	SUBS $2, LEFT
	BGT  loop

	FINISH
	VADDP V3.D2, V3.D2, V3.D2
	FMOVD F0, all+32(FP)
	FMOVD F1, above+40(FP)
	FMOVD F2, largest+48(FP)
	FMOVD F3, kept+56(FP)
	RET

#define COUNT_A R8
#define COUNT_B R9

// func gappedNEON(dst, a, b, countA, countB *float64, n int, cut float64) (all, above, largest float64, kept int, observed float64)
TEXT ·gappedNEON(SB), NOSPLIT, $0-96
	MOVD  dst+0(FP), DST
	MOVD  a+8(FP), A
	MOVD  b+16(FP), B
	MOVD  countA+24(FP), COUNT_A
	MOVD  countB+32(FP), COUNT_B
	MOVD  n+40(FP), LEFT
	FMOVD cut+48(FP), F8
	START
	ONES(V9)
	ZERO(V3)

loop:
	VLD1.P 16(COUNT_A), [V7.D2]
	VLD1.P 16(COUNT_B), [V6.D2]
	FSUB_2D(6, 7, 7)
	FMIN_2D(9, 7, 6)
	FADD_2D(6, 3, 3)
	FMAX_2D(9, 7, 7)
	SQUARE
	FDIV_2D(7, 4, 4)
	KEEP
	SUBS   $2, LEFT
	BGT    loop

	FINISH
	FADDP_2D(3, 3, 3)
	FMOVD F0, all+56(FP)
	FMOVD F1, above+64(FP)
	FMOVD F2, largest+72(FP)
	MOVD  KEPT, kept+80(FP)
	FMOVD F3, observed+88(FP)
	RET
