//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "../../../kernels/x86_amd64.h"
#include "step_amd64.h"
#include "step.h"

#define T Y0
#define U Y1
#define X Y2
#define S Y3
#define Y Y4
#define E Y5
#define Z Y6
#define OK Y7
#define SHARE Y8
#define VARIANCE Y9
#define EXCESS Y10
#define ONE Y11
#define HALF Y12
#define SLOW Y13
#define RECENT Y14
#define MEMORY Y15

#define BELOW(b, a, d) VCMPPD $LT, b, a, d
#define BITOR_NOT(b, a, d) VPCMPEQQ T, T, T; VXORPD b, T, T; VORPD T, a, d

// func stepAVX2(dst, row *float64, blocks *Block, count int)
TEXT ·stepAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DST
	MOVQ row+8(FP), ROW
	MOVQ blocks+16(FP), BLOCK
	MOVQ count+24(FP), LEFT
	CONSTANTS

block:
	STEP
	ADVANCE(32)
	STEP
	ADVANCE(32)
	ADDQ $(Block__size-64), BLOCK
	DECQ LEFT
	JNZ  block
	VZEROUPPER
	RET
