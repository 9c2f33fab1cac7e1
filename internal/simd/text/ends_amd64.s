//go:build !purego

#include "textflag.h"

#define out DI
#define in SI
#define left CX
#define found DX

DATA iota<>+0(SB)/8, $0x0706050403020100
DATA iota<>+8(SB)/8, $0x0f0e0d0c0b0a0908
GLOBL iota<>(SB), RODATA|NOPTR, $16

// PACK stores the indices in Z4 that the low 16 bits of K1 choose, and moves on 16 bytes.
#define PACK \
	VPCOMPRESSD.Z Z4, K1, Z6; \
	VMOVDQU32 Z6, (out)(found*4); \
	KMOVW K1, AX; \
	POPCNTL AX, AX; \
	ADDQ AX, found; \
	KSHIFTRQ $16, K1, K1; \
	VPADDD Z5, Z4, Z4

// func endsAVX512(ends *int32, text *byte, length, offset int, delimiter byte) int
TEXT ·endsAVX512(SB), NOSPLIT, $0-48
	MOVQ ends+0(FP), out
	MOVQ text+8(FP), in
	MOVQ length+16(FP), left
	MOVBLZX delimiter+32(FP), AX
	VPBROADCASTB AX, Z1
	MOVL $0x0a, AX
	VPBROADCASTB AX, Z2
	MOVL $0x0d, AX
	VPBROADCASTB AX, Z3
	MOVQ offset+24(FP), AX
	VPBROADCASTD AX, Z4
	VPMOVZXBD iota<>(SB), Z5
	VPADDD Z5, Z4, Z4
	MOVL $16, AX
	VPBROADCASTD AX, Z5
	XORL found, found

block:
	VMOVDQU8 (in), Z0
	VPCMPEQB Z1, Z0, K1
	VPCMPEQB Z2, Z0, K2
	VPCMPEQB Z3, Z0, K3
	KORQ K2, K1, K1
	KORQ K3, K1, K1
	PACK
	PACK
	PACK
	PACK
	ADDQ $64, in
	SUBQ $64, left
	JNZ block

	MOVQ found, ret+40(FP)
	VZEROUPPER
	RET

#define base R8
#define bits R9
#define next R10

// MATCH sets a bit of mask for each end among 32 bytes.
#define MATCH(at, mask) \
	VMOVDQU at(in), Y0; \
	VPCMPEQB Y1, Y0, Y4; \
	VPCMPEQB Y2, Y0, Y5; \
	VPCMPEQB Y3, Y0, Y0; \
	VPOR Y5, Y4, Y4; \
	VPOR Y4, Y0, Y0; \
	VPMOVMSKB Y0, mask

// LOWEST stores the index of the lowest bit and clears it. Past the last bit it
// stores rubbish, which is cheaper than a branch that is hard to predict.
#define LOWEST(at) \
	TZCNTQ bits, AX; \
	BLSRQ bits, bits; \
	ADDL base, AX; \
	MOVL AX, at(next)

// func endsAVX2(ends *int32, text *byte, length, offset int, delimiter byte) int
TEXT ·endsAVX2(SB), NOSPLIT, $0-48
	MOVQ ends+0(FP), out
	MOVQ text+8(FP), in
	MOVQ length+16(FP), left
	MOVQ offset+24(FP), base
	MOVBLZX delimiter+32(FP), AX
	VMOVD AX, X1
	VPBROADCASTB X1, Y1
	MOVL $0x0a, AX
	VMOVD AX, X2
	VPBROADCASTB X2, Y2
	MOVL $0x0d, AX
	VMOVD AX, X3
	VPBROADCASTB X3, Y3
	XORL found, found

block:
	MATCH(0, bits)
	MATCH(32, AX)
	SHLQ $32, AX
	ORQ AX, bits
	LEAQ (out)(found*4), next
	POPCNTQ bits, AX
	ADDQ AX, found

five:
	LOWEST(0)
	LOWEST(4)
	LOWEST(8)
	LOWEST(12)
	LOWEST(16)
	ADDQ $20, next
	TESTQ bits, bits
	JNZ five

	ADDQ $64, base
	ADDQ $64, in
	SUBQ $64, left
	JNZ block

	MOVQ found, ret+40(FP)
	VZEROUPPER
	RET
