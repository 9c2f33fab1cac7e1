//go:build !purego

#include "textflag.h"

// Eight multiply-adds in flight fill two pipes of latency 4. The additions
// depend on nothing.
#define PAIR(zero, product, sum) \
	VFMADD231PS zero, zero, product; \
	VADDPS      zero, zero, sum
#define ROUND(zero, sum, a, b, c, d, e, f, g, h) \
	PAIR(zero, a, sum); PAIR(zero, b, sum); PAIR(zero, c, sum); PAIR(zero, d, sum); \
	PAIR(zero, e, sum); PAIR(zero, f, sum); PAIR(zero, g, sum); PAIR(zero, h, sum)

// func arithmeticAVX2(rounds int)
TEXT ·arithmeticAVX2(SB), NOSPLIT, $0-8
	MOVQ rounds+0(FP), CX
	VZEROALL

loop:
	ROUND(Y9, Y8, Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7)
	DECQ CX
	JGT  loop
	VZEROUPPER
	RET

// func arithmeticAVX512(rounds int)
TEXT ·arithmeticAVX512(SB), NOSPLIT, $0-8
	MOVQ rounds+0(FP), CX
	VZEROALL

loop:
	ROUND(Z9, Z8, Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7)
	DECQ CX
	JGT  loop
	VZEROUPPER
	RET

#define LOAD_FOUR(offset, size, v) \
	VMOVUPD (offset)(SI), v; \
	VMOVUPD (offset+size)(SI), v; \
	VMOVUPD (offset+2*size)(SI), v; \
	VMOVUPD (offset+3*size)(SI), v

// func readAVX2(x *float64, n int)
TEXT ·readAVX2(SB), NOSPLIT, $0-16
	MOVQ x+0(FP), SI
	MOVQ n+8(FP), CX

loop:
	LOAD_FOUR(0, 32, Y0)
	LOAD_FOUR(128, 32, Y0)
	ADDQ $256, SI
	SUBQ $32, CX
	JGT  loop
	VZEROUPPER
	RET

// func readAVX512(x *float64, n int)
TEXT ·readAVX512(SB), NOSPLIT, $0-16
	MOVQ x+0(FP), SI
	MOVQ n+8(FP), CX

loop:
	LOAD_FOUR(0, 64, Z0)
	ADDQ $256, SI
	SUBQ $32, CX
	JGT  loop
	VZEROUPPER
	RET
