//go:build !purego

// AVX2 takes each chain twice, for the two halves of its vectors.

#include "textflag.h"
#include "go_asm.h"
#include "chains_amd64.h"
#include "gapped_amd64.h"

#define SQUARES_0 Y0
#define SQUARES_1 Y1
#define SQUARES_2 Y2
#define SQUARES_3 Y3
#define HINGES_0 Y4
#define HINGES_1 Y5
#define HINGES_2 Y6
#define HINGES_3 Y7
#define Q_0 Y8
#define Q_1 Y9
#define Q_2 Y10
#define Q_3 Y11
#define LINE Y12
#define FALL Y13 // from the line's start to its end, and then its rise over a vector
#define CELL Y14
#define ZERO Y15
#define KNEE_0 0(SP)
#define KNEE_1 32(SP)
#define KNEE_2 64(SP)
#define KNEE_3 96(SP)
#define TAU 128(SP)
#define TAU_STEP 160(SP)

// These are not needed once the sums begin.
#define WIDTH Y0
#define PER_ROW Y1
#define PLACE Y2
#define PLACE_STEP Y3
#define SPARE Y4
#define SPARE_X X4

#define HALF 32 // bytes

#define ADD_SQUARES(y, q) VPMADDWD y, y, y; VPADDD y, q, q

// COUNT_VECTORS leaves their number in RUN, less the last if this half of it is all padding.
#define COUNT_VECTORS \
	MOVL Chain_Vectors(CHAIN), RUN; \
	CMPL  RUN, $1; \
	JEQ   measure; \
	LEAL  -16(RUN*8), DX; \
	LEAL  (DX)(RUN*8), DX; \
	MOVL  PART, GROUP_END; \
	SHRL  $2, GROUP_END; \
	ADDL  GROUP_END, DX; \
	IMULL Chain_Spacing(CHAIN), DX; \
	ADDL  Chain_Left(CHAIN), DX; \
	CMPL  DX, Chain_Width(CHAIN); \
	JLT   measure; \
	DECL  RUN; \
measure:

// func accumulateAVX2(args *chainArgs)
TEXT ·accumulateAVX2(SB), NOSPLIT, $192-8
	MOVQ args+0(FP), ARGS
	MOVQ chainArgs_sums(ARGS), SUMS
	MOVQ chainArgs_chains(ARGS), CHAIN
	MOVQ chainArgs_stride(ARGS), STRIDE
	XORL PART, PART

half:
	CHAIN_SETUP
	COUNT_VECTORS
	ONE_CHAIN
	XORQ $HALF, PART
	JNZ  half
	LEAQ -HALF(OUT), SUMS
	ADDQ $Chain__size, CHAIN
	DECQ chainArgs_count(ARGS)
	JNZ  half
	VZEROUPPER
	RET

#define RECIPROCAL VRCPPS

// func accumulateGappedAVX2(args *gappedArgs)
TEXT ·accumulateGappedAVX2(SB), $768-8
	MOVQ args+0(FP), ARGS
	MOVQ gappedArgs_sums(ARGS), SUMS
	MOVQ gappedArgs_chains(ARGS), CHAIN
	MOVQ gappedArgs_stride(ARGS), STRIDE
	XORL PART, PART

half:
	GAPPED_SETUP
	COUNT_VECTORS
	ONE_GAPPED_CHAIN
	XORQ $HALF, PART
	JNZ  half
	LEAQ -HALF(OUT), SUMS
	ADDQ $Chain__size, CHAIN
	DECQ gappedArgs_count(ARGS)
	JNZ  half
	VZEROUPPER
	RET

#define INSIDE Y5

#define NOTE_INSIDE(height) VCMPPS $GT, ZERO, height, INSIDE

#define MARK(squares, hinges) \
	VCMPPS    $NOT_LT, LINE, squares, squares; \
	VCMPPS    $NOT_LT, FALL, hinges, hinges; \
	VORPS     hinges, squares, squares; \
	VANDPS    INSIDE, squares, squares; \
	VMOVMSKPS squares, DX; \
	MOVB      DX, (MASKS)(AT*2)

// func exceedAVX2(args *exceedArgs)
TEXT ·exceedAVX2(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	EXCEED_SETUP
	XORL PART, PART

half:
	MARK_CHAIN
	INCQ MASKS // to the masks' high bytes
	XORQ $HALF, PART
	JNZ  half
	SUBQ $2, MASKS
	NEXT_CHAIN_TO_MARK(half)
	VZEROUPPER
	RET

// MOVING takes 1 from each 16-bit count whose second difference is beyond ±2.
#define MOVING(offset, counts) \
	VMOVDQU  (offset+4)(R8), Y2; \
	VPADDW   Y2, Y2, Y2; \
	VPSUBW   (offset)(R8), Y2, Y2; \
	VPSUBW   (offset+8)(R8), Y2, Y2; \
	VPADDW   Y15, Y2, Y2; \
	VPCMPGTW Y14, Y2, Y2; \
	VPADDW   Y2, counts, counts

#define ADD_TIES(offset, counts) \
	VPMADDWD    Y13, counts, counts; \
	VPADDD      Y12, counts, counts; \
	VCVTDQ2PS   counts, counts; \
	VFMADD213PS (Sums_Squares+offset)(SUMS), Y11, counts; \
	VMOVUPS     counts, (Sums_Squares+offset)(SUMS)

// func countTiesAVX2(sums *Sums, count int, values *Pair, stride, pairs int, series int32, each float32)
TEXT ·countTiesAVX2(SB), NOSPLIT, $0-48
	MOVQ         sums+0(FP), SUMS
	MOVQ         count+8(FP), CX
	MOVQ         values+16(FP), SI
	MOVQ         stride+24(FP), STRIDE
	VBROADCASTSS each+44(FP), Y11
	MOVL         series+40(FP), AX
	SPLAT(AX, X12, Y12)
	SPLAT($0x00010001, X13, Y13)
	SPLAT($0x80048004, X14, Y14) // −32768 + 4
	SPLAT($0x80028002, X15, Y15) // takes −2 to −32768

vector:
	VPXOR Y0, Y0, Y0
	VPXOR Y1, Y1, Y1
	MOVQ  SI, R8
	MOVQ  pairs+32(FP), AX

pair:
	MOVING(0, Y0)
	MOVING(HALF, Y1)
	ADDQ STRIDE, R8
	DECQ AX
	JNZ  pair
	ADD_TIES(0, Y0)
	ADD_TIES(HALF, Y1)
	ADDQ $(4*const_Lanes), SI
	ADDQ $Sums__size, SUMS
	DECQ CX
	JNZ  vector
	VZEROUPPER
	RET
