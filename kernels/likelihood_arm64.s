//go:build !purego

// CurveSums and WindowCurveSums for NEON. Each term of the eight pieces fills two registers, from
// which TBL picks four bytes a lane.

#include "textflag.h"
#include "go_asm.h"
#include "neon_arm64.h"

#define DST R0
#define ROW R1
#define STRIDE R2
#define ROWS R3
#define LEFT R4
#define CURVE R5
#define VALUE R6
#define GAP R8

// SPLAT_32 fills v with a 32-bit constant. It uses R7.
#define SPLAT_32(bits, v) \
	MOVW bits, R7; \
	VDUP R7, v.S4

// HORNER is next = value*offset + terms[piece], with the offset in V3 and the
// piece's byte numbers in V5.
#define HORNER(low, high, value, next) \
	VTBL  V5.B16, [low.B16, high.B16], next.B16; \
	VFMLA V3.S4, value.S4, next.S4

// BEND turns the sums at a window's start into twice the distance of its middle
// sums from its chord.
#define BEND(start, split, end) \
	FSUB_2D(start, split, split); \
	FSUB_2D(start, end, end); \
	FADD_2D(split, split, split); \
	FSUB_2D(end, split, start)

// func curveSumsNEON(dst, x *float64, stride, rows, n int, c *Curve, last *int32, gap int, halfWeight float32)
TEXT ·curveSumsNEON(SB), NOSPLIT, $0-68
	MOVD   dst+0(FP), DST
	MOVD   x+8(FP), ROW
	MOVD   stride+16(FP), STRIDE
	MOVD   rows+24(FP), ROWS
	MOVD   c+40(FP), CURVE
	VLD1.P 64(CURVE), [V16.S4, V17.S4, V18.S4, V19.S4]
	VLD1.P 64(CURVE), [V20.S4, V21.S4, V22.S4, V23.S4]
	VLD1.P 32(CURVE), [V24.S4, V25.S4]
	VLD1R  (CURVE), [V26.S4]                           // Tail
	SPLAT_32($0x40FFFFFF, V27)                         // curveTop
	SPLAT_32($0x04040404, V28)                         // piece i starts at byte 4i
	SPLAT_32($0x03020100, V29)
	MOVD   last+48(FP), R7
	VLD1   (R7), [V30.S4]
	MOVD   gap+56(FP), GAP
	MOVWU  halfWeight+64(FP), R7
	VDUP   R7, V15.S4

row:
	MOVD ROW, VALUE
	MOVD n+32(FP), LEFT
	VEOR V31.B16, V31.B16, V31.B16
	VEOR V6.B16, V6.B16, V6.B16

four:
	FADD_4S(6, 31, 31)                    // one round late, so that the last can be masked
	ADD    GAP<<3, VALUE, R7
	VLD1.P 32(VALUE), [V0.D2, V1.D2]
	CBZ    GAP, narrow
	VLD1   (R7), [V2.D2, V3.D2]
	ADD    GAP<<3, R7, R7
	VLD1   (R7), [V4.D2, V5.D2]
	BEND(0, 2, 4)
	BEND(1, 3, 5)

narrow:
	FCVTN_2S(0, 0)
	FCVTN2_4S(1, 0)
	CBZ    GAP, curve
	FMUL_4S(15, 0, 0)

curve:
	FABS_4S(0, 0)
	FMIN_4S(27, 0, 1)                     // inside
	FCVTZS_4S(1, 2)                       // piece
	SCVTF_4S(2, 3)
	FSUB_4S(3, 1, 3)                      // offset
	FSUB_4S(1, 0, 4)
	FADD_4S(1, 0, 0)
	FMUL_4S(0, 4, 4)                      // x² - 64 beyond the pieces
	MUL_4S(28, 2, 5)
	VADD   V29.S4, V5.S4, V5.S4
	VTBL   V5.B16, [V24.B16, V25.B16], V6.B16
	HORNER(V22, V23, V6, V7)
	HORNER(V20, V21, V7, V6)
	HORNER(V18, V19, V6, V7)
	HORNER(V16, V17, V7, V6)
	VFMLA  V26.S4, V4.S4, V6.S4
	SUBS   $4, LEFT, LEFT
	BGT    four

	VAND    V30.B16, V6.B16, V6.B16
	FADD_4S(6, 31, 31)
	FADDP_4S(31, 31, 31)
	FADDP_4S(31, 31, 31)
	FCVTSD  F31, F0
	FMOVD   (DST), F1
	FADDD   F1, F0, F0
	FMOVD.P F0, 8(DST)
	ADD     STRIDE<<3, ROW, ROW
	SUBS    $1, ROWS, ROWS
	BNE     row
	RET
