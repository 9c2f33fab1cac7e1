//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "tails_amd64.h"

#define SUM2 Z0
#define SUM8 Z1
#define TAIL_0 Z2
#define TAIL_1 Z3
#define CUT_0 Z4
#define CENTRE_0 Z5
#define CUT_1 Z6
#define CENTRE_1 Z7
#define CUT_2 Z8
#define HEIGHT Z9
#define TAU Z10
#define SQUARE Z11
#define A Z12
#define B Z13
#define C Z14

#define ADD_IF_ABOVE(cut, centre, sum) \
	VCMPPS $GT, cut, SQUARE, K1; \
	VSUBPS centre, SQUARE, Z15; \
	VADDPS Z15, sum, K1, sum

#define UNLESS_ABOVE(v, floor, other) VCMPPS $GT, floor, v, K1; VBLENDMPS v, other, K1, v
#define ANY_ABOVE(cut) VCMPPS $GT, cut, SQUARE, K1; KORTESTW K1, K1

// func tallyTailsAVX512(args *tailArgs)
TEXT ·tallyTailsAVX512(SB), $1024-8
	MOVQ args+0(FP), ARGS
	XORL PART, PART
	TALLY_TAILS
	VZEROUPPER
	RET
