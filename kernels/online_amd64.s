//go:build !purego

#include "textflag.h"

// The online kernels for AVX2 with FMA. online.go gives the loop that each
// equals. A block is two vectors.

#define A SI
#define B DI
#define LEFT CX

// Whole vectors, so that they can be memory operands when registers run out.
#define VECTOR(name, bits) \
	DATA  name+0(SB)/8, $bits;  \
	DATA  name+8(SB)/8, $bits;  \
	DATA  name+16(SB)/8, $bits; \
	DATA  name+24(SB)/8, $bits; \
	GLOBL name(SB), RODATA|NOPTR, $32

VECTOR(magnitude<>, 0x7fffffffffffffff)
VECTOR(half<>, 0x3fe0000000000000)
VECTOR(quarter<>, 0x3fd0000000000000)
VECTOR(one<>, 0x3ff0000000000000)

// FOLD combines the four lanes of y with op, into the lowest. x is its low half.
#define FOLD(op, y, x) \
	VEXTRACTF128 $1, y, X14; \
	op           X14, x, x;  \
	VPERMILPD    $1, x, X14; \
	op           X14, x, x

// GAP sets y to a - b at an offset in bytes.
#define GAP(offset, y) \
	VMOVUPD offset(A), y; \
	VSUBPD  offset(B), y, y

#define ADVANCE(elements) \
	ADDQ $(8*elements), A; \
	ADDQ $(8*elements), B; \
	SUBQ $elements, LEFT

#define WALKS DX
#define BITS BX
#define DRIFT Y8
#define ZERO Y9

// A holds the steps and B the weights.
#define REFLECT(offset, y, mask, largest, sum) \
	VMOVUPD      offset(A), y;        \
	VFNMADD231PD offset(B), DRIFT, y; \
	VADDPD       offset(WALKS), y, y; \
	VCMPPD       $0x1e, ZERO, y, Y6;  \
	VMOVMSKPD    Y6, mask;            \
	VANDPD       Y6, y, y;            \
	VMOVUPD      y, offset(WALKS);    \
	VMAXPD       y, largest, largest; \
	VADDPD       y, sum, sum

// func reflectedStepAVX2(walks *float64, positive *byte, steps, weights *float64, n int, drift float64) (largest, sum float64)
TEXT ·reflectedStepAVX2(SB), NOSPLIT, $0-64
	MOVQ         walks+0(FP), WALKS
	MOVQ         positive+8(FP), BITS
	MOVQ         steps+16(FP), A
	MOVQ         weights+24(FP), B
	MOVQ         n+32(FP), LEFT
	VBROADCASTSD drift+40(FP), DRIFT
	VXORPD       X9, X9, X9
	VXORPD       X0, X0, X0
	VXORPD       X1, X1, X1
	VXORPD       X2, X2, X2
	VXORPD       X3, X3, X3

block:
	REFLECT(0, Y4, AX, Y0, Y1)
	REFLECT(32, Y5, R8, Y2, Y3)
	SHLL $4, R8
	ORL  R8, AX
	MOVB AX, (BITS)
	ADDQ $64, WALKS
	INCQ BITS
	ADVANCE(8)
	JNZ  block

	VMAXPD Y2, Y0, Y0
	VADDPD Y3, Y1, Y1
	FOLD(VMAXPD, Y0, X0)
	FOLD(VADDPD, Y1, X1)
	VMOVSD X0, largest+48(FP)
	VMOVSD X1, sum+56(FP)
	VZEROUPPER
	RET

#define MAGNITUDE Y10

// SWEEP runs step over every vector, with the accumulator pairs (Y0, Y1) to
// (Y6, Y7) starting from zero, and line before each block.
#define SWEEP(step, line) \
	VXORPD X0, X0, X0; VXORPD X1, X1, X1; \
	VXORPD X2, X2, X2; VXORPD X3, X3, X3; \
	VXORPD X4, X4, X4; VXORPD X5, X5, X5; \
	VXORPD X6, X6, X6; VXORPD X7, X7, X7; \
	CMPQ LEFT, $16;        \
	JLT  last;             \
pair:                      \
	line(0);               \
	step(0, Y11, Y0, Y1);  \
	step(32, Y12, Y2, Y3); \
	line(64);              \
	step(64, Y11, Y4, Y5); \
	step(96, Y12, Y6, Y7); \
	ADVANCE(16);           \
	CMPQ LEFT, $16;        \
	JGE  pair;             \
last:                      \
	TESTQ LEFT, LEFT;      \
	JZ    swept;           \
	line(0);               \
	step(0, Y11, Y0, Y1);  \
	step(32, Y12, Y2, Y3); \
swept:

// GATHER folds the even accumulators into X0 and the odd ones into X1.
#define GATHER(even, odd) \
	even Y2, Y0, Y0;    \
	even Y6, Y4, Y4;    \
	even Y4, Y0, Y0;    \
	odd  Y3, Y1, Y1;    \
	odd  Y7, Y5, Y5;    \
	odd  Y5, Y1, Y1;    \
	FOLD(even, Y0, X0); \
	FOLD(odd, Y1, X1)

