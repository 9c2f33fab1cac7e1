//go:build !purego

// The float64 kernels for AVX2. None fuses a multiply with an add, so that
// every set rounds alike. The Go functions of the same names give the loops.

#include "textflag.h"
#include "go_asm.h"
#include "x86_amd64.h"

#define DST DI
#define SRC SI
#define N CX
#define I BX
#define KEPT DX

// func prefixSumsAVX2(dst *float64, dstStride int, src *float64, srcStride, rows, columns int, centre, factor *float64) (peak float64)
#define NEXT R8
#define CENTRE R9
#define FACTOR R10
#define ROWS R11
#define BULK R12
#define DST_STRIDE R13
#define SRC_STRIDE DX
TEXT ·prefixSumsAVX2(SB), NOSPLIT, $0-72
	MOVQ   dst+0(FP), DST
	MOVQ   dstStride+8(FP), DST_STRIDE
	MOVQ   src+16(FP), SRC
	MOVQ   srcStride+24(FP), SRC_STRIDE
	MOVQ   rows+32(FP), ROWS
	MOVQ   columns+40(FP), N
	MOVQ   centre+48(FP), CENTRE
	MOVQ   factor+56(FP), FACTOR
	MOVQ   N, BULK
	ANDQ   $~3, BULK
	SPLAT(MAGNITUDE_64, X15, Y15)
	VXORPD Y14, Y14, Y14 // peak

row:
	LEAQ  (DST)(DST_STRIDE*8), NEXT
	XORQ  I, I
	TESTQ BULK, BULK
	JZ    single

four:
	VMOVUPD (SRC)(I*8), Y0
	VSUBPD  (CENTRE)(I*8), Y0, Y0
	VMULPD  (FACTOR)(I*8), Y0, Y0
	VADDPD  (DST)(I*8), Y0, Y0
	VMOVUPD Y0, (NEXT)(I*8)
	VANDPD  Y15, Y0, Y0
	VMAXPD  Y0, Y14, Y14
	ADDQ    $4, I
	CMPQ    I, BULK
	JLT     four
	JMP     more

single:
	VMOVSD (SRC)(I*8), X0
	VSUBSD (CENTRE)(I*8), X0, X0
	VMULSD (FACTOR)(I*8), X0, X0
	VADDSD (DST)(I*8), X0, X0
	VMOVSD X0, (NEXT)(I*8)
	VANDPD Y15, Y0, Y0
	VMAXPD Y0, Y14, Y14
	INCQ   I

more:
	CMPQ I, N
	JLT  single
	MOVQ NEXT, DST
	LEAQ (SRC)(SRC_STRIDE*8), SRC
	DECQ ROWS
	JNZ  row
	FOLD4(VMAXPD, Y14, X14, X0)
	VMOVSD X14, peak+64(FP)
	VZEROUPPER
	RET

// func cusumsAVX2(dst, start, split, end *float64, n int, tau, weight float64)
#define START R8
#define SPLIT R9
#define END R10
#define CUSUM(offset) \
	VMOVUPD offset(START)(I*8), Y0; \
	VMOVUPD offset(SPLIT)(I*8), Y1; \
	VMOVUPD offset(END)(I*8), Y2; \
	VSUBPD  Y0, Y1, Y1; \
	VSUBPD  Y0, Y2, Y2; \
	VMULPD  Y14, Y2, Y2; \
	VSUBPD  Y2, Y1, Y1; \
	VMULPD  Y15, Y1, Y1; \
	VMOVUPD Y1, offset(DST)(I*8)
TEXT ·cusumsAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst+0(FP), DST
	MOVQ         start+8(FP), START
	MOVQ         split+16(FP), SPLIT
	MOVQ         end+24(FP), END
	MOVQ         n+32(FP), N
	VBROADCASTSD tau+40(FP), Y14
	VBROADCASTSD weight+48(FP), Y15
	XORQ         I, I

