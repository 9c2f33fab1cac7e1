//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "../../kernels/neon_arm64.h"

#define ARGS R0
#define AT R1   // in bytes across the row
#define LEFT R2 // series
#define SUMS R3
#define COUNTS R4
#define SRC R5
#define STRIDE R6
#define SRC_STRIDE R7
#define ROWS R8
#define GAPPED R9

#define ACROSS(field, to) MOVD field(ARGS), to; ADD AT, to

// ADD_TERM adds V0 to the sums in V1, and raises the peak in V31.
#define ADD_TERM(MOVE) \
	FADD_2D(0, 1, 1); \
	ADD  STRIDE, SUMS; \
	ADD  SRC_STRIDE, SRC; \
	MOVE F1, (SUMS); \
	FABS_2D(1, 0); \
	FMAXNM_2D(0, 31, 31); \
	SUB  $1, ROWS

// COLUMN takes two series, or one, down the rows. The centres are in V3, the factors in
// V4, the counts in V2, and what a value adds to those in V6.
#define COLUMN(row, gapped, gappedRow, done, MOVE) \
	ACROSS(prefixArgs_centre, SRC); \
	MOVE (SRC), F3; \
	ACROSS(prefixArgs_factor, SRC); \
	MOVE (SRC), F4; \
	ACROSS(prefixArgs_sums, SUMS); \
	ACROSS(prefixArgs_src, SRC); \
	MOVE (SUMS), F1; \
	MOVD prefixArgs_rows(ARGS), ROWS; \
	CBNZ GAPPED, gapped; \
row: \
	MOVE (SRC), F0; \
	FSUB_2D(3, 0, 0); \
	FMUL_2D(4, 0, 0); \
	ADD_TERM(MOVE); \
	CBNZ ROWS, row; \
	B    done; \
gapped: \
	ADD  AT, GAPPED, COUNTS; \
	MOVE (COUNTS), F2; \
	FCMEQ_2D(29, 4, 6); \
	VAND V30.B16, V6.B16, V6.B16; \
	VEOR V30.B16, V6.B16, V6.B16; \
gappedRow: \
	MOVE (SRC), F0; \
	FCMEQ_2D(0, 0, 5); \
	FSUB_2D(3, 0, 0); \
	FMUL_2D(4, 0, 0); \
	VAND V5.B16, V0.B16, V0.B16; \
	VAND V6.B16, V5.B16, V5.B16; \
	FADD_2D(5, 2, 2); \
	ADD  STRIDE, COUNTS; \
	MOVE F2, (COUNTS); \
	ADD_TERM(MOVE); \
	CBNZ ROWS, gappedRow; \
done:

// func prefixSumsNEON(args *prefixArgs) (peak float64)
TEXT ·prefixSumsNEON(SB), NOSPLIT, $0-16
	MOVD args+0(FP), ARGS
	MOVD prefixArgs_stride(ARGS), STRIDE
	MOVD prefixArgs_srcStride(ARGS), SRC_STRIDE
	MOVD prefixArgs_series(ARGS), LEFT
	MOVD prefixArgs_counts(ARGS), GAPPED
	MOVD $0x3FF0000000000000, AT
	VDUP AT, V30.D2
	VEOR V29.B16, V29.B16, V29.B16
	VEOR V31.B16, V31.B16, V31.B16
	MOVD $0, AT

two:
	CMP $2, LEFT
	BLT one
	COLUMN(row, gapped, gappedRow, twoDone, FMOVQ)
	ADD $16, AT
	SUB $2, LEFT
	B   two

one:
	CBZ LEFT, fold
	COLUMN(oneRow, oneGapped, oneGappedRow, oneDone, FMOVD)

fold:
	FMAXP_2D(31, 31, 31)
	FMOVD F31, peak+8(FP)
	RET
