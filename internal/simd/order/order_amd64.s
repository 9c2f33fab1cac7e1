//go:build !purego

#include "textflag.h"
#include "go_asm.h"
#include "../../../kernels/x86_amd64.h"

// A vector holds two rows of keys.

// ACROSS_ROWS combines the two rows of y into each of them.
#define ACROSS_ROWS(OP, y, spare) \
	VPERMQ $0x4E, y, spare; \
	OP     spare, y, y

// KEYS makes four keys, as int32 in the low half of key.
#define KEYS(offset, last, peak, missing, key, keyX) \
	VMOVUPD    offset(SI), Y9; \
	VSUBPD     last, Y9, key; \
	VCMPPD     $7, Y9, Y9, Y10; \
	VBLENDVPD  Y10, Y9, last, last; \
	VCMPPD     $3, key, key, Y10; \
	VPSUBQ     Y10, missing, missing; \
	VANDPD     Y6, key, Y10; \
	VMAXPD     peak, Y10, peak; \
	VMULPD     (Steps_Factor+offset)(BX), key, key; \
	VMINPD     Y7, key, key; \
	VMAXPD     Y8, key, key; \
	VCVTPD2DQY key, keyX

// func keysAVX2(dst *Row, rows int, src *float64, stride int, s *Steps)
TEXT ·keysAVX2(SB), NOSPLIT, $0-40
	MOVQ dst+0(FP), DI
	MOVQ rows+8(FP), CX
	MOVQ src+16(FP), SI
	MOVQ stride+24(FP), DX
	MOVQ s+32(FP), BX
	VMOVUPD Steps_Last(BX), Y0
	VMOVUPD (Steps_Last+32)(BX), Y1
	VMOVUPD Steps_Peak(BX), Y2
	VMOVUPD (Steps_Peak+32)(BX), Y3
	VMOVDQU Steps_Missing(BX), Y4
	VMOVDQU (Steps_Missing+32)(BX), Y5
	SPLAT(MAGNITUDE_64, X6, Y6)
	SPLAT($0x40CFFF8000000000, X7, Y7) // MaxKey
	SPLAT($0xC0D0000000000000, X8, Y8) // MinKey
	MOVQ  DX, R8
	IMULQ CX, R8 // to the rows of the next call

row:
	PREFETCHT1 (SI)(R8*8)
	KEYS(0, Y0, Y2, Y4, Y11, X11)
	KEYS(32, Y1, Y3, Y5, Y12, X12)
	VPACKSSDW X12, X11, X11
	VMOVDQU   X11, (DI)
	LEAQ      (SI)(DX*8), SI
	ADDQ      $16, DI
	DECQ      CX
	JNZ       row

	VMOVUPD Y0, Steps_Last(BX)
	VMOVUPD Y1, (Steps_Last+32)(BX)
	VMOVUPD Y2, Steps_Peak(BX)
	VMOVUPD Y3, (Steps_Peak+32)(BX)
	VMOVDQU Y4, Steps_Missing(BX)
	VMOVDQU Y5, (Steps_Missing+32)(BX)
	VZEROUPPER
	RET

// func foldAVX2(keys *Row, rows int, centre *Row)
TEXT ·foldAVX2(SB), NOSPLIT, $0-24
	MOVQ keys+0(FP), SI
	MOVQ rows+8(FP), CX
	MOVQ centre+16(FP), BX
	VBROADCASTI128 (BX), Y0

rows:
	VPSUBW  (SI), Y0, Y1
	VPSUBW  32(SI), Y0, Y2
	VPABSW  Y1, Y1
	VPABSW  Y2, Y2
	VMOVDQU Y1, (SI)
	VMOVDQU Y2, 32(SI)
	ADDQ    $64, SI
	SUBQ    $4, CX
	JNZ     rows
	VZEROUPPER
	RET

// COUNT adds 1 to count where the keys at offset are below Y3.
#define COUNT(offset, count) \
	VPCMPGTW offset(DI), Y3, Y9; \
	VPSUBW   Y9, count, count

