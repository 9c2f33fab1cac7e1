//go:build !purego

#include "textflag.h"
#include "../../../kernels/neon_arm64.h"

// matvec.go gives the loop that the kernel equals. n is at least 1. The encoded instructions
// take register numbers: 0 to 7 are the sums, 8 is the factor, and 16 to 23 are the row.

#define DST R0
#define X R1
#define ROW R2
#define LEFT R3

#define ZERO(v) VEOR v.B16, v.B16, v.B16

#define TERM(part, sum) \
	FMUL_2D(8, part, part); \
	FADD_2D(part, sum, sum)

// func multiplyNEON(dst *Row, x *float64, rows *Row, n int)
TEXT ·multiplyNEON(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), DST
	MOVD x+8(FP), X
	MOVD rows+16(FP), ROW
	MOVD n+24(FP), LEFT
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)
	ZERO(V3)
	ZERO(V4)
	ZERO(V5)
	ZERO(V6)
	ZERO(V7)

loop:
	VLD1R.P 8(X), [V8.D2]
	VLD1.P  64(ROW), [V16.D2, V17.D2, V18.D2, V19.D2]
	VLD1.P  64(ROW), [V20.D2, V21.D2, V22.D2, V23.D2]
	TERM(16, 0)
	TERM(17, 1)
	TERM(18, 2)
	TERM(19, 3)
	TERM(20, 4)
	TERM(21, 5)
	TERM(22, 6)
	TERM(23, 7)
	SUBS    $1, LEFT
	BGT     loop

	VST1.P [V0.D2, V1.D2, V2.D2, V3.D2], 64(DST)
	VST1   [V4.D2, V5.D2, V6.D2, V7.D2], (DST)
	RET
