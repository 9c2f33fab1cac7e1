//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "../../kernels/neon_arm64.h"

#define ARGS R0
#define DST R1
#define ROW R2
#define START R3
#define END R4
#define SPLITS R5
#define LEFT R6 // series

#define HINGE(knee, sum) FSUB_2D(knee, 4, 5); FMAX_2D(25, 5, 5); FADD_2D(5, sum, sum)

// ADD_SERIES takes the sums at the split from V4, and those at the ends from V5 and V6.
// τ is in V20, and the inverse of the height in V21.
#define ADD_SERIES \
	FSUB_2D(5, 4, 4); \
	FSUB_2D(5, 6, 6); \
	FMUL_2D(20, 6, 6); \
	FSUB_2D(6, 4, 4); \
	FMUL_2D(4, 4, 4); \
	FMUL_2D(21, 4, 4); \
	FADD_2D(4, 0, 0); \
	HINGE(17, 1); \
	HINGE(18, 2); \
	HINGE(19, 3)

#define SPREAD(field, V) MOVD (field)(ARGS), R7; VDUP R7, V.D2
#define ZERO(V) VEOR V.B16, V.B16, V.B16

// func hingeSumsNEON(args *hingeArgs)
TEXT ·hingeSumsNEON(SB), NOSPLIT, $0-8
	MOVD args+0(FP), ARGS
	MOVD hingeArgs_dst(ARGS), DST
	MOVD hingeArgs_rows(ARGS), ROW
	MOVD hingeArgs_count(ARGS), SPLITS
	MOVD hingeArgs_knees(ARGS), R7
	VLD4R (R7), [V16.D2, V17.D2, V18.D2, V19.D2]
	SPREAD(hingeArgs_left, V22)
	SPREAD(hingeArgs_width, V23)
	MOVD $0x3FF0000000000000, R7
	VDUP R7, V24.D2
	ZERO(V25)

split:
	FDIV_2D(23, 22, 20)
	FSUB_2D(22, 23, 21)
	FMUL_2D(20, 21, 21)
	FDIV_2D(21, 24, 21)
	FADD_2D(24, 22, 22)
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)
	ZERO(V3)
	MOVD hingeArgs_start(ARGS), START
	MOVD hingeArgs_end(ARGS), END
	MOVD hingeArgs_series(ARGS), LEFT
	TBZ  $0, LEFT, two

	// An odd series comes first, beside a lane of zeros.
	FMOVD.P 8(ROW), F4
	FMOVD.P 8(START), F5
	FMOVD.P 8(END), F6
	ADD_SERIES
	SUB     $1, LEFT
	CBZ     LEFT, store

two:
	VLD1.P 16(ROW), [V4.D2]
	VLD1.P 16(START), [V5.D2]
	VLD1.P 16(END), [V6.D2]
	ADD_SERIES
	SUB    $2, LEFT
	CBNZ   LEFT, two

store:
	FADDP_2D(1, 0, 0)
	FADDP_2D(3, 2, 1)
	VST1.P [V0.D2, V1.D2], 32(DST)
	SUB    $1, SPLITS
	CBNZ   SPLITS, split
	RET
