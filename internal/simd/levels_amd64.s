//go:build !purego

// SumLevels takes 64 series at a time. It stores their squares, and gathers a word of those
// that pass the first cut, which then go through the thresholds in order.

#include "textflag.h"
#include "go_asm.h"

#define GT 0x1E

#define DST DI
#define SQUARES SI
#define START R8
#define SPLIT R9
#define END R10
#define SERIES R11
#define WHOLE R12 // those that fill vectors of eight
#define J CX
#define PASSING AX
#define WORD_START R13
#define THRESHOLDS R14 // eight cuts, and then eight centres

#define SUMS_LOW Y14
#define SUMS_HIGH Y15

#define SETUP(tauV, weightV, cutV, least) \
	MOVQ         dst+0(FP), DST; \
	MOVQ         scratch+8(FP), SQUARES; \
	MOVQ         start+16(FP), START; \
	MOVQ         split+24(FP), SPLIT; \
	MOVQ         end+32(FP), END; \
	MOVQ         series+40(FP), SERIES; \
	VBROADCASTSD tau+48(FP), tauV; \
	VBROADCASTSD weight+56(FP), weightV; \
	MOVQ         t+64(FP), THRESHOLDS; \
	VBROADCASTSD (THRESHOLDS), cutV; \
	MOVQ         $0x7FF0000000000000, DX; \
	VMOVQ        DX, X0; \
	VBROADCASTSD X0, least; \
	VXORPD       X6, X6, X6; \
	VXORPD       X7, X7, X7; \
	VXORPD       X9, X9, X9; \
	VXORPD       X10, X10, X10; \
	VXORPD       X14, X14, X14; \
	VXORPD       X15, X15, X15; \
	MOVQ         SERIES, WHOLE; \
	ANDQ         $-8, WHOLE; \
	XORQ         J, J

// SQUARE turns the sums at the split, in c, into its square.
#define SQUARE(start, end, c, spare, tau, weight, ends, most) \
	VMULPD      start, start, spare; \
	VFMADD231PD end, end, spare; \
	VADDPD      spare, ends, ends; \
	VSUBPD      start, c, c; \
	VSUBPD      start, end, end; \
	VMULPD      tau, end, end; \
	VSUBPD      end, c, c; \
	VMULPD      weight, c, c; \
	VMULPD      c, c, c; \
	VMAXPD      c, most, most

// NOTE_PASSING adds the mask in DX, of the series from J on, to the word.
#define NOTE_PASSING SHLXQ J, DX, DX; ORQ DX, PASSING

#define THRESHOLD(offset, sums) \
	VCMPPD $GT, offset(THRESHOLDS), Y0, Y1; \
	VSUBPD (64+offset)(THRESHOLDS), Y0, Y2; \
	VANDPD Y1, Y2, Y2; \
	VADDPD Y2, sums, sums

#define OVER_WORDS(EIGHT, LAST_FEW) \
word: \
	MOVQ         J, WORD_START; \
	XORQ         PASSING, PASSING; \
eight: \
	CMPQ         J, WHOLE; \
	JEQ          few; \
	EIGHT; \
	ADDQ         $8, J; \
	TESTQ        $63, J; \
	JNZ          eight; \
	JMP          passing; \
few: \
	LAST_FEW; \
	ADDQ         $8, J; \
passing: \
	TESTQ        PASSING, PASSING; \
	JZ           more; \
	LEAQ         (SQUARES)(WORD_START*8), BX; \
next: \
	TZCNTQ       PASSING, DX; \
	VBROADCASTSD (BX)(DX*8), Y0; \
	THRESHOLD(0, SUMS_LOW); \
	THRESHOLD(32, SUMS_HIGH); \
	BLSRQ        PASSING, PASSING; \
	JNZ          next; \
more: \
	CMPQ         J, SERIES; \
	JLT          word

#define FOLD(OP, y, x) VEXTRACTF128 $1, y, X0; OP X0, x, x; VPERMILPD $1, x, X0; OP X0, x, x

// FINISH folds the total in Y6, the least in Y8, the most in Y9 and the ends in Y10. The
// last few squares join the total one by one.
#define FINISH \
	FOLD(VADDPD, Y6, X6); \
	FOLD(VMINPD, Y8, X8); \
	FOLD(VMAXPD, Y9, X9); \
	FOLD(VADDPD, Y10, X10); \
	JMP     check; \
single: \
	VADDSD  (SQUARES)(WHOLE*8), X6, X6; \
	VMINSD  (SQUARES)(WHOLE*8), X8, X8; \
	INCQ    WHOLE; \
