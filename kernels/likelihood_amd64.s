//go:build !purego

// CurveSums for AVX2 and AVX-512. A permutation looks up each term of the eight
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

// func curveSumsAVX2(dst, x *float64, stride, rows, n int, c *Curve, last *int32)
TEXT ·curveSumsAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), ROW
	MOVQ         stride+16(FP), STRIDE
	MOVQ         rows+24(FP), ROWS
	MOVQ         n+32(FP), N
	MOVQ         c+40(FP), CURVE
	MOVQ         last+48(FP), LAST
	LOAD_TERMS
	VBROADCASTSS Curve_Tail(CURVE), Y13
	SPLAT_32(MAGNITUDE_32, X14, Y14)
	SPLAT_32(CURVE_TOP_32, X6, Y6)

row:
	VXORPS X7, X7, X7
	VXORPS X5, X5, X5
	XORL   J, J

eight:
	VADDPS      Y5, Y7, Y7
	VCVTPD2PSY  (ROW)(J*8), X0
	VCVTPD2PSY  32(ROW)(J*8), X1
	VINSERTF128 $1, X1, Y0, Y0
	PLACE(Y0, Y1, Y2, Y3, Y4, Y14, Y6)
	VPERMPS     Y12, Y2, Y5
	HORNER(Y11, Y2, Y3, Y0, Y5)
	HORNER(Y10, Y2, Y3, Y0, Y5)
	HORNER(Y9, Y2, Y3, Y0, Y5)
	HORNER(Y8, Y2, Y3, Y0, Y5)
	VFMADD231PS Y13, Y4, Y5
	ADDQ        $8, J
	CMPQ        J, N
	JLT         eight

	VANDPS (LAST), Y5, Y5
	VADDPS Y5, Y7, Y7
	END_ROW
	DECQ ROWS
	JNZ  row
	VZEROUPPER
	RET

// func curveSumsAVX512(dst, x *float64, stride, rows, n int, c *Curve, last *int32)
TEXT ·curveSumsAVX512(SB), NOSPLIT, $0-56
	MOVQ         dst+0(FP), DST
	MOVQ         x+8(FP), ROW
	MOVQ         stride+16(FP), STRIDE
	MOVQ         rows+24(FP), ROWS
	MOVQ         n+32(FP), N
	MOVQ         c+40(FP), CURVE
	MOVQ         last+48(FP), LAST
	LOAD_TERMS
	VBROADCASTSS Curve_Tail(CURVE), Z13
	SPLAT_32(MAGNITUDE_32, X14, Z14)
	SPLAT_32(CURVE_TOP_32, X6, Z6)

row:
	VXORPS X7, X7, X7
	VXORPS X5, X5, X5
	XORL   J, J

sixteen:
	VADDPS       Z5, Z7, Z7
	VCVTPD2PS    (ROW)(J*8), Y0
	VCVTPD2PS    64(ROW)(J*8), Y1
	VINSERTF64X4 $1, Y1, Z0, Z0
	PLACE(Z0, Z1, Z2, Z3, Z4, Z14, Z6)
	VPERMPS      Z12, Z2, Z5
	HORNER(Z11, Z2, Z3, Z0, Z5)
	HORNER(Z10, Z2, Z3, Z0, Z5)
	HORNER(Z9, Z2, Z3, Z0, Z5)
	HORNER(Z8, Z2, Z3, Z0, Z5)
	VFMADD231PS  Z13, Z4, Z5
	ADDQ         $16, J
	CMPQ         J, N
	JLT          sixteen

	VANDPS        (LAST), Z5, Z5
	VADDPS        Z5, Z7, Z7
	VEXTRACTF64X4 $1, Z7, Y0
	VADDPS        Y0, Y7, Y7
	END_ROW
	DECQ          ROWS
	JNZ           row
	VZEROUPPER
	RET
