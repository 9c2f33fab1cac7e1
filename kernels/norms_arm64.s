//go:build !purego

// The float32 norm kernels for NEON. Both take one granule of sixteen cells, in
// four registers, through every run.

#include "textflag.h"
#include "go_asm.h"
#include "neon_arm64.h"

#define ARGS R0
#define SUM2 R1
#define SUM8 R2
#define CELLS R3 // the first run's next cells
#define COUNT R4
#define RUN R5
#define FIRST R6
#define LAST R7
#define RUNS R8
#define STRIDE R9
#define LINE_STRIDE R10

// V0-3 hold the cells, V4-7 and V8-11 their lines' ends, V12-15 their places on
// the lines, V16-19 and V20-23 the two sums, and V24-27 their steps. V30 is the
// steps to the next granule, and V31 the fraction of a line in one step.

#define SPLAT32(field, v) \
	MOVWU field(ARGS), R19; \
	VDUP  R19, v.S4

#define ZERO(v) VEOR v.B16, v.B16, v.B16

#define LOAD_LANE_NUMBERS \
	MOVD $·laneNumbers(SB), R19; \
	VLD1 (R19), [V24.S4, V25.S4, V26.S4, V27.S4]

#define ADD_TO_STEPS(v) \
	FADD_4S(v, 24, 24); \
	FADD_4S(v, 25, 25); \
	FADD_4S(v, 26, 26); \
	FADD_4S(v, 27, 27)

#define NORMS_SETUP \
	MOVD normArgs_sum2(ARGS), SUM2; \
	MOVD normArgs_sum8(ARGS), SUM8; \
	MOVD normArgs_values(ARGS), CELLS; \
	MOVD normArgs_count(ARGS), COUNT; \
	MOVD normArgs_stride(ARGS), STRIDE; \
	MOVD normArgs_lineStride(ARGS), LINE_STRIDE; \
	SPLAT32(normArgs_perStep, V31); \
	SPLAT32(normArgs_step, V0); \
	ADD_TO_STEPS(0)

#define BEGIN_GRANULE \
	FMUL_4S(31, 24, 12); \
	FMUL_4S(31, 25, 13); \
	FMUL_4S(31, 26, 14); \
	FMUL_4S(31, 27, 15); \
	ZERO(V16); ZERO(V17); ZERO(V18); ZERO(V19); \
	ZERO(V20); ZERO(V21); ZERO(V22); ZERO(V23); \
	MOVD CELLS, RUN; \
	MOVD normArgs_first(ARGS), FIRST; \
	MOVD normArgs_last(ARGS), LAST; \
	MOVD normArgs_runs(ARGS), RUNS

// CELL accumulates register number y, which is also named as v.
#define CELL(y, v, first, rise, tau, sum2, sum8) \
	FSUB_4S(first, y, y); \
	VFMLS tau.S4, rise.S4, v.S4; \
	FMUL_4S(y, y, y); \
	FADD_4S(y, sum2, sum2); \
	FMUL_4S(y, y, y); \
	VFMLA v.S4, v.S4, sum8.S4

#define FLUSH(sums, a, b, c, d) \
	VLD1   (sums), [V0.S4, V1.S4, V2.S4, V3.S4]; \
	FADD_4S(a, 0, 0); \
	FADD_4S(b, 1, 1); \
	FADD_4S(c, 2, 2); \
	FADD_4S(d, 3, 3); \
	VST1.P [V0.S4, V1.S4, V2.S4, V3.S4], 64(sums)

#define END_GRANULE \
	FLUSH(SUM2, 16, 17, 18, 19); \
	FLUSH(SUM8, 20, 21, 22, 23); \
	ADD_TO_STEPS(30)

// func splitNormsNEON(args *normArgs)
TEXT ·splitNormsNEON(SB), NOSPLIT, $0-8
	MOVD  args+0(FP), ARGS
	LOAD_LANE_NUMBERS
	NORMS_SETUP
	FMOVS $16.0, F30
	VDUP  V30.S[0], V30.S4

granule:
	BEGIN_GRANULE

run:
	VLD1R.P (FIRST)(LINE_STRIDE), [V4.S4]
	VLD1R.P (LAST)(LINE_STRIDE), [V8.S4]
	VLD1.P  (RUN)(STRIDE), [V0.S4, V1.S4, V2.S4, V3.S4]
	FSUB_4S(4, 8, 8)
	CELL(0, V0, 4, V8, V12, 16, V20)
	CELL(1, V1, 4, V8, V13, 17, V21)
	CELL(2, V2, 4, V8, V14, 18, V22)
	CELL(3, V3, 4, V8, V15, 19, V23)
	SUBS    $1, RUNS, RUNS
	BNE     run
	END_GRANULE
	ADD     $64, CELLS, CELLS
	SUBS    $const_Lanes, COUNT, COUNT
	BGT     granule
	RET

