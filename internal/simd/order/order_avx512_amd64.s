//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "../../../kernels/x86_amd64.h"

// A vector holds four rows of keys.

// ACROSS_ROWS combines the four rows of z into each of them.
#define ACROSS_ROWS(OP, z, spare) \
	VSHUFI64X2 $0x4E, z, z, spare; \
	OP         spare, z, z; \
	VSHUFI64X2 $0xB1, z, z, spare; \
	OP         spare, z, z

// func keysAVX512(dst *Row, rows int, src *float64, stride int, s *Steps)
TEXT ·keysAVX512(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ rows+8(FP), CX
	MOVQ src+16(FP), SI
	MOVQ stride+24(FP), DX
	MOVQ s+32(FP), BX
	VMOVUPD   Steps_Last(BX), Z0
	VMOVUPD   Steps_Factor(BX), Z1
	VMOVUPD   Steps_Peak(BX), Z2
	VMOVDQU64 Steps_Missing(BX), Z3
	SPLAT(MAGNITUDE_64, X4, Z4)
	SPLAT($0x40CFFF8000000000, X5, Z5) // MaxKey
	SPLAT($0xC0D0000000000000, X6, Z6) // MinKey
	MOVQ  DX, R8
	IMULQ CX, R8 // to the rows of the next call
	SPLAT($1, X7, Z7)

row:
	PREFETCHT1 (SI)(R8*8)
	VMOVUPD   (SI), Z8
	VSUBPD    Z0, Z8, Z9 // the step
	VCMPPD    $7, Z8, Z8, K1 // observed
	VMOVAPD   Z8, K1, Z0
	VCMPPD    $3, Z9, Z9, K2 // NaN
	VPADDQ    Z7, Z3, K2, Z3
	VANDPD    Z4, Z9, Z10
	VMAXPD    Z2, Z10, Z2 // of a NaN, the first operand
	VMULPD    Z1, Z9, Z9
	VMINPD    Z5, Z9, Z9
	VMAXPD    Z6, Z9, Z9
	VCVTPD2DQ Z9, Y9
	VPMOVDW   Y9, X9
	VMOVDQU   X9, (DI)
	LEAQ      (SI)(DX*8), SI
	ADDQ      $16, DI
	DECQ      CX
	JNZ       row

	VMOVUPD   Z0, Steps_Last(BX)
	VMOVUPD   Z2, Steps_Peak(BX)
	VMOVDQU64 Z3, Steps_Missing(BX)
	VZEROUPPER
	RET

// func foldAVX512(keys *Row, rows int, centre *Row)
TEXT ·foldAVX512(SB), NOSPLIT, $0-24
	MOVQ keys+0(FP), SI
	MOVQ rows+8(FP), CX
	MOVQ centre+16(FP), BX
	VBROADCASTI32X4 (BX), Z0

rows:
	VPSUBW    (SI), Z0, Z1
	VPSUBW    64(SI), Z0, Z2
	VPABSW    Z1, Z1
	VPABSW    Z2, Z2
	VMOVDQU64 Z1, (SI)
	VMOVDQU64 Z2, 64(SI)
	ADDQ      $128, SI
	SUBQ      $8, CX
	JNZ       rows
	VZEROUPPER
	RET

// COUNT adds 1 to count where the keys at offset are below Z3. Z4 is all -1.
#define COUNT(offset, mask, count) \
	VPCMPGTW offset(DI), Z3, mask; \
	VPSUBW   Z4, count, mask, count

// LEAST lowers least to the keys at offset, less Z3. Those below Z3 wrap round to the top.
#define LEAST(offset, least) \
	VMOVDQU64 offset(SI), Z7; \
	VPSUBW    Z3, Z7, Z7; \
	VPMINUW   Z7, least, least

// func bisectAVX512(keys *Row, rows int, b *Bracket, first, last int)
TEXT ·bisectAVX512(SB), NOSPLIT, $0-40
	MOVQ keys+0(FP), SI
	MOVQ rows+8(FP), CX
	MOVQ b+16(FP), BX
	MOVQ first+24(FP), R8
	MOVQ last+32(FP), R9
	SHLQ $4, CX
	ADDQ SI, CX // the end
	VBROADCASTI32X4 Bracket_Low(BX), Z0
	VBROADCASTI32X4 Bracket_Rank(BX), Z1
	VPTERNLOGD      $0xFF, Z4, Z4, Z4

step:
	VPBROADCASTW R8, Z2
	VPADDW       Z2, Z0, Z3 // the trial
	VPXOR        X5, X5, X5
	VPXOR        X6, X6, X6
	VPXOR        X7, X7, X7
	VPXOR        X8, X8, X8
	MOVQ         SI, DI

count:
	COUNT(0, K1, Z5)
	COUNT(64, K2, Z6)
	COUNT(128, K3, Z7)
	COUNT(192, K4, Z8)
	ADDQ $256, DI
	CMPQ DI, CX
	JB   count

	VPADDW Z6, Z5, Z5
	VPADDW Z8, Z7, Z7
	VPADDW Z7, Z5, Z5
	ACROSS_ROWS(VPADDW, Z5, Z6)
	VPCMPUW   $2, Z1, Z5, K1 // at most the rank
	VMOVDQU16 Z3, K1, Z0
	SHRQ      $1, R8
	CMPQ      R8, R9
	JAE       step

	VPADDW    Z2, Z0, Z3
	VPSRLW    $1, Z4, Z5
	VPSUBW    Z3, Z5, Z5 // MaxInt16, less Z3
	VMOVDQA64 Z5, Z6

next:
	LEAST(0, Z5)
	LEAST(64, Z6)
	ADDQ $128, SI
	CMPQ SI, CX
	JB   next

	VPMINUW Z6, Z5, Z5
	ACROSS_ROWS(VPMINUW, Z5, Z6)
	VPADDW  X3, X5, X5
	VMOVDQU X0, Bracket_Low(BX)
	VMOVDQU X5, Bracket_High(BX)
	VZEROUPPER
	RET

#define MARK(offset, count) \
	VMOVDQU64 (16*offset)(SI), Z5; \
	VPCMPGTW  Z5, Z0, K1; \
	VPSUBW    Z4, count, K1, count; \
	VPCMPW    $2, Z1, Z5, K2; \
	KANDND    K2, K1, K2; \
	KMOVD     K2, offset(DI)

// func markAVX512(dst *byte, keys *Row, rows int, b *Bracket)
TEXT ·markAVX512(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ keys+8(FP), SI
	MOVQ rows+16(FP), CX
	MOVQ b+24(FP), BX
	VBROADCASTI32X4 Bracket_Low(BX), Z0
	VBROADCASTI32X4 Bracket_High(BX), Z1
	VPXOR           X2, X2, X2
	VPXOR           X3, X3, X3
	VPTERNLOGD      $0xFF, Z4, Z4, Z4

rows:
	MARK(0, Z2)
	MARK(4, Z3)
	ADDQ $128, SI
	ADDQ $8, DI
	SUBQ $8, CX
	JNZ  rows

	VPADDW Z3, Z2, Z2
	ACROSS_ROWS(VPADDW, Z2, Z3)
	VMOVDQU X2, Bracket_Rank(BX)
	VZEROUPPER
	RET
