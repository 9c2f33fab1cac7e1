//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "../../../kernels/neon_arm64.h"
#include "step.h"

// The encoded instructions take register numbers. R0 is dst, R1 the row and R2 the block.
#define T 0
#define U 1
#define X 2
#define S 3
#define Y 4
#define E 5
#define Z 6
#define OK 7
#define SHARE 8
#define VARIANCE 9
#define EXCESS 10
#define ONE 11
#define HALF 12
#define SLOW 13
#define RECENT 14
#define MEMORY 15

#define LOAD(field, d) LDR_Q(field, 2, d)
#define STORE(v, field) STR_Q(field, 2, v)
#define LOAD_VALUE(d) LDR_Q(0, 1, d)
#define STORE_SCORE(v) STR_Q(0, 0, v)
#define PLUS(b, a, d) FADD_2D(b, a, d)
#define MINUS(b, a, d) FSUB_2D(b, a, d)
#define TIMES(b, a, d) FMUL_2D(b, a, d)
#define OVER(b, a, d) FDIV_2D(b, a, d)
#define LARGER(b, a, d) FMAX_2D(b, a, d)
#define ROOT(a, d) FSQRT_2D(a, d)
#define BELOW(b, a, d) FCMGT_2D(a, b, d)
#define BITAND(b, a, d) THREE(0x4E201C00, b, a, d)
#define BITOR(b, a, d) THREE(0x4EA01C00, b, a, d)
#define BITCLEAR(b, a, d) BIC_16B(b, a, d)
#define BITOR_NOT(b, a, d) ORN_16B(b, a, d)

// Vector t from, or to, an offset from register n.
#define LDR_Q(offset, n, t) TWO(0x3DC00000|((offset)/16<<10), n, t)
#define STR_Q(offset, n, t) TWO(0x3D800000|((offset)/16<<10), n, t)

#define SPLAT(bits, v) MOVD bits, R4; VDUP R4, v

// func stepNEON(dst, row *float64, blocks *Block, count int)
TEXT ·stepNEON(SB), NOSPLIT, $0-32
	MOVD dst+0(FP), R0
	MOVD row+8(FP), R1
	MOVD blocks+16(FP), R2
	MOVD count+24(FP), R3
	SPLAT($0x3FF0000000000000, V11.D2)
	SPLAT(HALF_64, V12.D2)
	SPLAT(SLOW_RATE_64, V13.D2)
	SPLAT(RECENT_RATE_64, V14.D2)
	SPLAT(MEMORY_RATE_64, V15.D2)

block:
	MOVD $4, R4

pair:
	STEP
	ADD  $16, R0
	ADD  $16, R1
	ADD  $16, R2
	SUBS $1, R4
	BGT  pair
	ADD  $(Block__size-64), R2
	SUBS $1, R3
	BGT  block
	RET
