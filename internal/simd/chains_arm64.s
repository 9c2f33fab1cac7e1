//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "../../kernels/neon_arm64.h"
#include "chains_arm64.h"

// Accumulate has four of each of these, from the register given:
//
//   V0  squares    V8   a group's squares in the low two lanes, series by series    V16  knees
//   V4  hinges     V12  the same in the high two
//
// V20 is τ and V21 its step, V22 the line, V23 its fall and then its step, and V24 a cell.

#define POOLED R22

// FRACTION leaves −k/Width, in 15 bits, in both halves of each lane. V22 is −32768/Width.
#define FRACTION(k, v, V) FMUL_4S(22, k, v); FCVTNS_4S(v, v); VTRN1 V.H8, V.H8, V.H8
#define NEXT_KNEE(v) NEXT_HEIGHT(v); FMUL_4S(22, v, v); FCVTZS_4S(v, v)

#define EACH_1(DO) DO(0, V0, F0, 4, V4, F4, 8, V8, V12, 16, V16)
#define EACH_2(DO) EACH_1(DO); DO(1, V1, F1, 5, V5, F5, 9, V9, V13, 17, V17)
#define EACH_3(DO) EACH_2(DO); DO(2, V2, F2, 6, V6, F6, 10, V10, V14, 18, V18)
#define EACH_4(DO) EACH_3(DO); DO(3, V3, F3, 7, V7, F7, 11, V11, V15, 19, V19)

#define CLEAR(s, S, FS, h, H, FH, q, LOW, HIGH, k, KNEE) ZERO(S); ZERO(H)
#define OPEN_GROUP(s, S, FS, h, H, FH, q, LOW, HIGH, k, KNEE) ZERO(LOW); ZERO(HIGH)

#define CLOSE_GROUP(s, S, FS, h, H, FH, q, LOW, HIGH, k, KNEE) \
	VADDP HIGH.S4, LOW.S4, LOW.S4; \
	VADD  KNEE.S4, LOW.S4, LOW.S4; \
	SCVTF_4S(q, q); \
	FADD_4S(q, s, s); \
	FMAX_4S(25, q, q); \
	VFMLA LOW.S4, LOW.S4, H.S4

// RESCALE puts the knees back into the squares.
#define RESCALE(s, S, FS, h, H, FH, q, LOW, HIGH, k, KNEE) \
	SCVTF_4S(k, q); \
	VFMLS V28.S4, LOW.S4, S.S4; \
	FMUL_4S(26, s, s); \
	FMUL_4S(27, h, h)

#define ADD_OLD(s, S, FS, h, H, FH, q, LOW, HIGH, k, KNEE) ADD_OLD_SUMS(s, h)
#define STORE(s, S, FS, h, H, FH, q, LOW, HIGH, k, KNEE) STORE_SUMS(s, FS, FH)

#define MEASURE(offset, low, high) \
	FMOVQ (offset)(RUN_CELLS), F24; \
	VSUB  V24.H8, V22.H8, V24.H8; \
	SMLAL_4S(24, 24, low); \
	SMLAL2_4S(24, 24, high)

#define MEASURE_NEXT(offset, low, high) VADD V23.H8, V22.H8, V22.H8; MEASURE(offset, low, high)
#define MEASURE_1(apart) MEASURE(0, 8, 12)
#define MEASURE_2(apart) MEASURE_1(apart); SQRDMULH_8H(21, 23, 23); MEASURE_NEXT(apart, 9, 13)
#define MEASURE_3(apart) MEASURE_2(apart); MEASURE_NEXT(2*apart, 10, 14)
#define MEASURE_4(apart) MEASURE_3(apart); MEASURE_NEXT(3*apart, 11, 15)

#define KEEP_LARGEST(s, S, FS, h, H, FH, q, LOW, HIGH, k, KNEE) \
	VADDP HIGH.S4, LOW.S4, LOW.S4; \
	SCVTF_4S(q, q); \
	FMUL_4S(26, q, q); \
	FMAX_4S(q, s, s)

// REPEAT does every repeat of a chain whose vectors are so many bytes apart. FETCH reads
// the ends of a line.
#define REPEAT(repeat, again, pooled, group, pair, store, FETCH, EACH, MEASURE_ALL, apart) \
repeat: \
	EACH(CLEAR); \
again: \
	FIRST_RUN(chainArgs_size); \
group: \
	NEXT_GROUP(chainArgs_groupSize); \
	EACH(OPEN_GROUP); \
pair: \
	FETCH (RUN_START)(STRIDE), [V22.S4]; \
	FETCH (RUN_END)(STRIDE), [V23.S4]; \
	VSUB  V23.H8, V22.H8, V23.H8; \
	SQRDMULH_8H(20, 23, 24); \
	VADD  V24.H8, V22.H8, V22.H8; \
	MEASURE_ALL(apart); \
	ADD   STRIDE, RUN_CELLS; \
	SUB   STRIDE, IN_GROUP; \
	CBNZ  IN_GROUP, pair; \
	CBNZ  POOLED, pooled; \
	EACH(CLOSE_GROUP); \
	CBNZ  LEFT, group; \
	EACH(RESCALE); \
	MOVBU chainArgs_add(ARGS), SCRATCH; \
	CBZ   SCRATCH, store; \
	EACH(ADD_OLD); \
