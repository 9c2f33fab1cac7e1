//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "../../../kernels/x86_amd64.h"
#include "step_amd64.h"
#include "step.h"

#define T Z0
#define U Z1
#define X Z2
#define S Z3
#define Y Z4
#define E Z5
#define Z Z6
#define OK Z7
#define SHARE Z8
#define VARIANCE Z9
#define EXCESS Z10
#define ONE Z11
#define HALF Z12
#define SLOW Z13
#define RECENT Z14
#define MEMORY Z15

#define BELOW(b, a, d) VCMPPD $LT, b, a, K1; VPMOVM2Q K1, d
#define BITOR_NOT(b, a, d) VPTERNLOGQ $0xF3, b, b, d // d must be a

// func stepAVX512(dst, row *float64, blocks *Block, count int)
TEXT ·stepAVX512(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DST
	MOVQ row+8(FP), ROW
	MOVQ blocks+16(FP), BLOCK
	MOVQ count+24(FP), LEFT
	CONSTANTS

block:
	STEP
	ADVANCE(64)
	ADDQ $(Block__size-64), BLOCK
	DECQ LEFT
	JNZ  block
	VZEROUPPER
	RET
