//go:build !purego

// Reaches takes eight lags at a time through the pairs.

#include "textflag.h"
#include "go_asm.h"

#define DST DI
#define VECTORS CX
#define COLUMNS SI
#define STRIDE R8
#define SIZE R9
#define LAGGED R10 // the columns at the next lag
#define INVERSES R11
#define LAGS R12   // still to do
#define RUN BX     // in bytes from the first

#define SETUP \
	MOVQ dst+0(FP), DST; \
	MOVQ count+8(FP), VECTORS; \
	MOVQ values+16(FP), COLUMNS; \
	MOVQ stride+24(FP), STRIDE; \
	MOVQ size+32(FP), SIZE

#define CLEAR(lag, q, first, spare, largest) VXORPS q, q, q
#define MEASURE(lag, q, first, spare, largest) VPSUBW (4*lag)(LAGGED)(RUN*1), first, spare; ADD_SQUARES(spare, q)

#define KEEP(lag, q, first, spare, largest) \
	VCVTDQ2PS    q, q; \
	VBROADCASTSS (4*lag)(INVERSES), spare; \
	VMULPS       spare, q, q; \
	VPMAXSD      q, largest, largest

#define OVER_LAGS(lags, pair, EACH, first) \
	LEAQ    4(COLUMNS), LAGGED; \
	LEAQ    ·perLag(SB), INVERSES; \
	MOVL    $const_ReachLags, LAGS; \
lags: \
	EACH(CLEAR); \
	XORQ    RUN, RUN; \
pair: \
	VMOVUPS (COLUMNS)(RUN*1), first; \
	EACH(MEASURE); \
	ADDQ    STRIDE, RUN; \
	CMPQ    RUN, SIZE; \
	JLT     pair; \
	EACH(KEEP); \
	ADDQ    $32, LAGGED; \
	ADDQ    $32, INVERSES; \
	SUBL    $8, LAGS; \
	JNZ     lags

// NEXT_VECTOR stores the largest in Y10.
#define NEXT_VECTOR \
	VEXTRACTF128 $1, Y10, X0; \
	VPMAXSD      X0, X10, X10; \
	VPSHUFD      $0x4E, X10, X0; \
	VPMAXSD      X0, X10, X10; \
	VPSHUFD      $0xB1, X10, X0; \
	VPMAXSD      X0, X10, X10; \
	VMOVSS       X10, (DST); \
	ADDQ         $4, DST; \
	DECQ         VECTORS; \
	JNZ          vector; \
	VZEROUPPER

#define FOUR(DO, lag, q0, q1, q2, q3, first, spare, largest) \
	DO((lag+0), q0, first, spare, largest); \
	DO((lag+1), q1, first, spare, largest); \
	DO((lag+2), q2, first, spare, largest); \
	DO((lag+3), q3, first, spare, largest)

#define EACH_AVX512(DO) FOUR(DO, 0, Z0, Z1, Z2, Z3, Z8, Z9, Z10); FOUR(DO, 4, Z4, Z5, Z6, Z7, Z8, Z9, Z10)
#define ADD_SQUARES(y, q) VPDPWSSD y, y, q

// func reachesAVX512(dst *float32, count int, values *Pair, stride, size int)
TEXT ·reachesAVX512(SB), NOSPLIT, $0-40
	SETUP

vector:
	VXORPS        Z10, Z10, Z10
	OVER_LAGS(lags, pair, EACH_AVX512, Z8)
	ADDQ          $64, COLUMNS
	VEXTRACTF64X4 $1, Z10, Y0
	VPMAXSD       Y0, Y10, Y10
	NEXT_VECTOR
	RET

#define EACH_AVX2(DO) FOUR(DO, 0, Y0, Y1, Y2, Y3, Y8, Y9, Y10); FOUR(DO, 4, Y4, Y5, Y6, Y7, Y8, Y9, Y10)
#undef ADD_SQUARES
#define ADD_SQUARES(y, q) VPMADDWD y, y, y; VPADDD y, q, q

// func reachesAVX2(dst *float32, count int, values *Pair, stride, size int)
TEXT ·reachesAVX2(SB), NOSPLIT, $0-40
	SETUP

vector:
	VXORPS Y10, Y10, Y10
	OVER_LAGS(lowLags, lowPair, EACH_AVX2, Y8)
	ADDQ   $32, COLUMNS
	OVER_LAGS(highLags, highPair, EACH_AVX2, Y8)
	ADDQ   $32, COLUMNS
	NEXT_VECTOR
	RET
