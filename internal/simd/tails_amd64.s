//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "tails_amd64.h"

#define SUM2 Y0
#define SUM8 Y1
#define TAIL_0 Y2
#define TAIL_1 Y3
#define CUT_0 Y4
#define CENTRE_0 Y5
#define CUT_1 Y6
#define CENTRE_1 Y7
#define CUT_2 Y8
#define HEIGHT Y9
#define TAU Y10
#define SQUARE Y11
#define A Y12
#define B Y13
#define C Y14

// ADD_IF_ABOVE overwrites B, once it has read it.
#define ADD_IF_ABOVE(cut, centre, sum) \
	VCMPPS $GT, cut, SQUARE, Y15; \
	VSUBPS centre, SQUARE, B; \
	VANDPS Y15, B, B; \
	VADDPS B, sum, sum

#define UNLESS_ABOVE(v, floor, other) VCMPPS $GT, floor, v, Y15; VBLENDVPS Y15, v, other, v
#define ANY_ABOVE(cut) VCMPPS $GT, cut, SQUARE, Y15; VTESTPS Y15, Y15

// func tallyTailsAVX2(args *tailArgs)
TEXT ·tallyTailsAVX2(SB), $1024-8
	MOVQ args+0(FP), ARGS
	XORL PART, PART

half:
	TALLY_TAILS
	XORQ $32, PART
	JNZ  half
	VZEROUPPER
	RET
