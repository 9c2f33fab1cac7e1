//go:build !purego

// CountDeviates for AVX2 and AVX-512. The macros serve both, and use the names
// of the Go loop. AVX2 has too few registers to keep the constants.

#include "textflag.h"
#include "go_asm.h"
#include "x86_amd64.h"
#include "likelihood_counts_amd64.h"

#define LEAST (countArgs_constants+0)(ARGS)
#define FLOOR (countArgs_constants+8)(ARGS)
#define CUBIC (countArgs_constants+16)(ARGS)
#define SKEW_CUBIC (countArgs_constants+24)(ARGS)
#define REACH (countArgs_constants+32)(ARGS)
#define SIXTH (countArgs_constants+40)(ARGS)

// TIMES is dst = constant * x.
#define TIMES(constant, x, dst) \
	VBROADCASTSD constant, dst; \
	VMULPD       x, dst, dst

// MOMENTS finds n, d and v, given the hashed keys. It leaves the two sides of
// the test for large counts in l and r.
#define MOMENTS(l, r, a, b, hashed, n, d, v, spare, magnitude) \
	VADDPD       a, b, n; \
	TIMES(JITTER_UNIT, hashed, spare); \
	VMULPD       b, l, d; \
	VFNMADD231PD a, r, d; \
	VFMADD231PD  n, spare, d; \
	VADDPD       l, r, v; \
	VMULPD       a, v, v; \
	VMULPD       b, v, v; \
	VANDPD       magnitude, d, spare; \
	TIMES(LEAST, n, l); \
	VADDPD       spare, l, l; \
	VMULPD       n, l, l; \
	TIMES(REACH, v, r)

// DEVIATE turns d into the result. It overwrites v with 1/√v.
#define DEVIATE(a, b, n, d, v, skew, square, margin, spare, magnitude, one) \
	VSQRTPD      v, v; \
	VDIVPD       v, one, v; \
	VMULPD       v, d, d; \
	VMULPD       d, d, square; \
	VSUBPD       a, b, skew; \
	TIMES(SKEW_CUBIC, skew, margin); \
	VANDPD       magnitude, margin, margin; \
	VBROADCASTSD CUBIC, spare; \
	VFMADD231PD  spare, n, margin; \
	VMULPD       square, d, spare; \
	VANDPD       magnitude, spare, spare; \
	VMULPD       spare, margin, margin; \
	VBROADCASTSD FLOOR, spare; \
	VFMADD231PD  spare, n, margin; \
	VMULPD       n, margin, margin; \
	VMULPD       v, margin, margin; \
	VSUBPD       one, square, square; \
	TIMES(SIXTH, skew, spare); \
	VMULPD       v, spare, spare; \
	VFNMADD231PD spare, square, d; \
	VANDPD       magnitude, d, d; \
	VFMADD231PD  v, margin, d

// func countDeviatesAVX2(args *countArgs)
TEXT ·countDeviatesAVX2(SB), NOSPLIT, $0-8
	MOVQ         args+0(FP), ARGS
	LOAD_POINTERS
	VBROADCASTSD countArgs_left(ARGS), Y2
	VBROADCASTSD countArgs_right(ARGS), Y3
	VPBROADCASTD countArgs_key(ARGS), X12
	VBROADCASTSD ONE, Y13
	SPLAT(MAGNITUDE_64, X14, Y14)

loop:
	TESTQ START_COUNT, START_COUNT
	JZ    counted
	SIDES(START_COUNT, SPLIT_COUNT, END_COUNT, Y2, Y3)

counted:
	SIDES(START, SPLIT, END, Y0, Y1)
	VPMULLD   (KEYS)(J*4), X12, X4
	VCVTDQ2PD X4, Y4
	MOMENTS(Y0, Y1, Y2, Y3, Y4, Y5, Y6, Y7, Y8, Y14)
	VCMPPD    $LT, Y1, Y0, Y9
	DEVIATE(Y2, Y3, Y5, Y6, Y7, Y0, Y1, Y4, Y8, Y14, Y13)
	VANDPD    Y9, Y6, Y6
	VMOVUPD   Y6, (DST)(J*8)
	ADDQ      $4, J
	CMPQ      J, countArgs_n(ARGS)
	JLT       loop
	VZEROUPPER
	RET

// func countDeviatesAVX512(args *countArgs)
TEXT ·countDeviatesAVX512(SB), NOSPLIT, $0-8
	MOVQ         args+0(FP), ARGS
	LOAD_POINTERS
	VBROADCASTSD countArgs_left(ARGS), Z2
	VBROADCASTSD countArgs_right(ARGS), Z3
	VPBROADCASTD countArgs_key(ARGS), Y12
	VBROADCASTSD ONE, Z13
	SPLAT(MAGNITUDE_64, X14, Z14)

loop:
	TESTQ START_COUNT, START_COUNT
	JZ    counted
	SIDES(START_COUNT, SPLIT_COUNT, END_COUNT, Z2, Z3)

counted:
	SIDES(START, SPLIT, END, Z0, Z1)
	VPMULLD   (KEYS)(J*4), Y12, Y4
	VCVTDQ2PD Y4, Z4
	MOMENTS(Z0, Z1, Z2, Z3, Z4, Z5, Z6, Z7, Z8, Z14)
	VCMPPD    $LT, Z1, Z0, K1
	DEVIATE(Z2, Z3, Z5, Z6, Z7, Z0, Z1, Z4, Z8, Z14, Z13)
	VMOVAPD.Z Z6, K1, Z6
	VMOVUPD   Z6, (DST)(J*8)
	ADDQ      $8, J
	CMPQ      J, countArgs_n(ARGS)
	JLT       loop
	VZEROUPPER
	RET
