//go:build !purego

// The float64 kernels for AVX-512: the loops of kernels_amd64.s, eight wide and
// with mask registers. Values are compressed in a register and then stored,
// because compressing straight to memory is microcoded on Zen 4.

#include "textflag.h"
#include "go_asm.h"
#include "x86_amd64.h"

#define DST DI
#define SRC SI
#define N CX
#define I BX
#define KEPT DX

// TAIL_MASK selects the N%8 lanes that whole vectors leave over, and rounds N down.
#define TAIL_MASK(k) \
	MOVL  N, R8; \
	ANDL  $7, R8; \
	MOVL  $0xFF, AX; \
	BZHIL R8, AX, AX; \
	KMOVB AX, k; \
	ANDQ  $~7, N

// func prefixSumsAVX512(dst *float64, dstStride int, src *float64, srcStride, rows, columns int, centre, factor *float64) (peak float64)
#define NEXT R8
#define CENTRE R9
#define FACTOR R10
#define ROWS R11
#define DST_STRIDE R13
#define SRC_STRIDE DX
TEXT ·prefixSumsAVX512(SB), NOSPLIT, $0-72
	MOVQ        dst+0(FP), DST
	MOVQ        dstStride+8(FP), DST_STRIDE
	MOVQ        src+16(FP), SRC
	MOVQ        srcStride+24(FP), SRC_STRIDE
	MOVQ        rows+32(FP), ROWS
	MOVQ        columns+40(FP), N
	MOVQ        centre+48(FP), CENTRE
	MOVQ        factor+56(FP), FACTOR
	TAIL_MASK(K1)
	SPLAT(MAGNITUDE_64, X15, Z15)
	VXORPD      Z14, Z14, Z14 // peak

	// The tail's sums stay in a register: a masked store does not forward to a load.
	VMOVUPD.Z (DST)(N*8), K1, Z11
	VMOVUPD.Z (CENTRE)(N*8), K1, Z12
	VMOVUPD.Z (FACTOR)(N*8), K1, Z13

row:
	LEAQ  (DST)(DST_STRIDE*8), NEXT
	XORQ  I, I
	TESTQ N, N
	JZ    tail

eight:
	VMOVUPD (SRC)(I*8), Z0
	VSUBPD  (CENTRE)(I*8), Z0, Z0
	VMULPD  (FACTOR)(I*8), Z0, Z0
	VADDPD  (DST)(I*8), Z0, Z0
	VMOVUPD Z0, (NEXT)(I*8)
	VANDPD  Z15, Z0, Z0
	VMAXPD  Z0, Z14, Z14
	ADDQ    $8, I
	CMPQ    I, N
	JLT     eight

tail:
	VMOVUPD.Z (SRC)(N*8), K1, Z0
	VSUBPD    Z12, Z0, Z0
	VMULPD    Z13, Z0, Z0
	VADDPD    Z0, Z11, Z11
	VMOVUPD   Z11, K1, (NEXT)(N*8)
	VANDPD    Z15, Z11, Z0
	VMAXPD    Z0, Z14, Z14
	MOVQ      NEXT, DST
	LEAQ      (SRC)(SRC_STRIDE*8), SRC
	DECQ      ROWS
	JNZ       row
	FOLD8(VMAXPD, Z14, Y14, X14, Y0, X0)
	VMOVSD    X14, peak+64(FP)
	VZEROUPPER
	RET

// func cusumsAVX512(dst, start, split, end *float64, n int, tau, weight float64)
#define START R8
#define SPLIT R9
#define END R10
TEXT ·cusumsAVX512(SB), NOSPLIT, $0-56
	MOVQ         dst+0(FP), DST
	MOVQ         start+8(FP), START
	MOVQ         split+16(FP), SPLIT
	MOVQ         end+24(FP), END
	MOVQ         n+32(FP), N
	VBROADCASTSD tau+40(FP), Z14
	VBROADCASTSD weight+48(FP), Z15
	XORQ         I, I

loop:
	VMOVUPD (START)(I*8), Z0
	VMOVUPD (SPLIT)(I*8), Z1
	VMOVUPD (END)(I*8), Z2
	VSUBPD  Z0, Z1, Z1
	VSUBPD  Z0, Z2, Z2
	VMULPD  Z14, Z2, Z2
	VSUBPD  Z2, Z1, Z1
	VMULPD  Z15, Z1, Z1
	VMOVUPD Z1, (DST)(I*8)
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop
	VZEROUPPER
	RET

