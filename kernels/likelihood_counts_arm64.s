//go:build !purego

// CountDeviates for NEON. Comments use the names of the Go loop.

#include "textflag.h"
#include "go_asm.h"
#include "neon_arm64.h"
#include "likelihood_counts_arm64.h"

// func countDeviatesNEON(args *countArgs)
TEXT ·countDeviatesNEON(SB), NOSPLIT, $0-8
	MOVD args+0(FP), ARGS
	LOAD_ARGUMENTS // Least, floor, cubic, skew cubic, Reach, ⅙, 2⁻³², 1

loop:
	CBZ START_COUNT, counted
	SIDES(START_COUNT, SPLIT_COUNT, END_COUNT, 2, 3)

counted:
	SIDES(START, SPLIT, END, 0, 1)
	VLD1.P 8(KEYS), [V4.S2]
	MUL_4S(23, 4, 4)
	SXTL_2D(4, 4)
	SCVTF_2D(4, 4)
	FMUL_2D(30, 4, 4)          // jitter
	FADD_2D(2, 3, 5)           // n
	FMUL_2D(3, 0, 6)
	VFMLS  V2.D2, V1.D2, V6.D2
	VFMLA  V5.D2, V4.D2, V6.D2 // d
	FADD_2D(0, 1, 7)
	FMUL_2D(2, 7, 7)
	FMUL_2D(3, 7, 7)           // v
	FABS_2D(6, 0)
	VFMLA  V24.D2, V5.D2, V0.D2
	FMUL_2D(5, 0, 0)
	FMUL_2D(28, 7, 1)
	FCMGT_2D(0, 1, 9)          // whether the counts are large

	FSQRT_2D(7, 7)
	FDIV_2D(7, 31, 7)          // 1/√v
	FMUL_2D(7, 6, 6)           // x
	FMUL_2D(6, 6, 1)
	FSUB_2D(2, 3, 0)           // b - a
	FABS_2D(0, 4)
	FMUL_2D(27, 4, 4)
	VFMLA  V26.D2, V5.D2, V4.D2
	FMUL_2D(1, 6, 8)
	FABS_2D(8, 8)
	FMUL_2D(8, 4, 4)
	VFMLA  V25.D2, V5.D2, V4.D2
	FMUL_2D(5, 4, 4)
	FMUL_2D(7, 4, 4)           // margin·√v
	FSUB_2D(31, 1, 1)
	FMUL_2D(29, 0, 0)
	FMUL_2D(7, 0, 0)
	VFMLS  V0.D2, V1.D2, V6.D2
	FABS_2D(6, 6)
	VFMLA  V7.D2, V4.D2, V6.D2
	VAND   V9.B16, V6.B16, V6.B16
	VST1.P [V6.D2], 16(DST)
	SUBS   $2, N, N
	BNE    loop
	RET
