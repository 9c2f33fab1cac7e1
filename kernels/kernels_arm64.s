//go:build !purego

// The float64 kernels for NEON. None fuses a multiply with an add, so that every
// set rounds alike. The Go functions of the same names give the loops. Numbers
// in the macros of neon_arm64.h are vector registers.

#include "textflag.h"
#include "go_asm.h"
#include "neon_arm64.h"

#define DST R0
#define SRC R1
#define N R2

#define ZERO(v) VEOR v.B16, v.B16, v.B16

// SPLAT fills both lanes of v with a float64 argument. It uses R19.
#define SPLAT(argument, v) \
	MOVD argument, R19; \
	VDUP R19, v.D2

// func prefixSumsNEON(dst *float64, dstStride int, src *float64, srcStride, rows, columns int, centre, factor *float64) (peak float64)
#define ROWS R3
#define DST_STRIDE R4
#define SRC_STRIDE R5
#define PREVIOUS R6
#define NEXT R7
#define VALUE R8
#define CENTRE R9
#define FACTOR R10
#define EXTEND_SUMS \
	FSUB_2D(1, 0, 0); \
	FMUL_2D(2, 0, 0); \
	FADD_2D(3, 0, 0); \
	FABS_2D(0, 1); \
	FMAX_2D(1, 31, 31)
TEXT ·prefixSumsNEON(SB), NOSPLIT, $0-72
	MOVD dst+0(FP), DST
	MOVD dstStride+8(FP), DST_STRIDE
	MOVD src+16(FP), SRC
	MOVD srcStride+24(FP), SRC_STRIDE
	MOVD rows+32(FP), ROWS
	ZERO(V31) // peak

row:
	MOVD columns+40(FP), N
	MOVD centre+48(FP), CENTRE
	MOVD factor+56(FP), FACTOR
	MOVD DST, PREVIOUS
	ADD  DST_STRIDE<<3, DST, DST
	MOVD DST, NEXT
	MOVD SRC, VALUE
	B    more

pair:
	VLD1.P 16(VALUE), [V0.D2]
	VLD1.P 16(CENTRE), [V1.D2]
	VLD1.P 16(FACTOR), [V2.D2]
	VLD1.P 16(PREVIOUS), [V3.D2]
	EXTEND_SUMS
	VST1.P [V0.D2], 16(NEXT)

more:
	SUBS $2, N, N
	BGE  pair
	TBZ  $0, N, next

	// An odd column: a scalar load leaves the upper lane 0.
	FMOVD (VALUE), F0
	FMOVD (CENTRE), F1
	FMOVD (FACTOR), F2
	FMOVD (PREVIOUS), F3
	EXTEND_SUMS
	FMOVD F0, (NEXT)

next:
	ADD   SRC_STRIDE<<3, SRC, SRC
	SUBS  $1, ROWS, ROWS
	BNE   row
	FMAXP_2D(31, 31, 31)
	FMOVD F31, peak+64(FP)
	RET

// func cusumsNEON(dst, start, split, end *float64, n int, tau, weight float64)
#define START R3
#define SPLIT R4
#define END R5
#define CUSUM(start, split, end) \
	FSUB_2D(start, split, split); \
	FSUB_2D(start, end, end); \
	FMUL_2D(30, end, end); \
	FSUB_2D(end, split, split); \
	FMUL_2D(31, split, split)
TEXT ·cusumsNEON(SB), NOSPLIT, $0-56
	MOVD dst+0(FP), DST
	MOVD start+8(FP), START
	MOVD split+16(FP), SPLIT
	MOVD end+24(FP), END
	MOVD n+32(FP), N
	SPLAT(tau+40(FP), V30)
	SPLAT(weight+48(FP), V31)

loop:
	VLD1.P 64(START), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1.P 64(SPLIT), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1.P 64(END), [V8.D2, V9.D2, V10.D2, V11.D2]
	CUSUM(0, 4, 8)
	CUSUM(1, 5, 9)
	CUSUM(2, 6, 10)
	CUSUM(3, 7, 11)
	VST1.P [V4.D2, V5.D2, V6.D2, V7.D2], 64(DST)
	SUBS   $8, N, N
	BNE    loop
	RET

// func gappedCusumsNEON(dst *float64, rows *[6]*float64, n int) (twoSided float64)
#define START_COUNT R6
#define SPLIT_COUNT R7
#define END_COUNT R8
TEXT ·gappedCusumsNEON(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), DST
	MOVD rows+8(FP), SRC
	MOVD n+16(FP), N
	LDP  0(SRC), (START, SPLIT)
	LDP  16(SRC), (END, START_COUNT)
	LDP  32(SRC), (SPLIT_COUNT, END_COUNT)
	SPLAT($0x3FF0000000000000, V30) // 1
	ZERO(V31)

