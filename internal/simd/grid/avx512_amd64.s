//go:build !purego

#include "textflag.h"
#include "../../../kernels/x86_amd64.h"

// grid.go gives the loop that each kernel equals.

#define DST DX
#define A SI
#define B DI
#define N CX
#define I BX
#define ORDERED 7

// func fillAVX512(values, observed, row *float64, n int) (count, largest float64)
TEXT ·fillAVX512(SB), NOSPLIT, $0-48
	MOVQ values+0(FP), DST
	MOVQ observed+8(FP), B
	MOVQ row+16(FP), A
	MOVQ n+24(FP), N
	SPLAT(ONE_64, X8, Z8)
	SPLAT(MAGNITUDE_64, X9, Z9)
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	XORQ I, I

loop:
	VMOVUPD   (A)(I*8), Z4
	VCMPPD    $ORDERED, Z4, Z4, K1
	VMOVAPD.Z Z4, K1, Z4
	VMOVAPD.Z Z8, K1, Z5
	VMOVUPD   Z4, (DST)(I*8)
	VMOVUPD   Z5, (B)(I*8)
	VANDPD    Z9, Z4, Z4
	VADDPD    Z5, Z0, Z0
	VMAXPD    Z4, Z1, Z1
	ADDQ      $8, I
	CMPQ      I, N
	JLT       loop

	FOLD8(VADDPD, Z0, Y0, X0, Y4, X4)
	FOLD8(VMAXPD, Z1, Y1, X1, Y4, X4)
	VMOVSD X0, count+32(FP)
	VMOVSD X1, largest+40(FP)
	VZEROUPPER
	RET