loop:
	CUSUM(0)
	CUSUM(32)
	ADDQ $8, I
	CMPQ I, N
	JLT  loop
	VZEROUPPER
	RET

// func gappedCusumsAVX2(dst *float64, rows *[6]*float64, n int) (twoSided float64)
#define START_COUNT R11
#define SPLIT_COUNT R12
#define END_COUNT R13
TEXT ·gappedCusumsAVX2(SB), NOSPLIT, $0-32
	MOVQ   dst+0(FP), DST
	MOVQ   rows+8(FP), AX
	MOVQ   n+16(FP), N
	MOVQ   0(AX), START
	MOVQ   8(AX), SPLIT
	MOVQ   16(AX), END
	MOVQ   24(AX), START_COUNT
	MOVQ   32(AX), SPLIT_COUNT
	MOVQ   40(AX), END_COUNT
	SPLAT(ONE_64, X15, Y15)
	VXORPD Y14, Y14, Y14
	XORQ   I, I

loop:
	VMOVUPD (SPLIT_COUNT)(I*8), Y0
	VMOVUPD (END_COUNT)(I*8), Y1
	VSUBPD  Y0, Y1, Y1                 // right
	VSUBPD  (START_COUNT)(I*8), Y0, Y0 // left
	VMOVUPD (SPLIT)(I*8), Y2
	VMOVUPD (END)(I*8), Y3
	VSUBPD  Y2, Y3, Y3
	VSUBPD  (START)(I*8), Y2, Y2
	VMULPD  Y1, Y2, Y2
	VMULPD  Y0, Y3, Y3
	VSUBPD  Y2, Y3, Y2                 // contrast
	VADDPD  Y1, Y0, Y3
	VMULPD  Y1, Y0, Y0
	VMULPD  Y3, Y0, Y0                 // size
	VMINPD  Y15, Y0, Y1
	VADDPD  Y1, Y14, Y14
	VMAXPD  Y15, Y0, Y0
	VSQRTPD Y0, Y0
	VDIVPD  Y0, Y2, Y2
	VMOVUPD Y2, (DST)(I*8)
	ADDQ    $4, I
	CMPQ    I, N
	JLT     loop
	FOLD4(VADDPD, Y14, X14, X0)
	VMOVSD  X14, twoSided+24(FP)
	VZEROUPPER
	RET

// packOrder lists, for each 4-bit mask, the 32-bit lanes that bring its float64
// to the front, one byte each.
DATA packOrder<>+0x00(SB)/8, $0x0000000000000000
DATA packOrder<>+0x08(SB)/8, $0x0000000000000100
DATA packOrder<>+0x10(SB)/8, $0x0000000000000302
DATA packOrder<>+0x18(SB)/8, $0x0000000003020100
DATA packOrder<>+0x20(SB)/8, $0x0000000000000504
DATA packOrder<>+0x28(SB)/8, $0x0000000005040100
DATA packOrder<>+0x30(SB)/8, $0x0000000005040302
DATA packOrder<>+0x38(SB)/8, $0x0000050403020100
DATA packOrder<>+0x40(SB)/8, $0x0000000000000706
DATA packOrder<>+0x48(SB)/8, $0x0000000007060100
DATA packOrder<>+0x50(SB)/8, $0x0000000007060302
DATA packOrder<>+0x58(SB)/8, $0x0000070603020100
DATA packOrder<>+0x60(SB)/8, $0x0000000007060504
DATA packOrder<>+0x68(SB)/8, $0x0000070605040100
DATA packOrder<>+0x70(SB)/8, $0x0000070605040302
DATA packOrder<>+0x78(SB)/8, $0x0706050403020100
GLOBL packOrder<>(SB), RODATA|NOPTR, $128

// PACK appends the lanes of values that mask selects to DST. It spoils mask.
#define ORDERS R8
#define PACK(mask, values) \
	VMOVMSKPD mask, AX; \
	VPMOVZXBD (ORDERS)(AX*8), mask; \
	VPERMPS   values, mask, mask; \
	VMOVUPD   mask, (DST)(KEPT*8); \
	POPCNTL   AX, AX; \
	ADDQ      AX, KEPT

