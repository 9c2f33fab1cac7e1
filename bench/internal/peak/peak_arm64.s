//go:build !purego

#include "textflag.h"

// Every NEON pipe both adds and multiplies, so multiply-adds alone find the peak.
#define FOUR(DO, a, b, c, d) DO(a); DO(b); DO(c); DO(d)
#define SIXTEEN(DO) \
	FOUR(DO, V0, V1, V2, V3); FOUR(DO, V4, V5, V6, V7); \
	FOUR(DO, V8, V9, V10, V11); FOUR(DO, V12, V13, V14, V15)
#define ZERO(v) VEOR v.B16, v.B16, v.B16
#define MULTIPLY_ADD(v) VFMLA V16.S4, V16.S4, v.S4

// func arithmeticNEON(rounds int)
TEXT ·arithmeticNEON(SB), NOSPLIT, $0-8
	MOVD rounds+0(FP), R0
	SIXTEEN(ZERO)
	ZERO(V16)

loop:
	SIXTEEN(MULTIPLY_ADD)
	SUBS $1, R0, R0
	BGT  loop
	RET

// func readNEON(x *float64, n int)
TEXT ·readNEON(SB), NOSPLIT, $0-16
	MOVD x+0(FP), R0
	MOVD n+8(FP), R1

loop:
	VLD1.P 64(R0), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 64(R0), [V4.D2, V5.D2, V6.D2, V7.D2]
	SUBS   $16, R1, R1
	BGT    loop
	RET
