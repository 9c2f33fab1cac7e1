//go:build !purego

#include "textflag.h"

// matvec.go gives the loop that each kernel equals. n is at least 1.

#define DST DI
#define X SI
#define ROW BX
#define LEFT CX

#define ARGUMENTS \
	MOVQ dst+0(FP), DST;   \
	MOVQ x+8(FP), X;       \
	MOVQ rows+16(FP), ROW; \
	MOVQ n+24(FP), LEFT

// TERM adds a factor times a part of the row to a sum.
#define TERM(offset, factor, product, sum) \
	VMULPD offset(ROW), factor, product; \
	VADDPD product, sum, sum

// func multiplyAVX2(dst *Row, x *float64, rows *Row, n int)
TEXT ·multiplyAVX2(SB), NOSPLIT, $0-32
	ARGUMENTS
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

loop:
	VBROADCASTSD (X), Y4
	TERM(0, Y4, Y5, Y0)
	TERM(32, Y4, Y5, Y1)
	TERM(64, Y4, Y5, Y2)
	TERM(96, Y4, Y5, Y3)
	ADDQ $8, X
	ADDQ $128, ROW
	DECQ LEFT
	JNZ  loop

	VMOVUPD Y0, (DST)
	VMOVUPD Y1, 32(DST)
	VMOVUPD Y2, 64(DST)
	VMOVUPD Y3, 96(DST)
	VZEROUPPER
	RET

// func multiplyAVX512(dst *Row, x *float64, rows *Row, n int)
TEXT ·multiplyAVX512(SB), NOSPLIT, $0-32
	ARGUMENTS
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1

loop:
	VBROADCASTSD (X), Z4
	TERM(0, Z4, Z5, Z0)
	TERM(64, Z4, Z5, Z1)
	ADDQ $8, X
	ADDQ $128, ROW
	DECQ LEFT
	JNZ  loop

	VMOVUPD Z0, (DST)
	VMOVUPD Z1, 64(DST)
	VZEROUPPER
	RET
