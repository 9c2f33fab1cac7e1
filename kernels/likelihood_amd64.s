//go:build !purego

// CurveSums and WindowCurveSums for AVX2 and AVX-512. A permutation looks up each term of the eight
// pieces in a register, so there is no gather and no branch. Each vector of
// values is added one round late, so that the last can be masked.

#include "textflag.h"
#include "go_asm.h"

#define DST DI
#define ROW SI
#define STRIDE R8
#define ROWS R9
#define N R10
#define CURVE R11
#define LAST DX
#define J CX
#define SPLIT R12
#define END R13
#define GAP BX

#define MAGNITUDE_32 $0x7FFFFFFF
#define CURVE_TOP_32 $0x40FFFFFF

// SPLAT_32 fills vector v, whose low part is x, with a 32-bit constant. It uses AX.
#define SPLAT_32(bits, x, v) \
	MOVL         bits, AX; \
	VMOVD        AX, x; \
	VPBROADCASTD x, v

// The lookups reach only the first eight lanes, so both sets load Y8 to Y12.
#define LOAD_TERMS \
	VMOVUPS (Curve_Terms+0)(CURVE), Y8; \
	VMOVUPS (Curve_Terms+32)(CURVE), Y9; \
	VMOVUPS (Curve_Terms+64)(CURVE), Y10; \
	VMOVUPS (Curve_Terms+96)(CURVE), Y11; \
	VMOVUPS (Curve_Terms+128)(CURVE), Y12

// PLACE turns x into a piece, an offset in it, and the x² - 64 beyond the pieces.
#define PLACE(x, inside, piece, offset, beyond, magnitude, top) \
	VANDPS     magnitude, x, x; \
	VMINPS     top, x, inside; \
	VCVTTPS2DQ inside, piece; \
	VCVTDQ2PS  piece, offset; \
	VSUBPS     offset, inside, offset; \
	VSUBPS     inside, x, beyond; \
	VADDPS     inside, x, x; \
	VMULPS     x, beyond, beyond

// HORNER is value = value*offset + terms[piece].
#define HORNER(terms, piece, offset, spare, value) \
	VPERMPS     terms, piece, spare; \
	VFMADD213PS spare, offset, value

// CURVE_OF adds the last values to sum, and replaces them by the curve of x. It uses
// four spare vectors, and takes the constants from the rest.
#define CURVE_OF(x, sum, value, a, piece, offset, beyond, top, t0, t1, t2, t3, t4, tail, magnitude) \
	VADDPS      value, sum, sum; \
	PLACE(x, a, piece, offset, beyond, magnitude, top); \
	VPERMPS     t4, piece, value; \
	HORNER(t3, piece, offset, x, value); \
	HORNER(t2, piece, offset, x, value); \
	HORNER(t1, piece, offset, x, value); \
	HORNER(t0, piece, offset, x, value); \
	VFMADD231PS tail, beyond, value

#define CURVE_OF_Y0 CURVE_OF(Y0, Y7, Y5, Y1, Y2, Y3, Y4, Y6, Y8, Y9, Y10, Y11, Y12, Y13, Y14)
#define CURVE_OF_Z0 CURVE_OF(Z0, Z7, Z5, Z1, Z2, Z3, Z4, Z6, Z8, Z9, Z10, Z11, Z12, Z13, Z14)

// BEND is twice the distance of a window's middle sums from its chord.
#define BEND(offset, start, bend, rise) \
	VMOVUPD offset(ROW)(J*8), start; \
	VMOVUPD offset(SPLIT)(J*8), bend; \
	VMOVUPD offset(END)(J*8), rise; \
	VSUBPD  start, bend, bend; \
	VSUBPD  start, rise, rise; \
	VADDPD  bend, bend, bend; \
	VSUBPD  rise, bend, bend

// START_ROW goes on to windows if there is a gap.
#define START_ROW \
	VXORPS X7, X7, X7; \
	VXORPS X5, X5, X5; \
	XORL   J, J; \
	LEAQ   (ROW)(GAP*8), SPLIT; \
	LEAQ   (SPLIT)(GAP*8), END; \
	TESTQ  GAP, GAP; \
	JNZ    windows