store: \
	EACH(STORE); \
	NEXT_REPEAT(repeat); \
pooled: \
	EACH(KEEP_LARGEST); \
	MOVE_ON; \
	SUB   $1, POOLED; \
	CBNZ  POOLED, again; \
	B     store

// func accumulateNEON(args *chainArgs)
TEXT ·accumulateNEON(SB), NOSPLIT, $0-8
	MOVD args+0(FP), ARGS
	MOVD chainArgs_sums(ARGS), SUMS
	MOVD chainArgs_chains(ARGS), CHAIN
	MOVD chainArgs_count(ARGS), CHAINS
	MOVD chainArgs_stride(ARGS), STRIDE
	MOVD $0, PART
	ZERO(V25)
	SPLAT(chainArgs_unit2(ARGS), V26)
	SPLAT(chainArgs_unit4(ARGS), V27)

quarter:
	PLACES
	SPLAT($0xC7000000, V22)
	FMUL_4S(29, 22, 22)
	FRACTION(30, 20, V20)
	FRACTION(31, 21, V21)
	SPLAT(chainArgs_knee(ARGS), V22)
	NEXT_KNEE(16)
	NEXT_KNEE(17)
	NEXT_KNEE(18)
	NEXT_KNEE(19)
	SPLAT(chainArgs_groups(ARGS), V28)
	COLUMNS(chainArgs_values)
	MOVW Chain_Pooled(CHAIN), POOLED
	MOVW Chain_Spacing(CHAIN), SCRATCH
	CBZ  SCRATCH, sliding
	PICK(split2, split3, split4)
	REPEAT(split1, splitAgain1, splitPooled1, splitGroup1, splitPair1, splitStore1, VLD1R.P, EACH_1, MEASURE_1, 4*const_Lanes)
	REPEAT(split2, splitAgain2, splitPooled2, splitGroup2, splitPair2, splitStore2, VLD1R.P, EACH_2, MEASURE_2, 4*const_Lanes)
	REPEAT(split3, splitAgain3, splitPooled3, splitGroup3, splitPair3, splitStore3, VLD1R.P, EACH_3, MEASURE_3, 4*const_Lanes)
	REPEAT(split4, splitAgain4, splitPooled4, splitGroup4, splitPair4, splitStore4, VLD1R.P, EACH_4, MEASURE_4, 4*const_Lanes)

sliding:
	ADD PART, START
	ADD PART, END
	PICK(slide2, slide3, slide4)
	REPEAT(slide1, slideAgain1, slidePooled1, slideGroup1, slidePair1, slideStore1, VLD1.P, EACH_1, MEASURE_1, 4)
	REPEAT(slide2, slideAgain2, slidePooled2, slideGroup2, slidePair2, slideStore2, VLD1.P, EACH_2, MEASURE_2, 4)
	REPEAT(slide3, slideAgain3, slidePooled3, slideGroup3, slidePair3, slideStore3, VLD1.P, EACH_3, MEASURE_3, 4)
	REPEAT(slide4, slideAgain4, slidePooled4, slideGroup4, slidePair4, slideStore4, VLD1.P, EACH_4, MEASURE_4, 4)

done:
	NEXT_QUARTER(quarter)
	SUB  $1, CHAINS
	CBNZ CHAINS, quarter
	RET

#define BOUNDS R8
#define MASKS R9
#define VECTOR R10
#define AT R11 // the index of a mask, and of its sums
#define MARGIN R12
#define MARKED R13
#define MASK R14

// ERROR leaves in V22 one of a vector's errors, plus its margins.
#define ERROR(errors, margins) \
	ADD  VECTOR<<2, BOUNDS, SCRATCH; \
	SPLAT(errors(SCRATCH), V22); \
	MOVD margins(ARGS), SCRATCH; \
	ADD  MARGIN, SCRATCH; \
	VLD1 (SCRATCH), [V23.S4]; \
	FADD_4S(23, 22, 22)

// func exceedNEON(args *exceedArgs)
TEXT ·exceedNEON(SB), NOSPLIT, $0-8
	MOVD args+0(FP), ARGS
	MOVD exceedArgs_masks(ARGS), MASKS
	MOVD exceedArgs_sums(ARGS), SUMS
	MOVD exceedArgs_chains(ARGS), CHAIN
	MOVD exceedArgs_count(ARGS), CHAINS
	MOVD exceedArgs_bounds(ARGS), BOUNDS
	MOVD $0, PART
	ZERO(V25)
	SPLAT(Bounds_Norm(BOUNDS), V16)
	SPLAT(Bounds_Hinge(BOUNDS), V17)
	SPLAT(Bounds_HingeCost(BOUNDS), V18)

