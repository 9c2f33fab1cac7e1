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

// func fillAVX2(values, observed, row *float64, n int) (count, largest float64)
TEXT ·fillAVX2(SB), NOSPLIT, $0-48
	MOVQ values+0(FP), DST
	MOVQ observed+8(FP), B
	MOVQ row+16(FP), A
	MOVQ n+24(FP), N
	SPLAT(ONE_64, X8, Y8)
	SPLAT(MAGNITUDE_64, X9, Y9)
	VXORPD X0, X0, X0
	VXORPD X1, X1, X1
	XORQ I, I

loop:
	VMOVUPD   (A)(I*8), Y4
	VCMPPD    $ORDERED, Y4, Y4, Y5
	VANDPD    Y5, Y4, Y4
	VANDPD    Y8, Y5, Y5
	VMOVUPD   Y4, (DST)(I*8)
	VMOVUPD   Y5, (B)(I*8)
	VANDPD    Y9, Y4, Y4
	VADDPD    Y5, Y0, Y0
	VMAXPD    Y4, Y1, Y1
	ADDQ      $4, I
	CMPQ      I, N
	JLT       loop

	FOLD4(VADDPD, Y0, X0, X4)
	FOLD4(VMAXPD, Y1, X1, X4)
	VMOVSD X0, count+32(FP)
	VMOVSD X1, largest+40(FP)
	VZEROUPPER
	RET

// func addAVX2(dst, a, b *float64, n int)
TEXT ·addAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DST
	MOVQ a+8(FP), A
	MOVQ b+16(FP), B
	MOVQ n+24(FP), N
	XORQ I, I

loop:
	VMOVUPD (A)(I*8), Y4
	VADDPD  (B)(I*8), Y4, Y4
	VMOVUPD Y4, (DST)(I*8)
	ADDQ    $4, I
	CMPQ    I, N
	JLT     loop
	VZEROUPPER
	RET

#define ALL Y0
#define ABOVE Y1
#define LARGEST Y2
#define X Y4
#define CUT Y8
#define KEPT R8
#define PACKING R11

#define START \
	LEAQ   ·packing(SB), PACKING; \
	VXORPD X0, X0, X0;            \
	VXORPD X1, X1, X1;            \
	VXORPD X2, X2, X2;            \
	XORQ   KEPT, KEPT;            \
	XORQ   I, I

#define SQUARE(offset, x) \
	VMOVUPD offset(A)(I*8), x;    \
	VSUBPD  offset(B)(I*8), x, x; \
	VMULPD  x, x, x

// KEEP totals x, and stores a whole vector with those above the cut in front.
#define KEEP(x) \
	VCMPPD    $GT, CUT, x, Y6;     \
	VADDPD    x, ALL, ALL;         \
	VMAXPD    x, LARGEST, LARGEST; \
	VMOVMSKPD Y6, AX;              \
	VANDPD    x, Y6, Y6;           \
	VADDPD    Y6, ABOVE, ABOVE;    \
	SHLL      $5, AX;              \
	VMOVUPS   (PACKING)(AX*1), Y7; \
	VPERMPS   x, Y7, x;            \
	VMOVUPD   x, (DST)(KEPT*8);    \
	POPCNTL   AX, AX;              \
	ADDQ      AX, KEPT

#define FINISH \
	FOLD4(VADDPD, Y0, X0, X4); \
	FOLD4(VADDPD, Y1, X1, X4); \
	FOLD4(VMAXPD, Y2, X2, X4)

// func squaresAVX2(dst, a, b *float64, n int, cut float64) (all, above, largest float64, kept int)
TEXT ·squaresAVX2(SB), NOSPLIT, $0-72
	MOVQ         dst+0(FP), DST
	MOVQ         a+8(FP), A
	MOVQ         b+16(FP), B
	MOVQ         n+24(FP), N
	VBROADCASTSD cut+32(FP), CUT
	START

	LEAQ -16(N), R9
	JMP  fours

	// The loads come first, since they are apt to wait for stores to unknown addresses.