// END_ROW adds the eight lanes of Y7 to dst, and moves to the next row.
#define END_ROW \
	VEXTRACTF128 $1, Y7, X0; \
	VADDPS       X0, X7, X7; \
	VPERMILPD    $1, X7, X0; \
	VADDPS       X0, X7, X7; \
	VMOVSHDUP    X7, X0; \
	VADDSS       X0, X7, X7; \
	VCVTSS2SD    X7, X7, X7; \
	VADDSD       (DST), X7, X7; \
	VMOVSD       X7, (DST); \
	ADDQ         $8, DST; \
	LEAQ         (ROW)(STRIDE*8), ROW

// func curveSumsAVX2(dst, x *float64, stride, rows, n int, c *Curve, last *int32, gap int, halfWeight float32)
TEXT ·curveSumsAVX2(SB), NOSPLIT, $0-68
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), ROW
	MOVQ         stride+16(FP), STRIDE
	MOVQ         rows+24(FP), ROWS
	MOVQ         n+32(FP), N
	MOVQ         c+40(FP), CURVE
	MOVQ         last+48(FP), LAST
	MOVQ         gap+56(FP), GAP
	VBROADCASTSS halfWeight+64(FP), Y15
	LOAD_TERMS
	VBROADCASTSS Curve_Tail(CURVE), Y13
	SPLAT_32(MAGNITUDE_32, X14, Y14)
	SPLAT_32(CURVE_TOP_32, X6, Y6)

row:
	START_ROW

values:
	VCVTPD2PSY  (ROW)(J*8), X0
	VCVTPD2PSY  32(ROW)(J*8), X1
	VINSERTF128 $1, X1, Y0, Y0
	CURVE_OF_Y0
	ADDQ        $8, J
	CMPQ        J, N
	JLT         values
	JMP         fold

windows:
	BEND(0, Y2, Y0, Y3)
	BEND(32, Y2, Y1, Y3)
	VCVTPD2PSY  Y0, X0
	VCVTPD2PSY  Y1, X1
	VINSERTF128 $1, X1, Y0, Y0
	VMULPS      Y15, Y0, Y0
	CURVE_OF_Y0
	ADDQ        $8, J
	CMPQ        J, N
	JLT         windows

fold:
	VANDPS (LAST), Y5, Y5
	VADDPS Y5, Y7, Y7
	END_ROW
	DECQ   ROWS
	JNZ    row
	VZEROUPPER
	RET

// func curveSumsAVX512(dst, x *float64, stride, rows, n int, c *Curve, last *int32, gap int, halfWeight float32)
TEXT ·curveSumsAVX512(SB), NOSPLIT, $0-68
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), ROW
	MOVQ         stride+16(FP), STRIDE
	MOVQ         rows+24(FP), ROWS
	MOVQ         n+32(FP), N
	MOVQ         c+40(FP), CURVE
	MOVQ         last+48(FP), LAST
	MOVQ         gap+56(FP), GAP
	VBROADCASTSS halfWeight+64(FP), Z15
	LOAD_TERMS
	VBROADCASTSS Curve_Tail(CURVE), Z13
	SPLAT_32(MAGNITUDE_32, X14, Z14)
	SPLAT_32(CURVE_TOP_32, X6, Z6)

row:
	START_ROW

values:
	VCVTPD2PS    (ROW)(J*8), Y0
	VCVTPD2PS    64(ROW)(J*8), Y1
	VINSERTF64X4 $1, Y1, Z0, Z0
	CURVE_OF_Z0
	ADDQ         $16, J
	CMPQ         J, N
	JLT          values
	JMP          fold

windows:
	BEND(0, Z2, Z0, Z3)
	BEND(64, Z2, Z1, Z3)
	VCVTPD2PS    Z0, Y0
	VCVTPD2PS    Z1, Y1
	VINSERTF64X4 $1, Y1, Z0, Z0
	VMULPS       Z15, Z0, Z0
	CURVE_OF_Z0
	ADDQ         $16, J
	CMPQ         J, N
	JLT          windows

fold:
	VANDPS        (LAST), Z5, Z5
	VADDPS        Z5, Z7, Z7
	VEXTRACTF64X4 $1, Z7, Y0
	VADDPS        Y0, Y7, Y7
	END_ROW
	DECQ          ROWS
	JNZ           row
	VZEROUPPER
	RET