// func addAVX512(dst, a, b *float64, n int)
TEXT ·addAVX512(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DST
	MOVQ a+8(FP), A
	MOVQ b+16(FP), B
	MOVQ n+24(FP), N
	XORQ I, I

loop:
	VMOVUPD (A)(I*8), Z4
	VADDPD  (B)(I*8), Z4, Z4
	VMOVUPD Z4, (DST)(I*8)
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop
	VZEROUPPER
	RET

#define ALL Z0
#define ABOVE Z1
#define LARGEST Z2
#define X Z4
#define CUT Z8
#define KEPT R8

#define START \
	VXORPD X0, X0, X0; \
	VXORPD X1, X1, X1; \
	VXORPD X2, X2, X2; \
	XORQ   KEPT, KEPT; \
	XORQ   I, I

#define SQUARE(offset, x) \
	VMOVUPD offset(A)(I*8), x;    \
	VSUBPD  offset(B)(I*8), x, x; \
	VMULPD  x, x, x

// KEEP totals x, and stores a whole vector with those above the cut in front.
// Compressing straight to memory is very slow on Zen 4.
#define KEEP(x) \
	VCMPPD        $GT, CUT, x, K1;     \
	VADDPD        x, ALL, ALL;         \
	VMAXPD        x, LARGEST, LARGEST; \
	VADDPD        x, ABOVE, K1, ABOVE; \
	VCOMPRESSPD.Z x, K1, x;            \
	VMOVUPD       x, (DST)(KEPT*8);    \
	KMOVB         K1, AX;              \
	POPCNTL       AX, AX;              \
	ADDQ          AX, KEPT

#define FINISH \
	FOLD8(VADDPD, Z0, Y0, X0, Y4, X4); \
	FOLD8(VADDPD, Z1, Y1, X1, Y4, X4); \
	FOLD8(VMAXPD, Z2, Y2, X2, Y4, X4)

// func squaresAVX512(dst, a, b *float64, n int, cut float64) (all, above, largest float64, kept int)
TEXT ·squaresAVX512(SB), NOSPLIT, $0-72
	MOVQ         dst+0(FP), DST
	MOVQ         a+8(FP), A
	MOVQ         b+16(FP), B
	MOVQ         n+24(FP), N
	VBROADCASTSD cut+32(FP), CUT
	START

	LEAQ -32(N), R9
	JMP  fours

	// The loads come first, since they are apt to wait for stores to unknown addresses.
four:
	SQUARE(0, Z10)
	SQUARE(64, Z11)
	SQUARE(128, Z12)
	SQUARE(192, Z13)
	KEEP(Z10)
	KEEP(Z11)
	KEEP(Z12)
	KEEP(Z13)
	ADDQ $32, I

fours:
	CMPQ I, R9
	JLE  four
	JMP  ones

one:
	SQUARE(0, X)
	KEEP(X)
	ADDQ $8, I

ones:
	CMPQ I, N
	JLT  one

	FINISH
	VMOVSD X0, all+40(FP)
	VMOVSD X1, above+48(FP)
	VMOVSD X2, largest+56(FP)
	MOVQ   KEPT, kept+64(FP)
	VZEROUPPER
	RET

// func narrowAVX512(dst, a *float64, n int, cut float64) (all, above, largest float64, kept int)
TEXT ·narrowAVX512(SB), NOSPLIT, $0-64
	MOVQ         dst+0(FP), DST
	MOVQ         a+8(FP), A
	MOVQ         n+16(FP), N
	VBROADCASTSD cut+24(FP), CUT
	START

loop:
	VMOVUPD (A)(I*8), X
	KEEP(X)
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop

	FINISH
	VMOVSD X0, all+32(FP)
	VMOVSD X1, above+40(FP)
	VMOVSD X2, largest+48(FP)
	MOVQ   KEPT, kept+56(FP)
	VZEROUPPER
	RET

// TOTAL takes the vector at an offset in bytes. Z9 holds -1 in every lane.
#define TOTAL(offset, all, above, largest, kept) \
	VMOVUPD offset(A)(I*8), X;    \
	VSUBPD  offset(B)(I*8), X, X; \
	VMULPD  X, X, X;              \
	VCMPPD  $GT, CUT, X, K1;      \
	VADDPD  X, all, all;          \
	VMAXPD  X, largest, largest;  \
	VADDPD  X, above, K1, above;  \
	VPSUBQ  Z9, kept, K1, kept

// func totalAVX512(a, b *float64, n int, cut float64) (all, above, largest float64, kept int)
TEXT ·totalAVX512(SB), NOSPLIT, $0-64
	MOVQ         a+0(FP), A
	MOVQ         b+8(FP), B
	MOVQ         n+16(FP), N
	VBROADCASTSD cut+24(FP), CUT
	SPLAT($-1, X9, Z9)
	START
	VXORPD  X3, X3, X3
	VMOVAPD Z0, Z10
	VMOVAPD Z0, Z11
	VMOVAPD Z0, Z12
	VMOVAPD Z0, Z13
	TESTQ   $8, N
	JZ      pairs
	TOTAL(0, Z0, Z1, Z2, Z3)
	ADDQ    $8, I
	JMP     next

pairs:
	TOTAL(0, Z0, Z1, Z2, Z3)
	TOTAL(64, Z10, Z11, Z12, Z13)
	ADDQ $16, I

next:
	CMPQ I, N
	JLT  pairs

	VADDPD Z10, Z0, Z0
	VADDPD Z11, Z1, Z1
	VMAXPD Z12, Z2, Z2
	VPADDQ Z13, Z3, Z3
	FINISH
	FOLD8(VPADDQ, Z3, Y3, X3, Y4, X4)
	VMOVSD X0, all+32(FP)
	VMOVSD X1, above+40(FP)
	VMOVSD X2, largest+48(FP)
	VMOVQ  X3, kept+56(FP)
	VZEROUPPER
	RET

#define COUNT_A R9
#define COUNT_B R10
#define OBSERVED Z3
#define ROWS Z5
#define ONE Z9

// func gappedAVX512(dst, a, b, countA, countB *float64, n int, cut float64) (all, above, largest float64, kept int, observed float64)
TEXT ·gappedAVX512(SB), NOSPLIT, $0-96
	MOVQ         dst+0(FP), DST
	MOVQ         a+8(FP), A
	MOVQ         b+16(FP), B
	MOVQ         countA+24(FP), COUNT_A
	MOVQ         countB+32(FP), COUNT_B
	MOVQ         n+40(FP), N
	VBROADCASTSD cut+48(FP), CUT
	SPLAT(ONE_64, X9, ONE)
	VXORPD       X3, X3, X3
	START

loop:
	VMOVUPD (COUNT_A)(I*8), ROWS
	VSUBPD  (COUNT_B)(I*8), ROWS, ROWS
	VMINPD  ONE, ROWS, Z6
	VADDPD  Z6, OBSERVED, OBSERVED
	VMAXPD  ONE, ROWS, ROWS
	SQUARE(0, X)
	VDIVPD  ROWS, X, X
	KEEP(X)
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop

	FINISH
	FOLD8(VADDPD, Z3, Y3, X3, Y4, X4)
	VMOVSD X0, all+56(FP)
	VMOVSD X1, above+64(FP)
	VMOVSD X2, largest+72(FP)
	MOVQ   KEPT, kept+80(FP)
	VMOVSD X3, observed+88(FP)
	VZEROUPPER
	RET
