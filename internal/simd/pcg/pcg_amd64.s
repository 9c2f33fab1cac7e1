//go:build !purego

#include "textflag.h"
#include "go_asm.h"

#define TIMES_HIGH Z16
#define TIMES_LOW Z17
#define TIMES_MIDDLE Z18 // the upper half of TIMES_LOW
#define PLUS_HIGH Z19
#define PLUS_LOW Z20
#define MIXER Z21
#define ONE Z22
#define LOWER_HALF Z23

#define OUTPUT(high, low, offset) \
	VPSRLQ    $32, high, Z4; \
	VPXORQ    high, Z4, Z4; \
	VPMULLQ   MIXER, Z4, Z4; \
	VPSRLQ    $48, Z4, Z5; \
	VPXORQ    Z5, Z4, Z4; \
	VPORQ     ONE, low, Z5; \
	VPMULLQ   Z5, Z4, Z4; \
	VMOVDQU64 Z4, offset(DI)

// JUMP takes the upper half of low × TIMES_LOW from four products of 32 bits.
#define JUMP(high, low) \
	VPSRLQ   $32, low, Z4; \
	VPMULUDQ TIMES_LOW, low, Z5; \
	VPMULUDQ TIMES_MIDDLE, low, Z6; \
	VPMULUDQ TIMES_LOW, Z4, Z7; \
	VPMULUDQ TIMES_MIDDLE, Z4, Z4; \
	VPSRLQ   $32, Z5, Z5; \
	VPADDQ   Z5, Z7, Z7; \
	VPANDQ   LOWER_HALF, Z7, Z5; \
	VPADDQ   Z5, Z6, Z6; \
	VPSRLQ   $32, Z7, Z7; \
	VPSRLQ   $32, Z6, Z6; \
	VPADDQ   Z7, Z4, Z4; \
	VPMULLQ  TIMES_LOW, high, high; \
	VPMULLQ  TIMES_HIGH, low, Z5; \
	VPMULLQ  TIMES_LOW, low, low; \
	VPADDQ   PLUS_HIGH, Z5, Z5; \
	VPADDQ   Z6, Z4, Z4; \
	VPADDQ   Z5, high, high; \
	VPADDQ   Z4, high, high; \
	VPADDQ   PLUS_LOW, low, low; \
	VPCMPUQ  $1, PLUS_LOW, low, K1; \
	VPADDQ   ONE, high, K1, high

// func fillAVX512(dst *Block, states *laneStates)
TEXT ·fillAVX512(SB), NOSPLIT, $0-16
	MOVQ dst+0(FP), DI
	MOVQ states+8(FP), SI
	VMOVDQU64    laneStates_high(SI), Z0
	VMOVDQU64    (laneStates_high+64)(SI), Z1
	VMOVDQU64    laneStates_low(SI), Z2
	VMOVDQU64    (laneStates_low+64)(SI), Z3
	VPBROADCASTQ (laneStates_jump+jump_multiplier+State_High)(SI), TIMES_HIGH
	VPBROADCASTQ (laneStates_jump+jump_multiplier+State_Low)(SI), TIMES_LOW
	VPBROADCASTQ (laneStates_jump+jump_increment+State_High)(SI), PLUS_HIGH
	VPBROADCASTQ (laneStates_jump+jump_increment+State_Low)(SI), PLUS_LOW
	VPSRLQ       $32, TIMES_LOW, TIMES_MIDDLE
	MOVQ         $const_outputMultiplier, AX
	VPBROADCASTQ AX, MIXER
	MOVQ         $1, AX
	VPBROADCASTQ AX, ONE
	MOVQ         $0xFFFFFFFF, AX
	VPBROADCASTQ AX, LOWER_HALF
	MOVQ         $(const_blockSize/const_lanes), CX
	JMP          output

jump:
	JUMP(Z0, Z2)
	JUMP(Z1, Z3)

output:
	OUTPUT(Z0, Z2, 0)
	OUTPUT(Z1, Z3, 64)
	ADDQ $128, DI
	DECQ CX
	JNZ  jump

	VMOVDQU64 Z1, (laneStates_high+64)(SI)
	VMOVDQU64 Z3, (laneStates_low+64)(SI)
	VZEROUPPER
	RET