// func gappedCusumsAVX512(dst *float64, rows *[6]*float64, n int) (twoSided float64)
#define START_COUNT R11
#define SPLIT_COUNT R12
#define END_COUNT R13
TEXT ·gappedCusumsAVX512(SB), NOSPLIT, $0-32
	MOVQ   dst+0(FP), DST
	MOVQ   rows+8(FP), AX
	MOVQ   n+16(FP), N
	MOVQ   0(AX), START
	MOVQ   8(AX), SPLIT
	MOVQ   16(AX), END
	MOVQ   24(AX), START_COUNT
	MOVQ   32(AX), SPLIT_COUNT
	MOVQ   40(AX), END_COUNT
	SPLAT(ONE_64, X15, Z15)
	VXORPD Z14, Z14, Z14
	XORQ   I, I

loop:
	VMOVUPD (SPLIT_COUNT)(I*8), Z0
	VMOVUPD (END_COUNT)(I*8), Z1
	VSUBPD  Z0, Z1, Z1                 // right
	VSUBPD  (START_COUNT)(I*8), Z0, Z0 // left
	VMOVUPD (SPLIT)(I*8), Z2
	VMOVUPD (END)(I*8), Z3
	VSUBPD  Z2, Z3, Z3
	VSUBPD  (START)(I*8), Z2, Z2
	VMULPD  Z1, Z2, Z2
	VMULPD  Z0, Z3, Z3
	VSUBPD  Z2, Z3, Z2                 // contrast
	VADDPD  Z1, Z0, Z3
	VMULPD  Z1, Z0, Z0
	VMULPD  Z3, Z0, Z0                 // size
	VMINPD  Z15, Z0, Z1
	VADDPD  Z1, Z14, Z14
	VMAXPD  Z15, Z0, Z0
	VSQRTPD Z0, Z0
	VDIVPD  Z0, Z2, Z2
	VMOVUPD Z2, (DST)(I*8)
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop
	FOLD8(VADDPD, Z14, Y14, X14, Y0, X0)
	VMOVSD  X14, twoSided+24(FP)
	VZEROUPPER
	RET

// COMPRESS brings the lanes of Z0 that K1 selects to its front, and counts them in AX.
#define COMPRESS \
	VCOMPRESSPD Z0, K1, Z0; \
	KMOVB       K1, AX; \
	POPCNTL     AX, AX

// func squaresAboveAVX512(dst, x *float64, n int, cut float64) (sum float64, kept int)
TEXT ·squaresAboveAVX512(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), SRC
	MOVQ         n+16(FP), N
	VBROADCASTSD cut+24(FP), Z15
	VXORPD       Z12, Z12, Z12
	XORQ         KEPT, KEPT
	XORQ         I, I

loop:
	VMOVUPD (SRC)(I*8), Z0
	VMULPD  Z0, Z0, Z0
	VADDPD  Z0, Z12, Z12
	VCMPPD  $GT, Z15, Z0, K1
	COMPRESS
	VMOVUPD Z0, (DST)(KEPT*8)
	ADDQ    AX, KEPT
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop
	FOLD8(VADDPD, Z12, Y12, X12, Y0, X0)
	VMOVSD  X12, sum+32(FP)
	MOVQ    KEPT, kept+40(FP)
	VZEROUPPER
	RET

// func thresholdSumsAVX512(dst *[8]float64, x *float64, n int, t *Thresholds) (peak float64)
TEXT ·thresholdSumsAVX512(SB), NOSPLIT, $0-40
	MOVQ    dst+0(FP), DST
	MOVQ    x+8(FP), SRC
	MOVQ    n+16(FP), N
	MOVQ    t+24(FP), AX
	VMOVUPD (DST), Z8
	VMOVUPD Thresholds_Cut(AX), Z10
	VMOVUPD Thresholds_Centre(AX), Z12
	VXORPD  X14, X14, X14

loop:
	VBROADCASTSD (SRC), Z0
	VMAXPD       X0, X14, X14
	VCMPPD       $GT, Z10, Z0, K1
	VSUBPD       Z12, Z0, Z0
	VADDPD       Z0, Z8, K1, Z8
	ADDQ         $8, SRC
	DECQ         N
	JNZ          loop
	VMOVUPD      Z8, (DST)
	VMOVSD       X14, peak+32(FP)
	VZEROUPPER
	RET

