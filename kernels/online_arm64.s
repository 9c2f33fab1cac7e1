//go:build !purego

#include "textflag.h"
#include "neon_arm64.h"

// The online kernels for NEON. online.go gives the loop that each equals. A
// block is four vectors. The encoded instructions take register numbers, so a
// macro that mixes them with named ones is given both.

#define A R0
#define B R1
#define LEFT R2

// GAPS sets V16 to V19 to the next block of a - b.
#define GAPS \
	VLD1.P 64(A), [V16.D2, V17.D2, V18.D2, V19.D2]; \
	VLD1.P 64(B), [V20.D2, V21.D2, V22.D2, V23.D2]; \
	FSUB_2D(20, 16, 16);                            \
	FSUB_2D(21, 17, 17);                            \
	FSUB_2D(22, 18, 18);                            \
	FSUB_2D(23, 19, 19)

// SPREAD starts the accumulator pairs (V0, V1) to (V6, V7) at the bits of r.
#define SPREAD(r) \
	VDUP r, V0.D2; VDUP r, V1.D2; VDUP r, V2.D2; VDUP r, V3.D2; \
	VDUP r, V4.D2; VDUP r, V5.D2; VDUP r, V6.D2; VDUP r, V7.D2

// GATHER folds the even accumulators into F0 and the odd ones into F1.
#define GATHER(even, odd) \
	even(2, 0, 0);                   \
	even(6, 4, 4);                   \
	even(4, 0, 0);                   \
	odd(3, 1, 1);                    \
	odd(7, 5, 5);                    \
	odd(5, 1, 1);                    \
	VEXT $8, V0.B16, V0.B16, V2.B16; \
	VEXT $8, V1.B16, V1.B16, V3.B16; \
	even(2, 0, 0);                   \
	odd(3, 1, 1)

// BROADCAST fills v with the bits of a word.
#define BROADCAST(word, v) \
	MOVD word, R5; \
	VDUP R5, v.D2

// The bit that each lane of a block owns in its byte of the mask.
DATA laneBits<>+0(SB)/8, $1
DATA laneBits<>+8(SB)/8, $2
DATA laneBits<>+16(SB)/8, $4
DATA laneBits<>+24(SB)/8, $8
DATA laneBits<>+32(SB)/8, $16
DATA laneBits<>+40(SB)/8, $32
DATA laneBits<>+48(SB)/8, $64
DATA laneBits<>+56(SB)/8, $128
GLOBL laneBits<>(SB), RODATA|NOPTR, $64

#define WALKS R3
#define BITS R4
#define DRIFT V8
#define ZERO 9

// The step's register ends as the new walk, and the weight's as its mask bits.
#define REFLECT(step, vstep, weight, vweight, walk, vbits, largest, sum) \
	VFMLS DRIFT.D2, vweight.D2, vstep.D2;      \
	FADD_2D(walk, step, step);                 \
	FCMGT_2D(ZERO, step, weight);              \
	VAND  vweight.B16, vstep.B16, vstep.B16;   \
	VAND  vbits.B16, vweight.B16, vweight.B16; \
	FMAX_2D(step, largest, largest);           \
	FADD_2D(step, sum, sum)

// func reflectedStepNEON(walks *float64, positive *byte, steps, weights *float64, n int, drift float64) (largest, sum float64)
TEXT ·reflectedStepNEON(SB), NOSPLIT, $0-64
	MOVD  walks+0(FP), WALKS
	MOVD  positive+8(FP), BITS
	MOVD  steps+16(FP), A
	MOVD  weights+24(FP), B
	MOVD  n+32(FP), LEFT
	FMOVD drift+40(FP), F8
	VDUP  DRIFT.D[0], DRIFT.D2
	VDUP  ZR, V9.D2
	MOVD  $laneBits<>(SB), R5
	VLD1  (R5), [V10.D2, V11.D2, V12.D2, V13.D2]
	SPREAD(ZR)

block:
	VLD1.P 64(A), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1.P 64(B), [V20.D2, V21.D2, V22.D2, V23.D2]
	VLD1   (WALKS), [V24.D2, V25.D2, V26.D2, V27.D2]
	REFLECT(16, V16, 20, V20, 24, V10, 0, 1)
	REFLECT(17, V17, 21, V21, 25, V11, 2, 3)
	REFLECT(18, V18, 22, V22, 26, V12, 4, 5)
	REFLECT(19, V19, 23, V23, 27, V13, 6, 7)
	VST1.P [V16.D2, V17.D2, V18.D2, V19.D2], 64(WALKS)
	VORR   V21.B16, V20.B16, V20.B16
	VORR   V23.B16, V22.B16, V22.B16
	VORR   V22.B16, V20.B16, V20.B16
	VADDP  V20.D2, V20.D2, V20.D2
	VMOV   V20.D[0], R5
	MOVB.P R5, 1(BITS)
	SUBS   $8, LEFT
	BNE    block

	GATHER(FMAX_2D, FADD_2D)
	FMOVD F0, largest+48(FP)
	FMOVD F1, sum+56(FP)
	RET

#define NORMS(gap, vgap, vsquares, largest) \
	VFMLA vgap.D2, vgap.D2, vsquares.D2; \
	FABS_2D(gap, gap);                   \
	FMAX_2D(gap, largest, largest)