four:
	SQUARE(0, Y10)
	SQUARE(32, Y11)
	SQUARE(64, Y12)
	SQUARE(96, Y13)
	KEEP(Y10)
	KEEP(Y11)
	KEEP(Y12)
	KEEP(Y13)
	ADDQ $16, I

fours:
	CMPQ I, R9
	JLE  four
	JMP  ones

one:
	SQUARE(0, X)
	KEEP(X)
	ADDQ $4, I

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

// func narrowAVX2(dst, a *float64, n int, cut float64) (all, above, largest float64, kept int)
TEXT ·narrowAVX2(SB), NOSPLIT, $0-64
	MOVQ         dst+0(FP), DST
	MOVQ         a+8(FP), A
	MOVQ         n+16(FP), N
	VBROADCASTSD cut+24(FP), CUT
	START

loop:
	VMOVUPD (A)(I*8), X
	KEEP(X)
	ADDQ    $4, I
	CMPQ    I, N
	JLT     loop

	FINISH
	VMOVSD X0, all+32(FP)
	VMOVSD X1, above+40(FP)
	VMOVSD X2, largest+48(FP)
	MOVQ   KEPT, kept+56(FP)
	VZEROUPPER
	RET

// TOTAL takes the vector at an offset in bytes. A true mask is -1.
#define TOTAL(offset, all, above, largest, kept) \
	VMOVUPD offset(A)(I*8), X;    \
	VSUBPD  offset(B)(I*8), X, X; \
	VMULPD  X, X, X;              \
	VCMPPD  $GT, CUT, X, Y6;      \
	VADDPD  X, all, all;          \
	VMAXPD  X, largest, largest;  \
	VPSUBQ  Y6, kept, kept;       \
	VANDPD  X, Y6, Y6;            \
	VADDPD  Y6, above, above

// func totalAVX2(a, b *float64, n int, cut float64) (all, above, largest float64, kept int)
TEXT ·totalAVX2(SB), NOSPLIT, $0-64
	MOVQ         a+0(FP), A
	MOVQ         b+8(FP), B
	MOVQ         n+16(FP), N
	VBROADCASTSD cut+24(FP), CUT
	START
	VXORPD  X3, X3, X3
	VMOVAPD Y0, Y10
	VMOVAPD Y0, Y11
	VMOVAPD Y0, Y12

loop:
	TOTAL(0, Y0, Y1, Y2, Y3)
	TOTAL(32, Y10, Y11, Y12, Y3)
	ADDQ $8, I
	CMPQ I, N
	JLT  loop

	VADDPD Y10, Y0, Y0
	VADDPD Y11, Y1, Y1
	VMAXPD Y12, Y2, Y2
	FINISH
	FOLD4(VPADDQ, Y3, X3, X4)
	VMOVSD X0, all+32(FP)
	VMOVSD X1, above+40(FP)
	VMOVSD X2, largest+48(FP)
	VMOVQ  X3, kept+56(FP)
	VZEROUPPER
	RET

#define COUNT_A R9
#define COUNT_B R10
#define OBSERVED Y3
#define ROWS Y5
#define ONE Y9

// func gappedAVX2(dst, a, b, countA, countB *float64, n int, cut float64) (all, above, largest float64, kept int, observed float64)
TEXT ·gappedAVX2(SB), NOSPLIT, $0-96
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
	VMINPD  ONE, ROWS, Y6
	VADDPD  Y6, OBSERVED, OBSERVED
	VMAXPD  ONE, ROWS, ROWS
	SQUARE(0, X)
	VDIVPD  ROWS, X, X
	KEEP(X)
	ADDQ    $4, I
	CMPQ    I, N
	JLT     loop

	FINISH
	FOLD4(VADDPD, Y3, X3, X4)
	VMOVSD X0, all+56(FP)
	VMOVSD X1, above+64(FP)
	VMOVSD X2, largest+72(FP)
	MOVQ   KEPT, kept+80(FP)
	VMOVSD X3, observed+88(FP)
	VZEROUPPER
	RET