#define NOTHING(offset)

#define NORMS(offset, y, squares, largest) \
	GAP(offset, y);              \
	VFMADD231PD y, y, squares;   \
	VANDPD      MAGNITUDE, y, y; \
	VMAXPD      y, largest, largest

// func gapNormsAVX2(a, b *float64, n int) (squares, largest float64)
TEXT ·gapNormsAVX2(SB), NOSPLIT, $0-40
	MOVQ    a+0(FP), A
	MOVQ    b+8(FP), B
	MOVQ    n+16(FP), LEFT
	VMOVUPD magnitude<>(SB), MAGNITUDE
	SWEEP(NORMS, NOTHING)
	GATHER(VADDPD, VMAXPD)
	VMOVSD  X0, squares+24(FP)
	VMOVSD  X1, largest+32(FP)
	VZEROUPPER
	RET

// AHEAD is the distance from b to next.
#define AHEAD DX
#define CUT Y8
#define LIFT Y9

#define FETCH(offset) PREFETCHT0 offset(B)(AHEAD*1)

#define SQUARES(offset, y, all, above) \
	GAP(offset, y);                 \
	VFMADD231PD y, y, all;          \
	VANDPD      MAGNITUDE, y, y;    \
	VCMPPD      $0x1e, CUT, y, Y13; \
	VADDPD      LIFT, y, y;         \
	VANDPD      Y13, y, y;          \
	VFMADD231PD y, y, above

// func gapSquaresAVX2(a, b, next *float64, n int, cut, lift float64) (all, above float64)
TEXT ·gapSquaresAVX2(SB), NOSPLIT, $0-64
	MOVQ         a+0(FP), A
	MOVQ         b+8(FP), B
	MOVQ         next+16(FP), AHEAD
	SUBQ         B, AHEAD
	MOVQ         n+24(FP), LEFT
	VBROADCASTSD cut+32(FP), CUT
	VBROADCASTSD lift+40(FP), LIFT
	VMOVUPD      magnitude<>(SB), MAGNITUDE
	SWEEP(SQUARES, FETCH)
	GATHER(VADDPD, VADDPD)
	VMOVSD       X0, all+48(FP)
	VMOVSD       X1, above+56(FP)
	VZEROUPPER
	RET

#define RISE Y0
#define FALL Y1
#define SCALE Y2
#define WEIGHT Y3
#define REST Y4
#define ONE Y5

// The vectors of a round move in step, because each is one long chain.
#define TWO(step) step(0, Y6, Y10); step(32, Y7, Y11)
#define FOUR(step) TWO(step); step(64, Y8, Y12); step(96, Y9, Y13)

#define CUBIC(offset, gap, power) \
	GAP(offset, gap);                   \
	VMULPD      gap, gap, Y14;          \
	VMULPD      SCALE, Y14, Y14;        \
	VMOVUPD     quarter<>(SB), power;   \
	VFMADD213PD half<>(SB), Y14, power; \
	VFMADD213PD ONE, Y14, power;        \
	VFMADD213PD ONE, Y14, power

#define SQUARE(offset, gap, power) VMULPD power, power, power

// The sign of the gap sends the factor to one product, and 1 to the other.
#define MULTIPLY(offset, gap, power) \
	VFMADD213PD REST, WEIGHT, power;  \
	VBLENDVPD   gap, ONE, power, Y14; \
	VBLENDVPD   gap, power, ONE, gap; \
	VMULPD      Y14, RISE, RISE;      \
	VMULPD      gap, FALL, FALL

#define PRODUCTS(vectors) \
	vectors(CUBIC);                                                     \
	vectors(SQUARE); vectors(SQUARE); vectors(SQUARE); vectors(SQUARE); \
	vectors(SQUARE); vectors(SQUARE); vectors(SQUARE); vectors(SQUARE); \
	vectors(MULTIPLY)

// func gapProductsAVX2(a, b *float64, n int, scale, weight, rest float64) (rise, fall float64)
TEXT ·gapProductsAVX2(SB), NOSPLIT, $0-64
	MOVQ         a+0(FP), A
	MOVQ         b+8(FP), B
	MOVQ         n+16(FP), LEFT
	VBROADCASTSD scale+24(FP), SCALE
	VBROADCASTSD weight+32(FP), WEIGHT
	VBROADCASTSD rest+40(FP), REST
	VMOVUPD      one<>(SB), ONE
	VMOVAPD      ONE, RISE
	VMOVAPD      ONE, FALL
	CMPQ         LEFT, $16
	JLT          last

pair:
	PRODUCTS(FOUR)
	ADVANCE(16)
	CMPQ LEFT, $16
	JGE  pair

last:
	TESTQ LEFT, LEFT
	JZ    fold
	PRODUCTS(TWO)

fold:
	FOLD(VMULPD, RISE, X0)
	FOLD(VMULPD, FALL, X1)
	VMOVSD X0, rise+48(FP)
	VMOVSD X1, fall+56(FP)
	VZEROUPPER
	RET