// func differencesAVX512(dst, x *float64, n int, centre float64, clearBits uint64) (total float64)
TEXT ·differencesAVX512(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), SRC
	MOVQ         n+16(FP), N
	VBROADCASTSD centre+24(FP), Z13
	VBROADCASTSD clearBits+32(FP), Z14
	SPLAT(MAGNITUDE_64, X15, Z15)
	VXORPD       Z8, Z8, Z8
	XORQ         I, I

loop:
	VMOVUPD 8(SRC)(I*8), Z0
	VSUBPD  (SRC)(I*8), Z0, Z0
	VSUBPD  Z13, Z0, Z0
	VANDNPD Z0, Z14, Z1
	VMOVUPD Z1, (DST)(I*8)
	VANDPD  Z15, Z0, Z0
	VADDPD  Z0, Z8, Z8
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop
	FOLD8(VADDPD, Z8, Y8, X8, Y0, X0)
	VMOVSD  X8, total+40(FP)
	VZEROUPPER
	RET

// func filterAVX512(dst, x *float64, n int, low, high float64) (below, kept int)
#define BELOW R9
#define BRACKET(present) \
	VCMPPD  $GE, Z14, Z0, present, K2; \
	VCMPPD  $LE, Z15, Z0, K2, K1; \
	KMOVB   K2, AX; \
	POPCNTL AX, AX; \
	SUBQ    AX, BELOW; \
	COMPRESS
TEXT ·filterAVX512(SB), NOSPLIT, $0-56
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), SRC
	MOVQ         n+16(FP), N
	VBROADCASTSD low+24(FP), Z14
	VBROADCASTSD high+32(FP), Z15
	MOVQ         N, BELOW // less those at or above low
	KXNORB       K4, K4, K4
	TAIL_MASK(K3)
	XORQ         KEPT, KEPT
	XORQ         I, I
	TESTQ        N, N
	JZ           tail

loop:
	VMOVUPD (SRC)(I*8), Z0
	BRACKET(K4)
	VMOVUPD Z0, (DST)(KEPT*8)
	ADDQ    AX, KEPT
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop

tail:
	VMOVUPD.Z (SRC)(N*8), K3, Z0
	BRACKET(K3)
	VMOVUPD   Z0, K3, (DST)(KEPT*8)
	ADDQ      AX, KEPT
	MOVQ      BELOW, below+40(FP)
	MOVQ      KEPT, kept+48(FP)
	VZEROUPPER
	RET

// func orderStatisticsAVX512(x *float64, n, i, k int) (a, b float64)
#define LAST R8
#define TAKE(values, count) \
	AT_MOST(LAST, I); \
	VMOVUPD (SRC)(I*8), values; \
	VPXORQ  count, count, count; \
	ADDQ    $8, I
#define COUNT_BELOW(values, count) \
	VCMPPD $LT, values, Z8, K1; \
	VPADDQ Z14, count, K1, count
#define RAISE_BOTH(values, count) \
	VPCMPQ $2, Z10, count, K1; \
	VPCMPQ $2, Z11, count, K2; \
	VMAXPD values, Z12, K1, Z12; \
	VMAXPD values, Z13, K2, Z13
TEXT ·orderStatisticsAVX512(SB), NOSPLIT, $0-48
	MOVQ         x+0(FP), SRC
	MOVQ         n+8(FP), N
	VPBROADCASTQ i+16(FP), Z10
	VPBROADCASTQ k+24(FP), Z11
	SPLAT(MINUS_INF_64, X12, Z12)
	VMOVAPD      Z12, Z13
	SPLAT($1, X14, Z14)
	LEAQ         -8(N), LAST
	XORQ         I, I
	TAKE(Z0, Z4)
	TAKE(Z1, Z5)
	TAKE(Z2, Z6)
	TAKE(Z3, Z7)

count:
	VBROADCASTSD -8(SRC)(N*8), Z8
	COUNT_BELOW(Z0, Z4)
	COUNT_BELOW(Z1, Z5)
	COUNT_BELOW(Z2, Z6)
	COUNT_BELOW(Z3, Z7)
	DECQ         N
	JNZ          count
	RAISE_BOTH(Z0, Z4)
	RAISE_BOTH(Z1, Z5)
	RAISE_BOTH(Z2, Z6)
	RAISE_BOTH(Z3, Z7)
	FOLD8(VMAXPD, Z12, Y12, X12, Y0, X0)
	FOLD8(VMAXPD, Z13, Y13, X13, Y0, X0)
	VMOVSD       X12, a+32(FP)
	VMOVSD       X13, b+40(FP)
	VZEROUPPER
	RET
