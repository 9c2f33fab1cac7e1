//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "../../../kernels/neon_arm64.h"

// A vector holds one row of keys.

// KEYS turns the two values in x into keys, as int64, and counts the steps that are
// not NaN down from missing. Each register is given by its number, its name or both.
#define KEYS(x, X, last, LAST, factor, peak, MISSING) \
	FSUB_2D(last, x, 24); \
	FCMEQ_2D(x, x, 25); \
	VBIT V25.B16, X.B16, LAST.B16; \
	FCMEQ_2D(24, 24, 25); \
	VADD V25.D2, MISSING.D2, MISSING.D2; \
	FABS_2D(24, 25); \
	FMAXNM_2D(25, peak, peak); \
	FMUL_2D(factor, 24, x); \
	FMINNM_2D(20, x, x); \
	FMAX_2D(21, x, x); \
	FCVTNS_2D(x, x)

// func keysNEON(dst *Row, rows int, src *float64, stride int, s *Steps)
TEXT ·keysNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), R0
	MOVD rows+8(FP), R1
	MOVD src+16(FP), R2
	MOVD stride+24(FP), R3
	MOVD s+32(FP), R4
	ADD  $Steps_Factor, R4, R5
	ADD  $Steps_Peak, R4, R6
	ADD  $Steps_Missing, R4, R7
	VLD1 (R4), [V0.D2, V1.D2, V2.D2, V3.D2]
	VLD1 (R5), [V4.D2, V5.D2, V6.D2, V7.D2]
	VLD1 (R6), [V8.D2, V9.D2, V10.D2, V11.D2]
	VLD1 (R7), [V12.D2, V13.D2, V14.D2, V15.D2]
	MOVD $0x40CFFF8000000000, R8 // MaxKey
	VDUP R8, V20.D2
	MOVD $0xC0D0000000000000, R8 // MinKey
	VDUP R8, V21.D2
	VDUP R1, V22.D2
	VADD V22.D2, V12.D2, V12.D2
	VADD V22.D2, V13.D2, V13.D2
	VADD V22.D2, V14.D2, V14.D2
	VADD V22.D2, V15.D2, V15.D2

row:
	VLD1 (R2), [V16.D2, V17.D2, V18.D2, V19.D2]
	KEYS(16, V16, 0, V0, 4, 8, V12)
	KEYS(17, V17, 1, V1, 5, 9, V13)
	KEYS(18, V18, 2, V2, 6, 10, V14)
	KEYS(19, V19, 3, V3, 7, 11, V15)
	VUZP1  V17.S4, V16.S4, V16.S4
	VUZP1  V19.S4, V18.S4, V18.S4
	VUZP1  V18.H8, V16.H8, V16.H8
	VST1.P [V16.H8], 16(R0)
	ADD    R3<<3, R2
	SUBS   $1, R1
	BNE    row

	VST1 [V0.D2, V1.D2, V2.D2, V3.D2], (R4)
	VST1 [V8.D2, V9.D2, V10.D2, V11.D2], (R6)
	VST1 [V12.D2, V13.D2, V14.D2, V15.D2], (R7)
	RET

// func foldNEON(keys *Row, rows int, centre *Row)
TEXT ·foldNEON(SB), NOSPLIT, $0-24
	MOVD keys+0(FP), R0
	MOVD rows+8(FP), R1
	MOVD centre+16(FP), R2
	VLD1 (R2), [V4.H8]

rows:
	VLD1 (R0), [V0.H8, V1.H8, V2.H8, V3.H8]
	SABD_8H(4, 0, 0)
	SABD_8H(4, 1, 1)
	SABD_8H(4, 2, 2)
	SABD_8H(4, 3, 3)
	VST1.P [V0.H8, V1.H8, V2.H8, V3.H8], 64(R0)
	SUBS   $4, R1
	BNE    rows
	RET

