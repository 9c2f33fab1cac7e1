//go:build !purego

// CountTails for NEON. Each inner loop runs until both lanes are done. A lane that
// is left alone has its counts cleared, so it holds nothing up.

#include "textflag.h"
#include "go_asm.h"
#include "neon_arm64.h"
#include "likelihood_counts_arm64.h"

#define RECIPROCAL R12

// ANY leaves R10 nonzero if either lane of v is.
#define ANY(v) \
	VMOV v.D[0], R10; \
	VMOV v.D[1], R11; \
	ORR  R11, R10, R10

// func countTailsNEON(args *countArgs)
TEXT ·countTailsNEON(SB), NOSPLIT, $0-8
	MOVD args+0(FP), ARGS
	LOAD_ARGUMENTS // the two limits, ½, three zeros, 2⁻³², 1
	MOVD $1, R10
	VDUP R10, V22.D2

loop:
	CBZ START_COUNT, counted
	SIDES(START_COUNT, SPLIT_COUNT, END_COUNT, 2, 3)

counted:
	SIDES(START, SPLIT, END, 0, 1)
	VLD1.P 8(KEYS), [V4.S2]
	VLD1   (DST), [V11.D2]
	FCMEQ_2D(27, 11, 10)            // the lanes to fill
	ANY(V10)
	CBZ    R10, next
	MUL_4S(23, 4, 4)
	SXTL_2D(4, 4)
	SCVTF_2D(4, 4)
	FCMGT_2D(3, 2, 5)               // where the sides swap
	FSUB_2D(4, 27, 6)
	VBIT   V5.B16, V6.B16, V4.B16
	FMUL_2D(30, 4, 4)
	FADD_2D(26, 4, 4)               // u
	FADD_2D(0, 1, 6)                // trials
	VBIT   V5.B16, V1.B16, V0.B16   // l
	FMIN_2D(2, 3, 1)                // a
	FMAX_2D(2, 3, 12)               // b
	FCMGT_2D(27, 1, 5)
	VAND   V5.B16, V10.B16, V10.B16
	FCMGT_2D(0, 24, 5)
	VAND   V5.B16, V10.B16, V10.B16
	FCMGT_2D(6, 25, 5)
	VAND   V5.B16, V10.B16, V10.B16
	VAND   V10.B16, V0.B16, V0.B16
	VAND   V10.B16, V6.B16, V6.B16
	FADD_2D(1, 12, 5)
	FDIV_2D(12, 1, 1)               // a/b
	FDIV_2D(5, 12, 12)              // b/(a+b)
	FCVTZS_2D(6, 13)
	VMOV   V31.B16, V7.B16          // mass

square:
	VCMTST V22.D2, V13.D2, V9.D2
	FMUL_2D(12, 7, 5)
	VBIT   V9.B16, V5.B16, V7.B16
	FMUL_2D(12, 12, 12)
	VUSHR  $1, V13.D2, V13.D2
	ANY(V13)
	CBNZ   R10, square

	VMOV V27.B16, V8.B16            // below
	MOVD $·tailReciprocals(SB), RECIPROCAL
	B    more

add:
	VAND    V9.B16, V7.B16, V5.B16
	FADD_2D(5, 8, 8)
	VLD1R.P 8(RECIPROCAL), [V5.D2]
	FMUL_2D(1, 5, 5)
	FMUL_2D(6, 5, 5)
	FMUL_2D(7, 5, 5)
	VBIT    V9.B16, V5.B16, V7.B16
	FSUB_2D(31, 6, 6)
	FSUB_2D(31, 0, 0)

more:
	FCMGT_2D(27, 0, 9)
	ANY(V9)
	CBNZ R10, add

	VFMLA V7.D2, V4.D2, V8.D2
	FADD_2D(8, 8, 8)
	FSUB_2D(31, 8, 8)
	FABS_2D(8, 8)
	FSUB_2D(31, 8, 8)
	FMIN_2D(27, 8, 8)
	VBIT  V10.B16, V8.B16, V11.B16

next:
	VST1.P [V11.D2], 16(DST)
	SUBS   $2, N, N
	BNE    loop
	RET
