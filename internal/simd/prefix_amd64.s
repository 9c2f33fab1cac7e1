//go:build !purego

#include "textflag.h"
#include "go_asm.h"

#define ARGS AX
#define AT BX // in bytes across the row
#define LEFT CX // series
#define SUMS DI
#define SRC SI
#define COUNTS R8 // from the sums, in bytes
#define STRIDE R9
#define SRC_STRIDE R10
#define ROWS R11

#define ORDERED 0x07
#define NOT_EQUAL 0x04

#define SPLAT(bits, x, v) MOVQ bits, DX; VMOVQ DX, x; VPBROADCASTQ x, v

#define SETUP(magnitude, one, peak) \
	MOVQ   prefixArgs_stride(ARGS), STRIDE; \
	MOVQ   prefixArgs_srcStride(ARGS), SRC_STRIDE; \
	MOVQ   prefixArgs_series(ARGS), LEFT; \
	MOVQ   prefixArgs_counts(ARGS), COUNTS; \
	SUBQ   prefixArgs_sums(ARGS), COUNTS; \
	XORQ   AT, AT; \
	SPLAT($0x7FFFFFFFFFFFFFFF, X0, magnitude); \
	SPLAT($0x3FF0000000000000, X0, one); \
	VXORPD peak, peak, peak

#define ACROSS(field, to) MOVQ field(ARGS), to; ADDQ AT, to

// COLUMN takes one vector of series down the rows, and goes on at next. LOAD and STORE
// may be masked. SKIP_GAPS turns x into its term, or 0, and counts it.
#define COLUMN(row, gapped, gappedRow, LOAD, STORE, SKIP_GAPS, x, sum, count, centre, factor, spare, magnitude, peak) \
	ACROSS(prefixArgs_centre, DX); \
	LOAD((DX), centre); \
	ACROSS(prefixArgs_factor, DX); \
	LOAD((DX), factor); \
	ACROSS(prefixArgs_sums, SUMS); \
	ACROSS(prefixArgs_src, SRC); \
	LOAD((SUMS), sum); \
	MOVQ   prefixArgs_rows(ARGS), ROWS; \
	CMPQ   prefixArgs_counts(ARGS), $0; \
	JNE    gapped; \
row: \
	LOAD((SRC), x); \
	VSUBPD centre, x, x; \
	VMULPD factor, x, x; \
	ADD_TERM(STORE, x, sum, magnitude, peak); \
	JNZ    row; \
	JMP    next; \
gapped: \
	LOAD((SUMS)(COUNTS*1), count); \
	VXORPD spare, spare, spare; \
	NOTE_ACTIVE(factor, spare); \
gappedRow: \
	LOAD((SRC), x); \
	SKIP_GAPS; \
	ADD_TERM(STORE, x, sum, magnitude, peak); \
	STORE(count, (SUMS)(COUNTS*1)); \
	JNZ    gappedRow; \
	JMP    next

#define ADD_TERM(STORE, x, sum, magnitude, peak) \
	VADDPD x, sum, sum; \
	ADDQ   STRIDE, SUMS; \
	ADDQ   SRC_STRIDE, SRC; \
	STORE(sum, (SUMS)); \
	VANDPD magnitude, sum, x; \
	VMAXPD peak, x, peak; \
	DECQ   ROWS

#define LOAD_ALL(from, to) VMOVUPD from, to
#define STORE_ALL(from, to) VMOVUPD from, to

#define FOLD_PEAK \
	VEXTRACTF128 $1, Y15, X0; \
	VMAXPD       X0, X15, X15; \
	VPERMILPD    $1, X15, X0; \
	VMAXPD       X0, X15, X15

#define LOAD_SOME(from, to) VMOVUPD.Z from, K1, to
#define STORE_SOME(from, to) VMOVUPD from, K1, to
#define NOTE_ACTIVE(factor, zero) VCMPPD $NOT_EQUAL, zero, factor, K2; VMOVAPD.Z Z13, K2, Z6