// func slideNormsNEON(args *normArgs)
TEXT ·slideNormsNEON(SB), NOSPLIT, $0-8
	MOVD  args+0(FP), ARGS
	ZERO(V24); ZERO(V25); ZERO(V26); ZERO(V27)
	NORMS_SETUP
	FMOVS $1.0, F30
	VDUP  V30.S[0], V30.S4

granule:
	BEGIN_GRANULE

run:
	VLD1.P (FIRST)(LINE_STRIDE), [V4.S4, V5.S4, V6.S4, V7.S4]
	VLD1.P (LAST)(LINE_STRIDE), [V8.S4, V9.S4, V10.S4, V11.S4]
	VLD1.P (RUN)(STRIDE), [V0.S4, V1.S4, V2.S4, V3.S4]
	FSUB_4S(4, 8, 8)
	FSUB_4S(5, 9, 9)
	FSUB_4S(6, 10, 10)
	FSUB_4S(7, 11, 11)
	CELL(0, V0, 4, V8, V12, 16, V20)
	CELL(1, V1, 5, V9, V13, 17, V21)
	CELL(2, V2, 6, V10, V14, 18, V22)
	CELL(3, V3, 7, V11, V15, 19, V23)
	SUBS   $1, RUNS, RUNS
	BNE    run
	END_GRANULE
	ADD    $4, CELLS, CELLS
	SUBS   $1, COUNT, COUNT
	BNE    granule
	RET

// laneBits gives each lane of a granule its bit in a mask.
DATA laneBits<>+0x00(SB)/8, $0x0000000200000001
DATA laneBits<>+0x08(SB)/8, $0x0000000800000004
GLOBL laneBits<>(SB), RODATA|NOPTR, $16

// func exceedingNEON(masks *uint16, sum2, sum8 *float32, granules int, a *Arch) (union int)
#define MASKS R3
#define UNION R5
// QUARTER_MASK adds four lanes' bits to V11, having moved those so far up by four.
// V16 to V20 are the arch's left, right, scale and two limits; V21 is 0.
#define QUARTER_MASK(steps, sum2, sum8) \
	FADD_4S(steps, 16, 8); \
	FSUB_4S(steps, 17, 9); \
	FMUL_4S(18, 9, 9); \
	FMUL_4S(9, 8, 10); \
	FMUL_4S(19, 10, 8); \
	FMUL_4S(10, 10, 9); \
	FMUL_4S(9, 9, 9); \
	FMUL_4S(20, 9, 9); \
	FCMGT_4S(sum2, 8, 8); \
	FCMGT_4S(sum8, 9, 9); \
	FCMGT_4S(21, 10, 10); \
	VAND V8.B16, V9.B16, V8.B16; \
	VBIT V8.B16, V21.B16, V10.B16; \
	VAND V22.B16, V10.B16, V10.B16; \
	VSHL $4, V11.S4, V11.S4; \
	VORR V10.B16, V11.B16, V11.B16
TEXT ·exceedingNEON(SB), NOSPLIT, $0-48
	MOVD masks+0(FP), MASKS
	MOVD sum2+8(FP), SUM2
	MOVD sum8+16(FP), SUM8
	MOVD granules+24(FP), COUNT
	MOVD a+32(FP), ARGS
	SPLAT32(Arch_Left, V16)
	SPLAT32(Arch_Right, V17)
	SPLAT32(Arch_Scale, V18)
	SPLAT32(Arch_Limit2, V19)
	SPLAT32(Arch_Limit8, V20)
	SPLAT32(Arch_GranuleStep, V30)
	SPLAT32(Arch_LaneStep, V31)
	LOAD_LANE_NUMBERS
	FMUL_4S(31, 24, 24)
	FMUL_4S(31, 25, 25)
	FMUL_4S(31, 26, 26)
	FMUL_4S(31, 27, 27)
	ZERO(V21)
	MOVD $laneBits<>(SB), R19
	VLD1 (R19), [V22.S4]
	MOVD ZR, UNION

loop:
	VLD1.P 64(SUM2), [V0.S4, V1.S4, V2.S4, V3.S4]
	VLD1.P 64(SUM8), [V4.S4, V5.S4, V6.S4, V7.S4]
	ZERO(V11)
	QUARTER_MASK(27, 3, 7)
	QUARTER_MASK(26, 2, 6)
	QUARTER_MASK(25, 1, 5)
	QUARTER_MASK(24, 0, 4)
	VADDV  V11.S4, V11
	FMOVS  F11, R19
	MOVH.P R19, 2(MASKS)
	ORR    R19, UNION, UNION
	ADD_TO_STEPS(30)
	SUBS   $1, COUNT, COUNT
	BNE    loop
	MOVD   UNION, union+40(FP)
	RET