check: \
	CMPQ    WHOLE, SERIES; \
	JLT     single; \
	VMOVUPD SUMS_LOW, Levels_Sums(DST); \
	VMOVUPD SUMS_HIGH, (Levels_Sums+32)(DST); \
	VMOVSD  X6, Levels_Total(DST); \
	VMOVSD  X8, Levels_Least(DST); \
	VMOVSD  X9, Levels_Most(DST); \
	VMOVSD  X10, Levels_SquaresOfEnds(DST); \
	VZEROUPPER

#define KEEP_AVX512 \
	SQUARE(Z1, Z2, Z0, Z3, Z11, Z12, Z10, Z9); \
	VMOVUPD Z0, (SQUARES)(J*8); \
	VCMPPD  $GT, Z13, Z0, K2; \
	KMOVB   K2, DX; \
	NOTE_PASSING

#define EIGHT_AVX512 \
	VMOVUPD (START)(J*8), Z1; \
	VMOVUPD (END)(J*8), Z2; \
	VMOVUPD (SPLIT)(J*8), Z0; \
	KEEP_AVX512; \
	VADDPD  Z0, Z6, Z6; \
	VMINPD  Z0, Z8, Z8

#define LAST_FEW_AVX512 \
	MOVQ      SERIES, BX; \
	SUBQ      J, BX; \
	MOVL      $0xFF, DX; \
	BZHIL     BX, DX, DX; \
	KMOVB     DX, K1; \
	VMOVUPD.Z (START)(J*8), K1, Z1; \
	VMOVUPD.Z (END)(J*8), K1, Z2; \
	VMOVUPD.Z (SPLIT)(J*8), K1, Z0; \
	KEEP_AVX512

#define HALVE(OP, z, y) VEXTRACTF64X4 $1, z, Y0; OP Y0, y, y

// func sumLevelsAVX512(dst *Levels, scratch, start, split, end *float64, series int, tau, weight float64, t *kernels.Thresholds)
TEXT ·sumLevelsAVX512(SB), NOSPLIT, $0-72
	SETUP(Z11, Z12, Z13, Z8)
	OVER_WORDS(EIGHT_AVX512, LAST_FEW_AVX512)
	HALVE(VADDPD, Z6, Y6)
	HALVE(VMINPD, Z8, Y8)
	HALVE(VMAXPD, Z9, Y9)
	HALVE(VADDPD, Z10, Y10)
	FINISH
	RET

#define KEEP_AVX2(offset) \
	SQUARE(Y1, Y2, Y0, Y3, Y11, Y12, Y10, Y9); \
	VMOVUPD   Y0, offset(SQUARES)(J*8); \
	VCMPPD    $GT, Y13, Y0, Y1; \
	VMOVMSKPD Y1, DX; \
	SHLL      $(offset/8), DX; \
	NOTE_PASSING

#define FOUR(offset, total) \
	VMOVUPD offset(START)(J*8), Y1; \
	VMOVUPD offset(END)(J*8), Y2; \
	VMOVUPD offset(SPLIT)(J*8), Y0; \
	KEEP_AVX2(offset); \
	VADDPD  Y0, total, total; \
	VMINPD  Y0, Y8, Y8

// SOME_OF_FOUR has the number of series that are left in Y4.
#define SOME_OF_FOUR(offset) \
	VPCMPGTQ   eightLanes<>+offset(SB), Y4, Y5; \
	VMASKMOVPD offset(START)(J*8), Y5, Y1; \
	VMASKMOVPD offset(END)(J*8), Y5, Y2; \
	VMASKMOVPD offset(SPLIT)(J*8), Y5, Y0; \
	KEEP_AVX2(offset)

#define EIGHT_AVX2 FOUR(0, Y6); FOUR(32, Y7)

#define LAST_FEW_AVX2 \
	MOVQ         SERIES, BX; \
	SUBQ         J, BX; \
	VMOVQ        BX, X4; \
	VPBROADCASTQ X4, Y4; \
	SOME_OF_FOUR(0); \
	SOME_OF_FOUR(32)

DATA eightLanes<>+8(SB)/8, $1
DATA eightLanes<>+16(SB)/8, $2
DATA eightLanes<>+24(SB)/8, $3
DATA eightLanes<>+32(SB)/8, $4
DATA eightLanes<>+40(SB)/8, $5
DATA eightLanes<>+48(SB)/8, $6
DATA eightLanes<>+56(SB)/8, $7
GLOBL eightLanes<>(SB), RODATA|NOPTR, $64

// func sumLevelsAVX2(dst *Levels, scratch, start, split, end *float64, series int, tau, weight float64, t *kernels.Thresholds)
TEXT ·sumLevelsAVX2(SB), NOSPLIT, $0-72
	SETUP(Y11, Y12, Y13, Y8)
	OVER_WORDS(EIGHT_AVX2, LAST_FEW_AVX2)
	VADDPD Y7, Y6, Y6
	FINISH
	RET
