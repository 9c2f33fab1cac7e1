//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "../../kernels/neon_arm64.h"
#include "chains_arm64.h"

// AccumulateGapped has four of each of these, from the register given:
//
//   V0  squares    V4  hinges    V8  a group's squares    V12  heights
//
// A series has its first sum in V16, its slope in V17, its first and last counts in V18
// and V19, and a + b in V20. V21 is the knee, V26 is tiny and V27 is 1.

#define RUN_COUNTS R22

#define EACH_1(DO) DO(0, V0, F0, 4, V4, F4, 8, V8, 12)
#define EACH_2(DO) EACH_1(DO); DO(1, V1, F1, 5, V5, F5, 9, V9, 13)
#define EACH_3(DO) EACH_2(DO); DO(2, V2, F2, 6, V6, F6, 10, V10, 14)
#define EACH_4(DO) EACH_3(DO); DO(3, V3, F3, 7, V7, F7, 11, V11, 15)

#define CLEAR(s, S, FS, h, H, FH, q, Q, height) ZERO(S); ZERO(H)
#define OPEN_GROUP(s, S, FS, h, H, FH, q, Q, height) ZERO(Q)

#define CLOSE_GROUP(s, S, FS, h, H, FH, q, Q, height) \
	FADD_4S(q, s, s); \
	FSUB_4S(21, q, q); \
	FMAX_4S(25, q, q); \
	VFMLA Q.S4, Q.S4, H.S4

#define WEIGH(s, S, FS, h, H, FH, q, Q, height) FMUL_4S(height, s, s); FMUL_4S(height, h, h); FMUL_4S(height, h, h)
#define ADD_OLD(s, S, FS, h, H, FH, q, Q, height) ADD_OLD_SUMS(s, h)
#define STORE(s, S, FS, h, H, FH, q, Q, height) STORE_SUMS(s, FS, FH)

#define CELL(offset, q) \
	FMOVQ (offset)(RUN_COUNTS), F22; \
	FMOVQ (offset)(RUN_CELLS), F24; \
	FSUB_4S(22, 19, 23); \
	FSUB_4S(18, 22, 22); \
	FSUB_4S(16, 24, 24); \
	VFMLS V22.S4, V17.S4, V24.S4; \
	FMUL_4S(22, 23, 23); \
	FADD_4S(26, 23, 23); \
	FMUL_4S(20, 24, 22); \
	FMUL_4S(22, 24, 24); \
	FADD_4S(26, 24, 24); \
	FDIV_4S(23, 24, 24); \
	FADD_4S(24, q, q)

#define CELLS_1(apart) CELL(0, 8)
#define CELLS_2(apart) CELLS_1(apart); CELL(apart, 9)
#define CELLS_3(apart) CELLS_2(apart); CELL(2*apart, 10)
#define CELLS_4(apart) CELLS_3(apart); CELL(3*apart, 11)

#define REPEAT(repeat, group, series, store, FETCH, EACH, ALL_CELLS, apart) \
repeat: \
	EACH(CLEAR); \
	FIRST_RUN(gappedArgs_size); \
group: \
	NEXT_GROUP(gappedArgs_groupSize); \
	EACH(OPEN_GROUP); \
series: \
	FETCH (RUN_START)(STRIDE), [V16.S4]; \
	FETCH (RUN_START)(STRIDE), [V18.S4]; \
	FETCH (RUN_END)(STRIDE), [V17.S4]; \
	FETCH (RUN_END)(STRIDE), [V19.S4]; \
	FSUB_4S(18, 19, 20); \
	FMAX_4S(27, 20, 20); \
	FSUB_4S(16, 17, 17); \
	FDIV_4S(20, 17, 17); \
	ADD   STRIDE, RUN_CELLS, RUN_COUNTS; \
	ALL_CELLS(apart); \
	ADD   STRIDE<<1, RUN_CELLS; \
	SUB   STRIDE<<1, IN_GROUP; \
	CBNZ  IN_GROUP, series; \
	EACH(CLOSE_GROUP); \
	CBNZ  LEFT, group; \
	EACH(WEIGH); \
	MOVBU gappedArgs_add(ARGS), SCRATCH; \
	CBZ   SCRATCH, store; \
	EACH(ADD_OLD); \
store: \
	EACH(STORE); \
	NEXT_REPEAT(repeat)

#define NEXT_BOOSTED_HEIGHT(v) NEXT_HEIGHT(v); FMUL_4S(22, v, v)

// func accumulateGappedNEON(args *gappedArgs)
TEXT ·accumulateGappedNEON(SB), NOSPLIT, $0-8
	MOVD args+0(FP), ARGS
	MOVD gappedArgs_sums(ARGS), SUMS
	MOVD gappedArgs_chains(ARGS), CHAIN
	MOVD gappedArgs_count(ARGS), CHAINS
	MOVD gappedArgs_stride(ARGS), STRIDE
	MOVD $0, PART
	ZERO(V25)
	SPLAT(gappedArgs_knee(ARGS), V21)
	SPLAT(gappedArgs_tiny(ARGS), V26)
	SPLAT($0x3F800000, V27)

quarter:
	PLACES
	SPLAT(gappedArgs_boost(ARGS), V22)
	NEXT_BOOSTED_HEIGHT(12)
	NEXT_BOOSTED_HEIGHT(13)
	NEXT_BOOSTED_HEIGHT(14)
	NEXT_BOOSTED_HEIGHT(15)
	COLUMNS(gappedArgs_values)
	MOVW Chain_Spacing(CHAIN), SCRATCH
	CBZ  SCRATCH, sliding
	PICK(split2, split3, split4)
	REPEAT(split1, splitGroup1, splitSeries1, splitStore1, VLD1R.P, EACH_1, CELLS_1, 4*const_Lanes)
	REPEAT(split2, splitGroup2, splitSeries2, splitStore2, VLD1R.P, EACH_2, CELLS_2, 4*const_Lanes)
	REPEAT(split3, splitGroup3, splitSeries3, splitStore3, VLD1R.P, EACH_3, CELLS_3, 4*const_Lanes)
	REPEAT(split4, splitGroup4, splitSeries4, splitStore4, VLD1R.P, EACH_4, CELLS_4, 4*const_Lanes)

sliding:
	ADD PART, START
	ADD PART, END
	PICK(slide2, slide3, slide4)
	REPEAT(slide1, slideGroup1, slideSeries1, slideStore1, VLD1.P, EACH_1, CELLS_1, 4)
	REPEAT(slide2, slideGroup2, slideSeries2, slideStore2, VLD1.P, EACH_2, CELLS_2, 4)
	REPEAT(slide3, slideGroup3, slideSeries3, slideStore3, VLD1.P, EACH_3, CELLS_3, 4)
	REPEAT(slide4, slideGroup4, slideSeries4, slideStore4, VLD1.P, EACH_4, CELLS_4, 4)

done:
	NEXT_QUARTER(quarter)
	SUB  $1, CHAINS
	CBNZ CHAINS, quarter
	RET
