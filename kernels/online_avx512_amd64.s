//go:build !purego

#include "textflag.h"

// The online kernels for AVX-512. online.go gives the loop that each equals.

#define A SI
#define B DI
#define LEFT CX

// FOLD combines the eight lanes of z with op, into the lowest. y and x are the
// same register's lower parts.
#define FOLD(op, z, y, x) \
	VEXTRACTF64X4 $1, z, Y15; \
	op            Y15, y, y;  \
	VEXTRACTF128  $1, y, X15; \
	op            X15, x, x;  \
	VPERMILPD     $1, x, X15; \
	op            X15, x, x

#define CONSTANT(bits, z) \
	MOVQ         $bits, AX; \
	VPBROADCASTQ AX, z

// GAP sets z to a - b at an offset in bytes.
#define GAP(offset, z) \
	VMOVUPD offset(A), z; \
	VSUBPD  offset(B), z, z

#define ADVANCE(elements) \
	ADDQ $(8*elements), A; \
	ADDQ $(8*elements), B; \
	SUBQ $elements, LEFT

#define WALKS DX
#define BITS BX
#define DRIFT Z8
#define ZERO Z9

// A holds the steps and B the weights.
#define REFLECT(block, z, largest, sum) \
	VMOVUPD      (64*block)(A), z;        \
	VFNMADD231PD (64*block)(B), DRIFT, z; \
	VADDPD       (64*block)(WALKS), z, z; \
	VCMPPD       $0x1e, ZERO, z, K1;      \
	VMAXPD       ZERO, z, z;              \
	VMOVUPD      z, (64*block)(WALKS);    \
	KMOVB        K1, block(BITS);         \
	VMAXPD       z, largest, largest;     \
	VADDPD       z, sum, sum

// func reflectedStepAVX512(walks *float64, positive *byte, steps, weights *float64, n int, drift float64) (largest, sum float64)
TEXT ·reflectedStepAVX512(SB), NOSPLIT, $0-64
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
	CMPQ         LEFT, $16
	JLT          last

pair:
	REFLECT(0, Z4, Z0, Z1)
	REFLECT(1, Z5, Z2, Z3)
	ADDQ $128, WALKS
	ADDQ $2, BITS
	ADVANCE(16)
	CMPQ LEFT, $16
	JGE  pair

last:
	TESTQ LEFT, LEFT
	JZ    fold
	REFLECT(0, Z4, Z0, Z1)

fold:
	VMAXPD Z2, Z0, Z0
	VADDPD Z3, Z1, Z1
	FOLD(VMAXPD, Z0, Y0, X0)
	FOLD(VADDPD, Z1, Y1, X1)
	VMOVSD X0, largest+48(FP)
	VMOVSD X1, sum+56(FP)
	VZEROUPPER
	RET

#define MAGNITUDE Z10

// SWEEP runs step over every block, four at a time while it can, with the
// accumulator pairs (Z0, Z1) to (Z6, Z7).
#define SWEEP(step) \
	CMPQ LEFT, $32;         \
	JLT  rest;              \
four:                       \
	step(0, Z11, Z0, Z1);   \
	step(64, Z12, Z2, Z3);  \
	step(128, Z13, Z4, Z5); \
	step(192, Z14, Z6, Z7); \
	ADVANCE(32);            \
	CMPQ LEFT, $32;         \
	JGE  four;              \
rest:                       \
	TESTQ LEFT, LEFT;       \
	JZ    swept;            \
one:                        \
	step(0, Z11, Z0, Z1);   \
	ADVANCE(8);             \
	JNZ one;                \
swept:

// SPREAD starts every accumulator at the value of Z0.
#define SPREAD \
	VMOVAPD Z0, Z1; \
	VMOVAPD Z0, Z2; \
	VMOVAPD Z0, Z3; \
	VMOVAPD Z0, Z4; \
	VMOVAPD Z0, Z5; \
	VMOVAPD Z0, Z6; \
	VMOVAPD Z0, Z7

// GATHER folds the even accumulators into X0 and the odd ones into X1.
#define GATHER(even, odd) \
	even Z2, Z0, Z0;        \
	even Z6, Z4, Z4;        \
	even Z4, Z0, Z0;        \
	odd  Z3, Z1, Z1;        \
	odd  Z7, Z5, Z5;        \
	odd  Z5, Z1, Z1;        \
	FOLD(even, Z0, Y0, X0); \
	FOLD(odd, Z1, Y1, X1)

#define NORMS(offset, z, squares, largest) \
	GAP(offset, z);              \
	VFMADD231PD z, z, squares;   \
	VANDPD      MAGNITUDE, z, z; \
	VMAXPD      z, largest, largest