quarter:
	PLACES
	MOVD $0x200000001, SCRATCH // the bits of the quarter's first two lanes
	LSR  $2, PART, MASK
	LSL  MASK, SCRATCH
	VMOV SCRATCH, V19.D[0]
	LSL  $2, SCRATCH
	VMOV SCRATCH, V19.D[1]
	MOVW Chain_Margin(CHAIN), MARGIN
	ADD  MARGIN<<2, PART, MARGIN
	MOVW Chain_Marked(CHAIN), MARKED
	MOVD $0, VECTOR

vector:
	// V0 and V1 become the two limits, and V2 the bits of the lanes that are not padding.
	NEXT_HEIGHT(1)
	FCMGT_4S(25, 1, 2)
	VAND  V19.B16, V2.B16, V2.B16
	FSQRT_4S(1, 0)
	FMUL_4S(16, 0, 0)
	ERROR(Bounds_NormErrors, exceedArgs_norms)
	FSUB_4S(22, 0, 0)
	FMAX_4S(25, 0, 0)
	FMUL_4S(0, 0, 0)
	FMUL_4S(17, 1, 1)
	ERROR(Bounds_HingeErrors, exceedArgs_hinges)
	FMUL_4S(22, 22, 22)
	VFMLS V18.S4, V22.S4, V1.S4
	FMAX_4S(25, 1, 1)
	FMUL_4S(1, 1, 1)
	MOVD  VECTOR, AT
	MOVW  Chain_Repeats(CHAIN), REPEATS

repeat:
	ADD   AT<<7, SUMS, SCRATCH
	ADD   PART, SCRATCH
	FMOVQ Sums_Squares(SCRATCH), F22
	FMOVQ Sums_Hinges(SCRATCH), F23
	FMAX_4S(25, 22, 22)
	FCMGT_4S(22, 0, 22)
	FCMGT_4S(23, 1, 23)
	VAND  V23.B16, V22.B16, V22.B16
	VAND  V2.B16, V22.B16, V22.B16
	VEOR  V2.B16, V22.B16, V22.B16
	VADDV V22.S4, V22
	VMOV  V22.S[0], MASK
	ORR   MASK, MARKED
	MOVHU (MASKS)(AT<<1), SCRATCH
	ORR   MASK, SCRATCH
	MOVH  SCRATCH, (MASKS)(AT<<1)
	ADD   VECTORS, AT
	SUB   $1, REPEATS
	CBNZ  REPEATS, repeat

	ADD  $(4*const_Lanes), MARGIN
	ADD  $1, VECTOR
	CMP  VECTORS, VECTOR
	BLT  vector
	MOVW MARKED, Chain_Marked(CHAIN)
	NEXT_QUARTER(quarter)
	ADD  SCRATCH<<1, MASKS
	SUB  $1, CHAINS
	CBNZ CHAINS, quarter
	RET

// func countTiesNEON(sums *Sums, count int, values *Pair, stride, pairs int, series int32, each float32)
TEXT ·countTiesNEON(SB), NOSPLIT, $0-48
	MOVD sums+0(FP), SUMS
	MOVD count+8(FP), VECTORS
	MOVD values+16(FP), CELLS
	MOVD stride+24(FP), STRIDE
	MOVW series+40(FP), R0
	VDUP R0, V16.S4
	MOVW each+44(FP), R0
	VDUP R0, V17.S4
	SPLAT($0x80048004, V18) // −32768 + 4
	SPLAT($0x80028002, V19) // takes −2 to −32768
	MOVD $0, PART

quarter:
	ZERO(V0)
	MOVD CELLS, RUN_CELLS
	MOVD pairs+32(FP), LEFT

pair:
	// Each 16-bit count loses 1 if its second difference is beyond ±2.
	FMOVQ (RUN_CELLS), F1
	FMOVQ 4(RUN_CELLS), F2
	FMOVQ 8(RUN_CELLS), F3
	VADD  V2.H8, V2.H8, V2.H8
	VSUB  V1.H8, V2.H8, V2.H8
	VSUB  V3.H8, V2.H8, V2.H8
	VADD  V19.H8, V2.H8, V2.H8
	CMGT_8H(18, 2, 2)
	VADD  V2.H8, V0.H8, V0.H8
	ADD   STRIDE, RUN_CELLS
	SUB   $1, LEFT
	CBNZ  LEFT, pair

	SADDLP_4S(0, 0)
	VADD  V16.S4, V0.S4, V0.S4
	SCVTF_4S(0, 0)
	ADD   PART, SUMS, OUT
	FMOVQ Sums_Squares(OUT), F1
	VFMLA V17.S4, V0.S4, V1.S4
	FMOVQ F1, Sums_Squares(OUT)
	ADD   $QUARTER, CELLS
	ADD   $QUARTER, PART
	ANDS  $(4*const_Lanes-1), PART
	BNE   quarter
	ADD   $Sums__size, SUMS
	SUB   $1, VECTORS
	CBNZ  VECTORS, quarter
	RET