loop:
	VLD1.P 16(START_COUNT), [V0.D2]
	VLD1.P 16(SPLIT_COUNT), [V1.D2]
	VLD1.P 16(END_COUNT), [V2.D2]
	VLD1.P 16(START), [V3.D2]
	VLD1.P 16(SPLIT), [V4.D2]
	VLD1.P 16(END), [V5.D2]
	FSUB_2D(0, 1, 0) // left
	FSUB_2D(1, 2, 1) // right
	FSUB_2D(3, 4, 3)
	FSUB_2D(4, 5, 4)
	FMUL_2D(1, 3, 3)
	FMUL_2D(0, 4, 4)
	FSUB_2D(3, 4, 4) // contrast
	FADD_2D(1, 0, 2)
	FMUL_2D(1, 0, 0)
	FMUL_2D(2, 0, 0) // size
	FMIN_2D(30, 0, 1)
	FADD_2D(1, 31, 31)
	FMAX_2D(30, 0, 0)
	FSQRT_2D(0, 0)
	FDIV_2D(0, 4, 4)
	VST1.P [V4.D2], 16(DST)
	SUBS   $2, N, N
	BNE    loop
	FADDP_2D(31, 31, 31)
	FMOVD  F31, twoSided+24(FP)
	RET

// PACK appends the lanes of values that V16 selects to DST: it swaps the pair
// unless the first is wanted, and stores both. It spoils V16 to V18.
#define PACK(values) \
	VEXT  $8, values.B16, values.B16, V17.B16; \
	VDUP  V16.D[0], V18.D2; \
	VBIT  V18.B16, values.B16, V17.B16; \
	VST1  [V17.D2], (DST); \
	VADDP V16.D2, V16.D2, V16.D2; \
	FMOVD F16, R19; \
	SUB   R19<<3, DST, DST

// KEPT_SINCE turns DST into a count of the values packed since the given start.
#define KEPT_SINCE(start) \
	MOVD start, R19; \
	SUB  R19, DST, DST; \
	LSR  $3, DST, DST

// func squaresAboveNEON(dst, x *float64, n int, cut float64) (sum float64, kept int)
#define SQUARE(x, sum) \
	FMUL_2D(x, x, x); \
	FADD_2D(x, sum, sum); \
	FCMGT_2D(31, x, 16)
TEXT ·squaresAboveNEON(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), DST
	MOVD x+8(FP), SRC
	MOVD n+16(FP), N
	SPLAT(cut+24(FP), V31)
	ZERO(V4)
	ZERO(V5)
	ZERO(V6)
	ZERO(V7)

loop:
	VLD1.P 64(SRC), [V0.D2, V1.D2, V2.D2, V3.D2]
	SQUARE(0, 4)
	PACK(V0)
	SQUARE(1, 5)
	PACK(V1)
	SQUARE(2, 6)
	PACK(V2)
	SQUARE(3, 7)
	PACK(V3)
	SUBS   $8, N, N
	BNE    loop
	FADD_2D(6, 4, 4)
	FADD_2D(7, 5, 5)
	FADD_2D(5, 4, 4)
	FADDP_2D(4, 4, 4)
	FMOVD  F4, sum+32(FP)
	KEPT_SINCE(dst+0(FP))
	MOVD   DST, kept+40(FP)
	RET

// func thresholdSumsNEON(dst *[8]float64, x *float64, n int, t *Thresholds) (peak float64)
#define ADD_IF_ABOVE(cut, centre, sum) \
	FCMGT_2D(cut, 0, 1); \
	FSUB_2D(centre, 0, 2); \
	VAND V1.B16, V2.B16, V2.B16; \
	FADD_2D(2, sum, sum)
TEXT ·thresholdSumsNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), DST
	MOVD x+8(FP), SRC
	MOVD n+16(FP), N
	MOVD t+24(FP), R3
	ADD  $Thresholds_Centre, R3, R4
	ADD  $Thresholds_Cut, R3, R3
	VLD1 (DST), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1 (R3), [V8.D2, V9.D2, V10.D2, V11.D2]
	VLD1 (R4), [V12.D2, V13.D2, V14.D2, V15.D2]
	ZERO(V31)

loop:
	VLD1R.P 8(SRC), [V0.D2]
	FMAX_2D(0, 31, 31)
	ADD_IF_ABOVE(8, 12, 4)
	ADD_IF_ABOVE(9, 13, 5)
	ADD_IF_ABOVE(10, 14, 6)
	ADD_IF_ABOVE(11, 15, 7)
	SUBS    $1, N, N
	BNE     loop
	VST1    [V4.D2, V5.D2, V6.D2, V7.D2], (DST)
	FMOVD   F31, peak+32(FP)
	RET

// func differencesNEON(dst, x *float64, n int, centre float64, clearBits uint64) (total float64)
#define DIFFERENCE(this, next, total) \
	FSUB_2D(this, next, this); \
	FSUB_2D(30, this, this); \
	FABS_2D(this, next); \
	FADD_2D(next, total, total)