// func bisectNEON(keys *Row, rows int, b *Bracket, first, last int)
TEXT ·bisectNEON(SB), NOSPLIT, $0-40
	MOVD keys+0(FP), R0
	MOVD rows+8(FP), R1
	MOVD b+16(FP), R2
	MOVD first+24(FP), R3
	MOVD last+32(FP), R4
	VLD1 (R2), [V4.H8, V5.H8, V6.H8] // low, high, rank

step:
	VDUP R3, V7.H8
	VADD V7.H8, V4.H8, V8.H8 // the trial
	VEOR V9.B16, V9.B16, V9.B16
	MOVD R0, R5
	MOVD R1, R6

count:
	VLD1.P 64(R5), [V0.H8, V1.H8, V2.H8, V3.H8]
	CMGT_8H(0, 8, 0)
	CMGT_8H(1, 8, 1)
	CMGT_8H(2, 8, 2)
	CMGT_8H(3, 8, 3)
	VADD V1.H8, V0.H8, V0.H8
	VADD V3.H8, V2.H8, V2.H8
	VADD V2.H8, V0.H8, V0.H8
	VSUB V0.H8, V9.H8, V9.H8
	SUBS $4, R6
	BNE  count

	VUMAX V6.H8, V9.H8, V9.H8
	VCMEQ V6.H8, V9.H8, V9.H8 // at most the rank
	VBIT  V9.B16, V8.B16, V4.B16
	LSR   $1, R3
	CMP   R4, R3
	BHS   step

	// Less V8, the keys below it wrap round to the top.
	VADD V7.H8, V4.H8, V8.H8
	MOVD $0x7FFF, R5
	VDUP R5, V5.H8
	VSUB V8.H8, V5.H8, V5.H8

next:
	VLD1.P 32(R0), [V0.H8, V1.H8]
	VSUB   V8.H8, V0.H8, V0.H8
	VSUB   V8.H8, V1.H8, V1.H8
	VUMIN  V1.H8, V0.H8, V0.H8
	VUMIN  V0.H8, V5.H8, V5.H8
	SUBS   $2, R1
	BNE    next

	VADD V8.H8, V5.H8, V5.H8
	VST1 [V4.H8, V5.H8], (R2)
	RET

// OUTSIDE replaces the keys in x with their lanes' bits where they are not in the
// bracket, and counts those below it.
#define OUTSIDE(x, X) \
	CMGT_8H(x, 4, 8); \
	CMGT_8H(5, x, x); \
	VSUB V8.H8, V6.H8, V6.H8; \
	VORR V8.B16, X.B16, X.B16; \
	VAND V7.B16, X.B16, X.B16

// func markNEON(dst *byte, keys *Row, rows int, b *Bracket)
TEXT ·markNEON(SB), NOSPLIT, $0-32
	MOVD  dst+0(FP), R3
	MOVD  keys+8(FP), R0
	MOVD  rows+16(FP), R1
	MOVD  b+24(FP), R2
	VLD1  (R2), [V4.H8, V5.H8]
	VEOR  V6.B16, V6.B16, V6.B16
	VMOVQ $0x0008000400020001, $0x0080004000200010, V7

rows:
	VLD1.P 64(R0), [V0.H8, V1.H8, V2.H8, V3.H8]
	OUTSIDE(0, V0)
	OUTSIDE(1, V1)
	OUTSIDE(2, V2)
	OUTSIDE(3, V3)
	VADDP  V1.H8, V0.H8, V0.H8
	VADDP  V3.H8, V2.H8, V2.H8
	VADDP  V2.H8, V0.H8, V0.H8
	VADDP  V0.H8, V0.H8, V0.H8
	VUZP1  V0.B16, V0.B16, V0.B16
	VMOV   V0.S[0], R4
	MVNW   R4, R4
	MOVW.P R4, 4(R3)
	SUBS   $4, R1
	BNE    rows

	VST1 [V4.H8, V5.H8, V6.H8], (R2)
	RET
