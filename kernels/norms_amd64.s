//go:build !purego

// The float32 norm kernels for AVX2 with FMA. Their loops are in the last three headers.

#include "textflag.h"
#include "go_asm.h"
#include "x86_amd64.h"
#include "norms_amd64.h"
#include "gapped_amd64.h"
#include "tails_amd64.h"

#define SUM2_0 Y0
#define SUM2_1 Y1
#define SUM2_2 Y2
#define SUM2_3 Y3
#define SUM8_0 Y4
#define SUM8_1 Y5
#define SUM8_2 Y6
#define SUM8_3 Y7
#define STEPS Y8
#define PER_STEP Y9
#define TAU Y10
#define VECTOR_STEP Y11
#define TAU_STEP Y12
#define LINE Y13
#define RISE Y14
#define Y Y15

// func splitNormsAVX2(args *normArgs)
TEXT ·splitNormsAVX2(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	SPLIT_NORMS(8, 3)
	RET

// func slideNormsAVX2(args *normArgs)
TEXT ·slideNormsAVX2(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	SLIDE_NORMS
	RET

// func gappedSplitNormsAVX2(args *gappedArgs)
TEXT ·gappedSplitNormsAVX2(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	GAPPED_SPLIT_NORMS(8, 3)
	RET

// func gappedSlideNormsAVX2(args *gappedArgs)
TEXT ·gappedSlideNormsAVX2(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	GAPPED_SLIDE_NORMS
	RET

// func splitTailsAVX2(args *normArgs, t *Tail)
#define ADD_IF_ABOVE(square, cut, centre, sum) \
	VCMPPS $GT, cut, square, SPARE; \
	VSUBPS centre, square, square; \
	VANDPS SPARE, square, square; \
	VADDPS square, sum, sum
TEXT ·splitTailsAVX2(SB), NOSPLIT, $0-16
	MOVQ args+0(FP), ARGS
	MOVQ t+8(FP), TAIL
	SPLIT_TAILS(8, 3)
	RET

// func slideTailsAVX2(args *normArgs, t *Tail)
TEXT ·slideTailsAVX2(SB), NOSPLIT, $0-16
	MOVQ args+0(FP), ARGS
	MOVQ t+8(FP), TAIL
	SLIDE_TAILS
	RET

// func exceedingAVX2(masks *uint16, sum2, sum8 *float32, granules int, a *Arch) (union int)
#define HALF_MASK(steps, offset, mask) \
	ARCH(steps); \
	VMOVUPS   offset(SUM2), SUM8_2; \
	VMOVUPS   offset(SUM8), SUM8_3; \
	VCMPPS    $NOT_LT, LINE, SUM8_2, LINE; \
	VCMPPS    $NOT_LT, RISE, SUM8_3, RISE; \
	VCMPPS    $GT, ZERO, Y, Y; \
	VORPS     LINE, RISE, LINE; \
	VANDPS    LINE, Y, Y; \
	VMOVMSKPS Y, mask
TEXT ·exceedingAVX2(SB), NOSPLIT, $0-48
	MOVQ   masks+0(FP), MASKS
	MOVQ   sum2+8(FP), SUM2
	MOVQ   sum8+16(FP), SUM8
	MOVQ   granules+24(FP), VECTORS
	MOVQ   a+32(FP), ARGS
	ARCH_SETUP
	VMULPS ·laneNumbers+32(SB), TAU, TAU // the steps of the upper half

loop:
	HALF_MASK(STEPS, 0, AX)
	HALF_MASK(TAU, 32, R8)
	SHLL $8, R8
	ORL  R8, AX
	NEXT_GRANULE(loop)
	MOVQ UNION, union+40(FP)
	VZEROUPPER
	RET