// func squaresAboveAVX2(dst, x *float64, n int, cut float64) (sum float64, kept int)
TEXT ·squaresAboveAVX2(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), SRC
	MOVQ         n+16(FP), N
	VBROADCASTSD cut+24(FP), Y15
	LEAQ         packOrder<>(SB), ORDERS
	VXORPD       Y12, Y12, Y12
	VXORPD       Y13, Y13, Y13
	XORQ         KEPT, KEPT
	XORQ         I, I

loop:
	VMOVUPD (SRC)(I*8), Y0
	VMOVUPD 32(SRC)(I*8), Y1
	VMULPD  Y0, Y0, Y0
	VMULPD  Y1, Y1, Y1
	VADDPD  Y0, Y12, Y12
	VADDPD  Y1, Y13, Y13
	VCMPPD  $GT, Y15, Y0, Y2
	VCMPPD  $GT, Y15, Y1, Y3
	PACK(Y2, Y0)
	PACK(Y3, Y1)
	ADDQ    $8, I
	CMPQ    I, N
	JLT     loop
	VADDPD  Y13, Y12, Y12
	FOLD4(VADDPD, Y12, X12, X0)
	VMOVSD  X12, sum+32(FP)
	MOVQ    KEPT, kept+40(FP)
	VZEROUPPER
	RET

// func thresholdSumsAVX2(dst *[8]float64, x *float64, n int, t *Thresholds) (peak float64)
#define ADD_IF_ABOVE(cut, centre, sum) \
	VCMPPD $GT, cut, Y0, Y1; \
	VSUBPD centre, Y0, Y2; \
	VANDPD Y1, Y2, Y2; \
	VADDPD Y2, sum, sum
TEXT ·thresholdSumsAVX2(SB), NOSPLIT, $0-40
	MOVQ    dst+0(FP), DST
	MOVQ    x+8(FP), SRC
	MOVQ    n+16(FP), N
	MOVQ    t+24(FP), AX
	VMOVUPD (DST), Y8
	VMOVUPD 32(DST), Y9
	VMOVUPD Thresholds_Cut(AX), Y10
	VMOVUPD (Thresholds_Cut+32)(AX), Y11
	VMOVUPD Thresholds_Centre(AX), Y12
	VMOVUPD (Thresholds_Centre+32)(AX), Y13
	VXORPD  X14, X14, X14

loop:
	VBROADCASTSD (SRC), Y0
	VMAXPD       X0, X14, X14
	ADD_IF_ABOVE(Y10, Y12, Y8)
	ADD_IF_ABOVE(Y11, Y13, Y9)
	ADDQ         $8, SRC
	DECQ         N
	JNZ          loop
	VMOVUPD      Y8, (DST)
	VMOVUPD      Y9, 32(DST)
	VMOVSD       X14, peak+32(FP)
	VZEROUPPER
	RET

// func differencesAVX2(dst, x *float64, n int, centre float64, clearBits uint64) (total float64)
#define DIFFERENCE(offset, total) \
	VMOVUPD (offset+8)(SRC)(I*8), Y0; \
	VSUBPD  offset(SRC)(I*8), Y0, Y0; \
	VSUBPD  Y13, Y0, Y0; \
	VANDNPD Y0, Y14, Y1; \
	VMOVUPD Y1, offset(DST)(I*8); \
	VANDPD  Y15, Y0, Y0; \
	VADDPD  Y0, total, total
TEXT ·differencesAVX2(SB), NOSPLIT, $0-48
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), SRC
	MOVQ         n+16(FP), N
	VBROADCASTSD centre+24(FP), Y13
	VBROADCASTSD clearBits+32(FP), Y14
	SPLAT(MAGNITUDE_64, X15, Y15)
	VXORPD       Y8, Y8, Y8
	VXORPD       Y9, Y9, Y9
	XORQ         I, I