TEXT ·differencesNEON(SB), NOSPLIT, $0-48
	MOVD dst+0(FP), DST
	MOVD x+8(FP), SRC
	MOVD n+16(FP), N
	SPLAT(centre+24(FP), V30)
	MOVD clearBits+32(FP), R3
	MVN  R3, R3
	VDUP R3, V31.D2
	ADD  $8, SRC, R3
	ZERO(V4)
	ZERO(V5)

loop:
	VLD1.P 32(SRC), [V0.D2, V1.D2]
	VLD1.P 32(R3), [V2.D2, V3.D2]
	DIFFERENCE(0, 2, 4)
	DIFFERENCE(1, 3, 5)
	VAND   V31.B16, V0.B16, V0.B16
	VAND   V31.B16, V1.B16, V1.B16
	VST1.P [V0.D2, V1.D2], 32(DST)
	SUBS   $4, N, N
	BNE    loop
	FADD_2D(5, 4, 4)
	FADDP_2D(4, 4, 4)
	FMOVD  F4, total+40(FP)
	RET

// func filterNEON(dst, x *float64, n int, low, high float64) (below, kept int)
#define BRACKET(x) \
	FCMGE_2D(30, x, 2); \
	FCMGE_2D(x, 31, 16); \
	VADD V2.D2, V4.D2, V4.D2; \
	VAND V2.B16, V16.B16, V16.B16
TEXT ·filterNEON(SB), NOSPLIT, $0-56
	MOVD dst+0(FP), DST
	MOVD x+8(FP), SRC
	MOVD n+16(FP), N
	SPLAT(low+24(FP), V30)
	SPLAT(high+32(FP), V31)
	FMOVD N, F4 // less those at or above low, as a true mask is -1

loop:
	VLD1.P 32(SRC), [V0.D2, V1.D2]
	BRACKET(0)
	PACK(V0)
	BRACKET(1)
	PACK(V1)
	SUBS   $4, N, N
	BNE    loop
	VADDP  V4.D2, V4.D2, V4.D2
	FMOVD  F4, R3
	MOVD   R3, below+40(FP)
	KEPT_SINCE(dst+0(FP))
	MOVD   DST, kept+48(FP)
	RET

// func orderStatisticsNEON(x *float64, n, i, k int) (a, b float64)
#define AT R3
#define LAST R4
#define OTHER R5
#define LEFT R6
#define COUNT_BELOW(values, count) \
	FCMGT_2D(8, values, 9); \
	VSUB V9.D2, count.D2, count.D2
// RAISE lifts best to values where their count is at most rank, which leaves
// the sign of rank - count clear.
#define RAISE(values, count, rank, best) \
	VSUB   count.D2, rank.D2, V9.D2; \
	VCMTST V30.D2, V9.D2, V9.D2; \
	VBSL   values.B16, V31.B16, V9.B16; \
	FMAX_2D(9, best, best)
#define RAISE_BOTH(values, count) \
	RAISE(values, count, V10, 12); \
	RAISE(values, count, V11, 13)
TEXT ·orderStatisticsNEON(SB), NOSPLIT, $0-48
	MOVD x+0(FP), SRC
	MOVD n+8(FP), N
	SPLAT(i+16(FP), V10)
	SPLAT(k+24(FP), V11)
	SPLAT($0x8000000000000000, V30)
	SPLAT($0xFFF0000000000000, V31) // -Inf
	VMOV V31.B16, V12.B16
	VMOV V31.B16, V13.B16
	ADD  N<<3, SRC, LAST
	SUB  $64, LAST, LAST
	MOVD SRC, AT

eight:
	CMP  LAST, AT
	CSEL HI, LAST, AT, AT // the last eight may overlap those before
	VLD1 (AT), [V0.D2, V1.D2, V2.D2, V3.D2]
	ZERO(V4)
	ZERO(V5)
	ZERO(V6)
	ZERO(V7)
	MOVD SRC, OTHER
	MOVD N, LEFT

count:
	VLD1R.P 8(OTHER), [V8.D2]
	COUNT_BELOW(0, V4)
	COUNT_BELOW(1, V5)
	COUNT_BELOW(2, V6)
	COUNT_BELOW(3, V7)
	SUBS    $1, LEFT, LEFT
	BNE     count
	RAISE_BOTH(V0, V4)
	RAISE_BOTH(V1, V5)
	RAISE_BOTH(V2, V6)
	RAISE_BOTH(V3, V7)
	CMP     LAST, AT
	ADD     $64, AT, AT
	BLO     eight
	FMAXP_2D(12, 12, 12)
	FMAXP_2D(13, 13, 13)
	FMOVD   F12, a+32(FP)
	FMOVD   F13, b+40(FP)
	RET
