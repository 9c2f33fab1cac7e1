//go:build !purego

#include "textflag.h"

#define centre Y15
#define factor Y14
#define high Y13
#define low Y12

// LIMITS sets high and low from a limit that has been broadcast to high.
#define LIMITS \
	VXORPD low, low, low; \
	VSUBPD high, low, low

// CLIP(v) keeps v between low and high.
#define CLIP(v) \
	VMINPD high, v, v; \
	VMAXPD low, v, v

#define CLIP_FOUR(at, sum, squares) \
	VMOVUPD at(SI), Y0;          \
	VSUBPD  centre, Y0, Y0;      \
	VMULPD  factor, Y0, Y0;      \
	CLIP(Y0);                    \
	VMOVUPD Y0, at(DI);          \
	VADDPD  Y0, sum, sum;        \
	VMULPD  Y0, Y0, Y0;          \
	VADDPD  Y0, squares, squares

// func clipAVX2(dst, x *float64, n int, from, times, limit float64, s *[2]sums)
TEXT ·clipAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst+0(FP), DI
	MOVQ         x+8(FP), SI
	MOVQ         n+16(FP), CX
	VBROADCASTSD from+24(FP), centre
	VBROADCASTSD times+32(FP), factor
	VBROADCASTSD limit+40(FP), high
	MOVQ         s+48(FP), AX
	LIMITS
	VMOVUPD      (AX), Y4
	VMOVUPD      32(AX), Y5
	VMOVUPD      64(AX), Y6
	VMOVUPD      96(AX), Y7

loop:
	CLIP_FOUR(0, Y4, Y6)
	CLIP_FOUR(32, Y5, Y7)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, CX
	JNZ  loop

	VMOVUPD Y4, (AX)
	VMOVUPD Y5, 32(AX)
	VMOVUPD Y6, 64(AX)
	VMOVUPD Y7, 96(AX)
	VZEROUPPER
	RET

#define GAPS_FOUR(at, squares) \
	VMOVUPD at(SI), Y0;          \
	VSUBPD  at(DI), Y0, Y0;      \
	CLIP(Y0);                    \
	VMULPD  Y0, Y0, Y0;          \
	VADDPD  Y0, squares, squares

// func gapsAVX2(a, b *float64, n int, limit float64, s *sums)
TEXT ·gapsAVX2(SB), NOSPLIT, $0-40
	MOVQ         a+0(FP), SI
	MOVQ         b+8(FP), DI
	MOVQ         n+16(FP), CX
	VBROADCASTSD limit+24(FP), high
	MOVQ         s+32(FP), AX
	LIMITS
	VMOVUPD      (AX), Y4
	VMOVUPD      32(AX), Y5

loop:
	GAPS_FOUR(0, Y4)
	GAPS_FOUR(32, Y5)
	ADDQ $64, SI
	ADDQ $64, DI
	SUBQ $8, CX
	JNZ  loop

	VMOVUPD Y4, (AX)
	VMOVUPD Y5, 32(AX)
	VZEROUPPER
	RET

#define magnitude Y11
#define counts Y4
#define greater $14

// A true comparison is −1.
#define OUTSIDE_FOUR(at) \
	VMOVUPD at(SI), Y0;            \
	VSUBPD  centre, Y0, Y0;        \
	VANDPD  magnitude, Y0, Y0;     \
	VCMPPD  greater, high, Y0, Y0; \
	VPSUBQ  Y0, counts, counts

// func outsideAVX2(x *float64, n int, from, reach float64) int
TEXT ·outsideAVX2(SB), NOSPLIT, $0-40
	MOVQ         x+0(FP), SI
	MOVQ         n+8(FP), CX
	VBROADCASTSD from+16(FP), centre
	VBROADCASTSD reach+24(FP), high
	VPCMPEQQ     magnitude, magnitude, magnitude
	VPSRLQ       $1, magnitude, magnitude
	VPXOR        counts, counts, counts

loop:
	OUTSIDE_FOUR(0)
	OUTSIDE_FOUR(32)
	ADDQ $64, SI
	SUBQ $8, CX
	JNZ  loop

	VEXTRACTI128 $1, counts, X0
	VPADDQ       X0, X4, X0
	VPSRLDQ      $8, X0, X1
	VPADDQ       X1, X0, X0
	VMOVQ        X0, AX
	MOVQ         AX, ret+32(FP)
	VZEROUPPER
	RET

// func pairsAVX2(dst, x *float64, n int)
TEXT ·pairsAVX2(SB), NOSPLIT, $0-24
	MOVQ dst+0(FP), DI
	MOVQ x+8(FP), SI
	MOVQ n+16(FP), CX

loop:
	VMOVUPD (SI), Y0
	VHADDPD 32(SI), Y0, Y0
	VPERMPD $0xd8, Y0, Y0
	VMOVUPD Y0, (DI)
	ADDQ    $64, SI
	ADDQ    $32, DI
	SUBQ    $4, CX
	JNZ     loop

	VZEROUPPER
	RET

// func addProductsAVX2(dst, a, b *float64, n int, rounder float64)
TEXT ·addProductsAVX2(SB), NOSPLIT, $0-40
	MOVQ         dst+0(FP), DI
	MOVQ         a+8(FP), SI
	MOVQ         b+16(FP), DX
	MOVQ         n+24(FP), CX
	VBROADCASTSD rounder+32(FP), high
	XORQ         AX, AX

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMULPD  (DX)(AX*8), Y0, Y0
	VADDPD  high, Y0, Y0
	VSUBPD  high, Y0, Y0
	VADDPD  (DI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	ADDQ    $4, AX
	CMPQ    AX, CX
	JLT     loop

	VZEROUPPER
	RET