loop:
	DIFFERENCE(0, Y8)
	DIFFERENCE(32, Y9)
	ADDQ   $8, I
	CMPQ   I, N
	JLT    loop
	VADDPD Y9, Y8, Y8
	FOLD4(VADDPD, Y8, X8, X0)
	VMOVSD X8, total+40(FP)
	VZEROUPPER
	RET

// func filterAVX2(dst, x *float64, n int, low, high float64) (below, kept int)
TEXT ·filterAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), SRC
	MOVQ         n+16(FP), N
	VBROADCASTSD low+24(FP), Y14
	VBROADCASTSD high+32(FP), Y15
	LEAQ         packOrder<>(SB), ORDERS
	VPXOR        Y13, Y13, Y13
	XORQ         KEPT, KEPT
	XORQ         I, I

loop:
	VMOVUPD (SRC)(I*8), Y0
	VCMPPD  $LT, Y14, Y0, Y1
	VCMPPD  $LE, Y15, Y0, Y2
	VPSUBQ  Y1, Y13, Y13 // a true mask is -1
	VANDNPD Y2, Y1, Y2
	PACK(Y2, Y0)
	ADDQ    $4, I
	CMPQ    I, N
	JLT     loop
	FOLD4(VPADDQ, Y13, X13, X0)
	VMOVQ   X13, below+40(FP)
	MOVQ    KEPT, kept+48(FP)
	VZEROUPPER
	RET

// func orderStatisticsAVX2(x *float64, n, i, k int) (a, b float64)
#define LAST R8
#define OTHER R9
#define TAKE(values, count) \
	AT_MOST(LAST, I); \
	VMOVUPD (SRC)(I*8), values; \
	VPXOR   count, count, count; \
	ADDQ    $4, I
#define COUNT_BELOW(values, count) \
	VCMPPD $LT, values, Y8, Y9; \
	VPSUBQ Y9, count, count
#define RAISE(values, count, rank, best) \
	VPCMPGTQ  rank, count, Y9; \
	VBLENDVPD Y9, Y15, values, Y9; \
	VMAXPD    Y9, best, best
#define RAISE_BOTH(values, count) \
	RAISE(values, count, Y10, Y12); \
	RAISE(values, count, Y11, Y13)
TEXT ·orderStatisticsAVX2(SB), NOSPLIT, $0-48
	MOVQ         x+0(FP), SRC
	MOVQ         n+8(FP), N
	VPBROADCASTQ i+16(FP), Y10
	VPBROADCASTQ k+24(FP), Y11
	SPLAT(MINUS_INF_64, X15, Y15)
	VMOVAPD      Y15, Y12
	VMOVAPD      Y15, Y13
	LEAQ         -4(N), LAST
	XORQ         I, I

sixteen:
	TAKE(Y0, Y4)
	TAKE(Y1, Y5)
	TAKE(Y2, Y6)
	TAKE(Y3, Y7)
	MOVQ N, OTHER

count:
	VBROADCASTSD -8(SRC)(OTHER*8), Y8
	COUNT_BELOW(Y0, Y4)
	COUNT_BELOW(Y1, Y5)
	COUNT_BELOW(Y2, Y6)
	COUNT_BELOW(Y3, Y7)
	DECQ         OTHER
	JNZ          count
	RAISE_BOTH(Y0, Y4)
	RAISE_BOTH(Y1, Y5)
	RAISE_BOTH(Y2, Y6)
	RAISE_BOTH(Y3, Y7)
	CMPQ         I, N
	JLT          sixteen
	FOLD4(VMAXPD, Y12, X12, X0)
	FOLD4(VMAXPD, Y13, X13, X0)
	VMOVSD       X12, a+32(FP)
	VMOVSD       X13, b+40(FP)
	VZEROUPPER
	RET
