//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "chains_amd64.h"
#include "gapped_amd64.h"
#include "rounded_amd64.h"

#define SQUARES_0 Z0
#define SQUARES_1 Z1
#define SQUARES_2 Z2
#define SQUARES_3 Z3
#define HINGES_0 Z4
#define HINGES_1 Z5
#define HINGES_2 Z6
#define HINGES_3 Z7
#define Q_0 Z8
#define Q_1 Z9
#define Q_2 Z10
#define Q_3 Z11
#define LINE Z12
#define FALL Z13 // from the line's start to its end, and then its rise over a vector
#define CELL Z14
#define ZERO Z15
#define KNEE_0 Z16
#define KNEE_1 Z17
#define KNEE_2 Z18
#define KNEE_3 Z19
#define TAU Z20
#define TAU_STEP Z21

// These are not needed once the sums begin.
#define WIDTH Z0
#define PER_ROW Z1
#define PLACE Z2
#define PLACE_STEP Z3
#define SPARE Z4
#define SPARE_X X4

#define ADD_SQUARES(y, q) VPDPWSSD y, y, q

DATA highHalves<>+0(SB)/8, $0x0706070603020302
DATA highHalves<>+8(SB)/8, $0x0F0E0F0E0B0A0B0A
GLOBL highHalves<>(SB), RODATA|NOPTR, $16

// func accumulateAVX512(args *chainArgs)
TEXT ·accumulateAVX512(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	MOVQ chainArgs_sums(ARGS), SUMS
	MOVQ chainArgs_chains(ARGS), CHAIN
	MOVQ chainArgs_stride(ARGS), STRIDE
	XORL PART, PART
	ROUNDED_CONSTANTS

chain:
	CHAIN_SETUP
	MOVL Chain_Vectors(CHAIN), RUN
	IF_ROUNDED
	ONE_CHAIN
	MOVQ OUT, SUMS
	ADDQ $Chain__size, CHAIN
	DECQ chainArgs_count(ARGS)
	JNZ  chain
	VZEROUPPER
	RET

#define RECIPROCAL VRCP14PS

// func accumulateGappedAVX512(args *gappedArgs)
TEXT ·accumulateGappedAVX512(SB), $768-8
	MOVQ args+0(FP), ARGS
	MOVQ gappedArgs_sums(ARGS), SUMS
	MOVQ gappedArgs_chains(ARGS), CHAIN
	MOVQ gappedArgs_stride(ARGS), STRIDE
	XORL PART, PART

chain:
	GAPPED_SETUP
	MOVL Chain_Vectors(CHAIN), RUN
	ONE_GAPPED_CHAIN
	MOVQ OUT, SUMS
	ADDQ $Chain__size, CHAIN
	DECQ gappedArgs_count(ARGS)
	JNZ  chain
	VZEROUPPER
	RET

#define NOTE_INSIDE(height) VCMPPS $GT, ZERO, height, K1

#define MARK(squares, hinges) \
	VCMPPS $NOT_LT, LINE, squares, K1, K2; \
	VCMPPS $NOT_LT, FALL, hinges, K1, K3; \
	KORW   K2, K3, K2; \
	KMOVW  K2, DX; \
	MOVW   DX, (MASKS)(AT*2)

// func exceedAVX512(args *exceedArgs)
TEXT ·exceedAVX512(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	EXCEED_SETUP
	XORL PART, PART

chain:
	MARK_CHAIN
	NEXT_CHAIN_TO_MARK(chain)
	VZEROUPPER
	RET
