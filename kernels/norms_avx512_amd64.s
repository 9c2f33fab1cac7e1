//go:build !purego

// The float32 norm kernels for AVX-512. Their loops are in the last three headers.

#include "textflag.h"
#include "go_asm.h"
#include "x86_amd64.h"
#include "norms_amd64.h"
#include "gapped_amd64.h"
#include "tails_amd64.h"

#define SUM2_0 Z0
#define SUM2_1 Z1
#define SUM2_2 Z2
#define SUM2_3 Z3
#define SUM8_0 Z4
#define SUM8_1 Z5
#define SUM8_2 Z6
#define SUM8_3 Z7
#define STEPS Z8
#define PER_STEP Z9
#define TAU Z10
#define VECTOR_STEP Z11
#define TAU_STEP Z12
#define LINE Z13
#define RISE Z14
#define Y Z15

// func splitNormsAVX512(args *normArgs)
TEXT ·splitNormsAVX512(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	SPLIT_NORMS(16, 4)
	RET

// func slideNormsAVX512(args *normArgs)
TEXT ·slideNormsAVX512(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	SLIDE_NORMS
	RET

// func gappedSplitNormsAVX512(args *gappedArgs)
TEXT ·gappedSplitNormsAVX512(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	GAPPED_SPLIT_NORMS(16, 4)
	RET

// func gappedSlideNormsAVX512(args *gappedArgs)
TEXT ·gappedSlideNormsAVX512(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	GAPPED_SLIDE_NORMS
	RET

// func splitTailsAVX512(args *normArgs, t *Tail)
#define ADD_IF_ABOVE(square, cut, centre, sum) \
	VCMPPS $GT, cut, square, K1; \
	VSUBPS centre, square, square; \
	VADDPS square, sum, K1, sum
TEXT ·splitTailsAVX512(SB), NOSPLIT, $0-16
	MOVQ args+0(FP), ARGS
	MOVQ t+8(FP), TAIL
	SPLIT_TAILS(16, 4)
	RET

// func slideTailsAVX512(args *normArgs, t *Tail)
TEXT ·slideTailsAVX512(SB), NOSPLIT, $0-16
	MOVQ args+0(FP), ARGS
	MOVQ t+8(FP), TAIL
	SLIDE_TAILS
	RET

// func exceedingAVX512(masks *uint16, sum2, sum8 *float32, granules int, a *Arch) (union int)
TEXT ·exceedingAVX512(SB), NOSPLIT, $0-48
	MOVQ masks+0(FP), MASKS
	MOVQ sum2+8(FP), SUM2
	MOVQ sum8+16(FP), SUM8
	MOVQ granules+24(FP), VECTORS
	MOVQ a+32(FP), ARGS
	ARCH_SETUP

loop:
	ARCH(STEPS)
	VMOVUPS (SUM2), SUM8_2
	VMOVUPS (SUM8), SUM8_3
	VCMPPS  $GT, ZERO, Y, K1
	VCMPPS  $NOT_LT, LINE, SUM8_2, K1, K2
	VCMPPS  $NOT_LT, RISE, SUM8_3, K1, K3
	KORW    K2, K3, K1
	KMOVW   K1, AX
	NEXT_GRANULE(loop)
	MOVQ    UNION, union+40(FP)
	VZEROUPPER
	RET
