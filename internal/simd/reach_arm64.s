//go:build !purego

// Reaches takes a quarter of a vector, and four lags, at a time through the pairs.

#include "textflag.h"
#include "go_asm.h"
#include "../../kernels/neon_arm64.h"

#define DST R0
#define VECTORS R1
#define COLUMNS R2
#define STRIDE R3
#define SIZE R4
#define LAG R5 // in bytes, of the next less one
#define INVERSES R6
#define QUARTERS R7
#define FIRST R8
#define LAGGED R9
#define LEFT R10 // bytes of the panel

#define ZERO(V) VEOR V.B16, V.B16, V.B16

#define EACH(DO) DO(4, 0, V0, 4, V4); DO(8, 1, V1, 5, V5); DO(12, 2, V2, 6, V6); DO(16, 3, V3, 7, V7)
#define CLEAR(offset, low, LOW, high, HIGH) ZERO(LOW); ZERO(HIGH)

#define MEASURE(offset, low, LOW, high, HIGH) \
	FMOVQ offset(LAGGED), F9; \
	VSUB  V8.H8, V9.H8, V9.H8; \
	SMLAL_4S(9, 9, low); \
	SMLAL2_4S(9, 9, high)

#define KEEP(offset, low, LOW, high, HIGH) \
	VADDP   HIGH.S4, LOW.S4, LOW.S4; \
	SCVTF_4S(low, low); \
	VLD1R.P 4(INVERSES), [V9.S4]; \
	FMUL_4S(9, low, low); \
	FMAX_4S(low, 10, 10)

// func reachesNEON(dst *float32, count int, values *Pair, stride, size int)
TEXT ·reachesNEON(SB), NOSPLIT, $0-40
	MOVD dst+0(FP), DST
	MOVD count+8(FP), VECTORS
	MOVD values+16(FP), COLUMNS
	MOVD stride+24(FP), STRIDE
	MOVD size+32(FP), SIZE

vector:
	ZERO(V10)
	MOVD $4, QUARTERS

quarter:
	MOVD $·perLag(SB), INVERSES
	MOVD $0, LAG

lags:
	EACH(CLEAR)
	MOVD COLUMNS, FIRST
	MOVD SIZE, LEFT

pair:
	ADD    LAG, FIRST, LAGGED
	VLD1.P (FIRST)(STRIDE), [V8.S4]
	EACH(MEASURE)
	SUB    STRIDE, LEFT
	CBNZ   LEFT, pair

	EACH(KEEP)
	ADD  $16, LAG
	CMP  $(4*const_ReachLags), LAG
	BLT  lags
	ADD  $16, COLUMNS
	SUB  $1, QUARTERS
	CBNZ QUARTERS, quarter

	FMAXP_4S(10, 10, 10)
	FMAXP_4S(10, 10, 10)
	FMOVS.P F10, 4(DST)
	SUB     $1, VECTORS
	CBNZ    VECTORS, vector
	RET