// LEAST lowers least to the keys at offset, less Y3. Those below Y3 wrap round to the top.
#define LEAST(offset, least) \
	VMOVDQU offset(SI), Y7; \
	VPSUBW  Y3, Y7, Y7; \
	VPMINUW Y7, least, least

// func bisectAVX2(keys *Row, rows int, b *Bracket, first, last int)
TEXT ·bisectAVX2(SB), NOSPLIT, $0-40
	MOVQ keys+0(FP), SI
	MOVQ rows+8(FP), CX
	MOVQ b+16(FP), BX
	MOVQ first+24(FP), R8
	MOVQ last+32(FP), R9
	SHLQ $4, CX
	ADDQ SI, CX // the end
	VBROADCASTI128 Bracket_Low(BX), Y0
	VBROADCASTI128 Bracket_Rank(BX), Y1

step:
	VMOVD        R8, X2
	VPBROADCASTW X2, Y2
	VPADDW       Y2, Y0, Y3 // the trial
	VPXOR        X5, X5, X5
	VPXOR        X6, X6, X6
	VPXOR        X7, X7, X7
	VPXOR        X8, X8, X8
	MOVQ         SI, DI

count:
	COUNT(0, Y5)
	COUNT(32, Y6)
	COUNT(64, Y7)
	COUNT(96, Y8)
	ADDQ $128, DI
	CMPQ DI, CX
	JB   count

	VPADDW Y6, Y5, Y5
	VPADDW Y8, Y7, Y7
	VPADDW Y7, Y5, Y5
	ACROSS_ROWS(VPADDW, Y5, Y6)
	VPMAXUW  Y1, Y5, Y5
	VPCMPEQW Y1, Y5, Y5 // at most the rank
	VPAND    Y2, Y5, Y5
	VPADDW   Y5, Y0, Y0
	SHRQ     $1, R8
	CMPQ     R8, R9
	JAE      step

	VPADDW   Y2, Y0, Y3
	VPCMPEQW Y5, Y5, Y5
	VPSRLW   $1, Y5, Y5
	VPSUBW   Y3, Y5, Y5 // MaxInt16, less Y3
	VMOVDQA  Y5, Y6

next:
	LEAST(0, Y5)
	LEAST(32, Y6)
	ADDQ $64, SI
	CMPQ SI, CX
	JB   next

	VPMINUW Y6, Y5, Y5
	ACROSS_ROWS(VPMINUW, Y5, Y6)
	VPADDW  X3, X5, X5
	VMOVDQU X0, Bracket_Low(BX)
	VMOVDQU X5, Bracket_High(BX)
	VZEROUPPER
	RET

// OUTSIDE marks the keys at offset that are not in the bracket, and counts those below it.
#define OUTSIDE(offset, count, outside) \
	VMOVDQU  offset(SI), Y4; \
	VPCMPGTW Y4, Y0, outside; \
	VPSUBW   outside, count, count; \
	VPCMPGTW Y1, Y4, Y4; \
	VPOR     Y4, outside, outside

// func markAVX2(dst *byte, keys *Row, rows int, b *Bracket)
TEXT ·markAVX2(SB), NOSPLIT, $0-32
	MOVQ dst+0(FP), DI
	MOVQ keys+8(FP), SI
	MOVQ rows+16(FP), CX
	MOVQ b+24(FP), BX
	VBROADCASTI128 Bracket_Low(BX), Y0
	VBROADCASTI128 Bracket_High(BX), Y1
	VPXOR          X2, X2, X2
	VPXOR          X3, X3, X3

rows:
	OUTSIDE(0, Y2, Y5)
	OUTSIDE(32, Y3, Y6)
	VPACKSSWB Y6, Y5, Y5
	VPERMQ    $0xD8, Y5, Y5
	VPMOVMSKB Y5, AX
	NOTL      AX
	MOVL      AX, (DI)
	ADDQ      $64, SI
	ADDQ      $4, DI
	SUBQ      $4, CX
	JNZ       rows

	VPADDW Y3, Y2, Y2
	ACROSS_ROWS(VPADDW, Y2, Y3)
	VMOVDQU X2, Bracket_Rank(BX)
	VZEROUPPER
	RET