// func gapNormsAVX512(a, b *float64, n int) (squares, largest float64)
TEXT ·gapNormsAVX512(SB), NOSPLIT, $0-40
	MOVQ   a+0(FP), A
	MOVQ   b+8(FP), B
	MOVQ   n+16(FP), LEFT
	CONSTANT(0x7fffffffffffffff, MAGNITUDE)
	VXORPD X0, X0, X0
	SPREAD
	SWEEP(NORMS)
	GATHER(VADDPD, VMAXPD)
	VMOVSD X0, squares+24(FP)
	VMOVSD X1, largest+32(FP)
	VZEROUPPER
	RET

// AHEAD is the distance from b to next.
#define AHEAD DX
#define CUT Z8
#define LIFT Z9

#define SQUARES(offset, z, all, above) \
	PREFETCHT0  offset(B)(AHEAD*1); \
	GAP(offset, z);                \
	VFMADD231PD z, z, all;         \
	VANDPD      MAGNITUDE, z, z;   \
	VCMPPD      $0x1e, CUT, z, K1; \
	VADDPD      LIFT, z, z;        \
	VFMADD231PD z, z, K1, above

// func gapSquaresAVX512(a, b, next *float64, n int, cut, lift float64) (all, above float64)
TEXT ·gapSquaresAVX512(SB), NOSPLIT, $0-64
	MOVQ         a+0(FP), A
	MOVQ         b+8(FP), B
	MOVQ         next+16(FP), AHEAD
	SUBQ         B, AHEAD
	MOVQ         n+24(FP), LEFT
	VBROADCASTSD cut+32(FP), CUT
	VBROADCASTSD lift+40(FP), LIFT
	CONSTANT(0x7fffffffffffffff, MAGNITUDE)
	VXORPD       X0, X0, X0
	SPREAD
	SWEEP(SQUARES)
	GATHER(VADDPD, VADDPD)
	VMOVSD       X0, all+48(FP)
	VMOVSD       X1, above+56(FP)
	VZEROUPPER
	RET

#define SCALE Z16
#define WEIGHT Z17
#define REST Z18
#define ONE Z19
#define HALF Z20
#define QUARTER Z21

// The four blocks of a round move in step, because each is one long chain.
#define EACH(step) step(0, Z8, Z12, K1, Z0, Z1); step(64, Z9, Z13, K2, Z2, Z3); step(128, Z10, Z14, K3, Z4, Z5); step(192, Z11, Z15, K4, Z6, Z7)
#define FIRST(step) step(0, Z8, Z12, K1, Z0, Z1)

#define CUBIC(offset, v, power, negative, rise, fall) \
	GAP(offset, v);             \
	VPMOVQ2M    v, negative;    \
	VMULPD      v, v, v;        \
	VMULPD      SCALE, v, v;    \
	VMOVAPD     QUARTER, power; \
	VFMADD213PD HALF, v, power; \
	VFMADD213PD ONE, v, power;  \
	VFMADD213PD ONE, v, power

#define SQUARE(offset, v, power, negative, rise, fall) VMULPD power, power, power

#define MULTIPLY(offset, v, power, negative, rise, fall) \
	VFMADD213PD REST, WEIGHT, power;         \
	VMULPD      power, fall, negative, fall; \
	KNOTB       negative, negative;          \
	VMULPD      power, rise, negative, rise

#define PRODUCTS(blocks) \
	blocks(CUBIC);                                                  \
	blocks(SQUARE); blocks(SQUARE); blocks(SQUARE); blocks(SQUARE); \
	blocks(SQUARE); blocks(SQUARE); blocks(SQUARE); blocks(SQUARE); \
	blocks(MULTIPLY)

// func gapProductsAVX512(a, b *float64, n int, scale, weight, rest float64) (rise, fall float64)
TEXT ·gapProductsAVX512(SB), NOSPLIT, $0-64
	MOVQ         a+0(FP), A
	MOVQ         b+8(FP), B
	MOVQ         n+16(FP), LEFT
	VBROADCASTSD scale+24(FP), SCALE
	VBROADCASTSD weight+32(FP), WEIGHT
	VBROADCASTSD rest+40(FP), REST
	CONSTANT(0x3ff0000000000000, ONE)
	CONSTANT(0x3fe0000000000000, HALF)
	CONSTANT(0x3fd0000000000000, QUARTER)
	VMOVAPD      ONE, Z0
	SPREAD
	CMPQ         LEFT, $32
	JLT          remainder

four:
	PRODUCTS(EACH)
	ADVANCE(32)
	CMPQ LEFT, $32
	JGE  four

remainder:
	TESTQ LEFT, LEFT
	JZ    fold

one:
	PRODUCTS(FIRST)
	ADVANCE(8)
	JNZ one

fold:
	GATHER(VMULPD, VMULPD)
	VMOVSD X0, rise+48(FP)
	VMOVSD X1, fall+56(FP)
	VZEROUPPER
	RET
