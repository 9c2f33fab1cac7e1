//go:build !purego

#include "textflag.h"

#define out R0
#define in R1
#define left R2
#define base R3
#define found R4
#define bits R5
#define next R6

// MATCH leaves, in each byte that is an end, its bit of the mask.
#define MATCH(v) \
	VCMEQ V16.B16, v.B16, V4.B16; \
	VCMEQ V17.B16, v.B16, V5.B16; \
	VCMEQ V18.B16, v.B16, v.B16; \
	VORR V4.B16, V5.B16, V4.B16; \
	VORR V4.B16, v.B16, v.B16; \
	VAND V19.B16, v.B16, v.B16

// LOWEST stores the index of the lowest bit and clears it. Past the last bit it
// stores rubbish, which is cheaper than a branch that is hard to predict.
#define LOWEST \
	RBIT bits, R7; \
	SUB $1, bits, R8; \
	CLZ R7, R7; \
	AND R8, bits; \
	ADD base, R7; \
	MOVW.P R7, 4(next)

// func endsNEON(ends *int32, text *byte, length, offset int, delimiter byte) int
TEXT ·endsNEON(SB), NOSPLIT, $0-48
	MOVD ends+0(FP), out
	MOVD text+8(FP), in
	MOVD length+16(FP), left
	MOVD offset+24(FP), base
	MOVBU delimiter+32(FP), R7
	VDUP R7, V16.B16
	VMOVI $0x0a, V17.B16
	VMOVI $0x0d, V18.B16
	MOVD $0x8040201008040201, R7
	VDUP R7, V19.D2
	MOVD ZR, found

block:
	VLD1.P 64(in), [V0.B16, V1.B16, V2.B16, V3.B16]
	MATCH(V0)
	MATCH(V1)
	MATCH(V2)
	MATCH(V3)
	VADDP V1.B16, V0.B16, V0.B16
	VADDP V3.B16, V2.B16, V2.B16
	VADDP V2.B16, V0.B16, V0.B16
	VADDP V0.B16, V0.B16, V0.B16
	VMOV V0.D[0], bits
	VCNT V0.B8, V0.B8
	VUADDLV V0.B8, V0
	VMOV V0.D[0], R7
	ADD found<<2, out, next
	ADD R7, found

five:
	LOWEST
	LOWEST
	LOWEST
	LOWEST
	LOWEST
	CBNZ bits, five

	ADD $64, base
	SUB $64, left
	CBNZ left, block

	MOVD found, ret+40(FP)
	RET