#define SKIP_GAPS_AVX512 \
	VCMPPD   $ORDERED, Z0, Z0, K2; \
	VSUBPD   Z3, Z0, Z0; \
	VMULPD.Z Z4, Z0, K2, Z0; \
	VADDPD   Z6, Z2, K2, Z2

// func prefixSumsAVX512(args *prefixArgs) (peak float64)
TEXT ·prefixSumsAVX512(SB), NOSPLIT, $0-16
	MOVQ args+0(FP), ARGS
	SETUP(Z14, Z13, Z15)

vector:
	CMPQ  LEFT, $8
	JLT   partial
	COLUMN(row, gapped, gappedRow, LOAD_ALL, STORE_ALL, SKIP_GAPS_AVX512, Z0, Z1, Z2, Z3, Z4, Z5, Z14, Z15)

partial:
	MOVL  $0xFF, DX
	BZHIL LEFT, DX, DX
	KMOVB DX, K1
	COLUMN(someRow, someGapped, someGappedRow, LOAD_SOME, STORE_SOME, SKIP_GAPS_AVX512, Z0, Z1, Z2, Z3, Z4, Z5, Z14, Z15)

next:
	ADDQ          $64, AT
	SUBQ          $8, LEFT
	JGT           vector
	VEXTRACTF64X4 $1, Z15, Y0
	VMAXPD        Y0, Y15, Y15
	FOLD_PEAK
	VMOVSD        X15, peak+8(FP)
	VZEROUPPER
	RET

#undef NOTE_ACTIVE
#define NOTE_ACTIVE(factor, zero) VCMPPD $NOT_EQUAL, Y5, Y4, Y6; VANDPD Y13, Y6, Y6

#define SKIP_GAPS_AVX2 \
	VCMPPD $ORDERED, Y0, Y0, Y5; \
	VSUBPD Y3, Y0, Y0; \
	VMULPD Y4, Y0, Y0; \
	VANDPD Y5, Y0, Y0; \
	VANDPD Y6, Y5, Y5; \
	VADDPD Y5, Y2, Y2

// AVX2's masked stores are slow, so the last series go two or one at a time. Those loads
// clear the other lanes.
#define LOAD_TWO(from, to) VMOVUPD from, X7; VMOVAPD Y7, to
#define STORE_TWO(from, to) VMOVAPD from, Y7; VMOVUPD X7, to
#define LOAD_ONE(from, to) VMOVSD from, X7; VMOVAPD Y7, to
#define STORE_ONE(from, to) VMOVAPD from, Y7; VMOVSD X7, to

// func prefixSumsAVX2(args *prefixArgs) (peak float64)
TEXT ·prefixSumsAVX2(SB), NOSPLIT, $0-16
	MOVQ args+0(FP), ARGS
	SETUP(Y14, Y13, Y15)

vector:
	MOVQ $4, R12 // the series in this vector
	CMPQ LEFT, R12
	JLT  two
	COLUMN(row, gapped, gappedRow, LOAD_ALL, STORE_ALL, SKIP_GAPS_AVX2, Y0, Y1, Y2, Y3, Y4, Y5, Y14, Y15)

two:
	MOVQ $2, R12
	CMPQ LEFT, R12
	JLT  one
	COLUMN(twoRow, twoGapped, twoGappedRow, LOAD_TWO, STORE_TWO, SKIP_GAPS_AVX2, Y0, Y1, Y2, Y3, Y4, Y5, Y14, Y15)

one:
	MOVQ $1, R12
	COLUMN(oneRow, oneGapped, oneGappedRow, LOAD_ONE, STORE_ONE, SKIP_GAPS_AVX2, Y0, Y1, Y2, Y3, Y4, Y5, Y14, Y15)

next:
	LEAQ   (AT)(R12*8), AT
	SUBQ   R12, LEFT
	JNZ    vector
	FOLD_PEAK
	VMOVSD X15, peak+8(FP)
	VZEROUPPER
	RET