// func gapNormsNEON(a, b *float64, n int) (squares, largest float64)
TEXT ·gapNormsNEON(SB), NOSPLIT, $0-40
	MOVD a+0(FP), A
	MOVD b+8(FP), B
	MOVD n+16(FP), LEFT
	SPREAD(ZR)

block:
	GAPS
	NORMS(16, V16, V0, 1)
	NORMS(17, V17, V2, 3)
	NORMS(18, V18, V4, 5)
	NORMS(19, V19, V6, 7)
	SUBS $8, LEFT
	BNE  block

	GATHER(FADD_2D, FMAX_2D)
	FMOVD F0, squares+24(FP)
	FMOVD F1, largest+32(FP)
	RET

#define NEXT R3
#define CUT 8
#define LIFT 9

#define SQUARES(gap, vgap, vall, vabove) \
	VFMLA vgap.D2, vgap.D2, vall.D2;   \
	FABS_2D(gap, gap);                 \
	FCMGT_2D(CUT, gap, 20);            \
	FADD_2D(LIFT, gap, gap);           \
	VAND  V20.B16, vgap.B16, vgap.B16; \
	VFMLA vgap.D2, vgap.D2, vabove.D2

// func gapSquaresNEON(a, b, next *float64, n int, cut, lift float64) (all, above float64)
TEXT ·gapSquaresNEON(SB), NOSPLIT, $0-64
	MOVD a+0(FP), A
	MOVD b+8(FP), B
	MOVD next+16(FP), NEXT
	MOVD n+24(FP), LEFT
	BROADCAST(cut+32(FP), V8)
	BROADCAST(lift+40(FP), V9)
	SPREAD(ZR)

block:
	PRFM (NEXT), PLDL2KEEP
	ADD  $64, NEXT
	GAPS
	SQUARES(16, V16, V0, V1)
	SQUARES(17, V17, V2, V3)
	SQUARES(18, V18, V4, V5)
	SQUARES(19, V19, V6, V7)
	SUBS $8, LEFT
	BNE  block

	GATHER(FADD_2D, FADD_2D)
	FMOVD F0, all+48(FP)
	FMOVD F1, above+56(FP)
	RET

#define SCALE 8
#define WEIGHT V9
#define REST V10
#define ONE V11
#define HALF V12
#define QUARTER V13
#define NOUGHT 14

// The vectors of a block move in step, because each is one long chain.
#define EACH(step) step(16, V16, 20, V20, 0, 1); step(17, V17, 21, V21, 2, 3); step(18, V18, 22, V22, 4, 5); step(19, V19, 23, V23, 6, 7)

// The gap's register ends as a mask of the positive gaps.
#define CUBIC(gap, vgap, power, vpower, rise, fall) \
	FMUL_2D(gap, gap, 24);            \
	FMUL_2D(SCALE, 24, 24);           \
	FCMGT_2D(NOUGHT, gap, gap);       \
	VMOV  HALF.B16, V25.B16;          \
	VFMLA QUARTER.D2, V24.D2, V25.D2; \
	VMOV  ONE.B16, V26.B16;           \
	VFMLA V25.D2, V24.D2, V26.D2;     \
	VMOV  ONE.B16, vpower.B16;        \
	VFMLA V26.D2, V24.D2, vpower.D2

#define SQUARE(gap, vgap, power, vpower, rise, fall) FMUL_2D(power, power, power)

#define MULTIPLY(gap, vgap, power, vpower, rise, fall) \
	VMOV  REST.B16, V24.B16;            \
	VFMLA WEIGHT.D2, vpower.D2, V24.D2; \
	VMOV  ONE.B16, V25.B16;             \
	VBIT  vgap.B16, V24.B16, V25.B16;   \
	VBIT  vgap.B16, ONE.B16, V24.B16;   \
	FMUL_2D(25, rise, rise);            \
	FMUL_2D(24, fall, fall)

// func gapProductsNEON(a, b *float64, n int, scale, weight, rest float64) (rise, fall float64)
TEXT ·gapProductsNEON(SB), NOSPLIT, $0-64
	MOVD a+0(FP), A
	MOVD b+8(FP), B
	MOVD n+16(FP), LEFT
	BROADCAST(scale+24(FP), V8)
	BROADCAST(weight+32(FP), WEIGHT)
	BROADCAST(rest+40(FP), REST)
	BROADCAST($0x3fe0000000000000, HALF)
	BROADCAST($0x3fd0000000000000, QUARTER)
	BROADCAST($0x3ff0000000000000, ONE)
	SPREAD(R5)
	VDUP ZR, V14.D2

block:
	GAPS
	EACH(CUBIC)
	EACH(SQUARE); EACH(SQUARE); EACH(SQUARE); EACH(SQUARE)
	EACH(SQUARE); EACH(SQUARE); EACH(SQUARE); EACH(SQUARE)
	EACH(MULTIPLY)
	SUBS $8, LEFT
	BNE  block

	GATHER(FMUL_2D, FMUL_2D)
	FMOVD F0, rise+48(FP)
	FMOVD F1, fall+56(FP)
	RET
