//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "../../../kernels/neon_arm64.h"
#include "decimals.h"

#define out R0
#define in R1
#define bounds R2
#define left R3
#define table R4

// The encodings need numbers, so vectors go by theirs:
//
//	V0 to V3  the words             V16 to V18  their places
//	V4        length                V19, V20    ZEROS, MINUSES
//	V5        a place in each byte  V21, V22    the mark, NINES
//	V6        the mark's place      V23         spreads a lane's low byte
//	V7        sign                  V24 to V26  weights of digits
//	V8        the worst digit       V27 to V29  E_BITS, E_MINUS, E_PLUS
//	V9        the power of ten      V30, V31    4, NOT_A_NUMBER
//	V14, V15  0, 1
#define SPLAT(value, to) MOVD $value, R5; VDUP R5, to.D2

// DROP4 shifts the last four bytes out of the lanes that are set in V6.
#define DROP4(word, before) \
	VSHL $32, word.D2, V10.D2; \
	VSRI $32, before.D2, V10.D2; \
	VBIT V6.B16, V10.B16, word.B16

#define BEGIN \
	VTBL V23.B16, [V4.B16], V5.B16; \
	VMOVI $0, V6.B16; \
	VMOVI $0, V7.B16

// CLEAN and DIGITS take each register by name and by number.
#define CLEAN(word, w, places, p) \
	VEOR V19.B16, word.B16, word.B16; \
	VCMEQ V5.B16, places.B16, V10.B16; \
	VCMEQ V20.B16, word.B16, V11.B16; \
	VAND V10.B16, V11.B16, V10.B16; \
	VORR V10.B16, V7.B16, V7.B16; \
	CMHI_16B(5, p, 11); \
	VORR V10.B16, V11.B16, V10.B16; \
	BIC_16B(10, w, w); \
	VCMEQ V21.B16, word.B16, V10.B16; \
	VAND places.B16, V10.B16, V10.B16; \
	VADD V10.B16, V6.B16, V6.B16

// POINT finds the power of ten and the sign, and asks for at least one digit.
// It leaves in V5 the number of decimals, or 255 if there is no mark, and in
// V13 the divisor.
#define POINT \
	UADDLP_8H(6, 6); \
	UADDLP_4S(6, 6); \
	UADDLP_2D(6, 6); \
	VCMTST V6.D2, V6.D2, V10.D2; \
	VCMTST V7.D2, V7.D2, V7.D2; \
	VSUB V15.D2, V6.D2, V5.D2; \
	VTBL V23.B16, [V5.B16], V5.B16; \
	VADD V10.D2, V6.D2, V6.D2; \
	VADD V6.D2, V9.D2, V9.D2; \
	VADD V10.D2, V4.D2, V4.D2; \
	VADD V7.D2, V4.D2, V4.D2; \
	VCMEQ V14.D2, V4.D2, V10.D2; \
	VORR V10.B16, V8.B16, V8.B16; \
	VSHL $63, V7.D2, V7.D2; \
	VMOV V9.D[0], R5; \
	VMOV V9.D[1], R6; \
	AND $31, R5; \
	AND $31, R6; \
	FMOVD (table)(R5<<3), F13; \
	ADD R6<<3, table, R6; \
	VLD1 (R6), V13.D[1]

#define DIGITS(word, w, before, p) \
	VSHL $8, word.D2, V10.D2; \
	VSRI $56, before.D2, V10.D2; \
	CMHI_16B(5, p, 11); \
	VBIT V11.B16, V10.B16, word.B16; \
	VUMAX word.B16, V8.B16, V8.B16; \
	MUL_8H(24, w, w); \
	VUSHR $8, word.H8, word.H8; \
	MUL_4S(25, w, w); \
	VUSHR $16, word.S4, word.S4; \
	MUL_4S(26, w, w); \
	UADDLP_2D(w, w); \
	SCVTF_2D(w, w)

// func decimalsNEON(dst *float64, text *byte, ends *int32, count int, mark byte)
TEXT ·decimalsNEON(SB), NOSPLIT, $0-33
	MOVD dst+0(FP), out
	MOVD text+8(FP), in
	MOVD ends+16(FP), bounds
	MOVD count+24(FP), left
	MOVBU mark+32(FP), R5
	EOR $0x30, R5
	VDUP R5, V21.B16
	SUB $const_window, in
	MOVD $·tens(SB), table
	VMOVI $0, V14.B16
	SPLAT(1, V15)
	SPLAT(PLACES0, V16)
	SPLAT(PLACES1, V17)
	SPLAT(PLACES2, V18)
	SPLAT(ZEROS, V19)
	SPLAT(MINUSES, V20)
	SPLAT(NINES, V22)
	VMOVI $8, V23.B16
	VMOV ZR, V23.D[0]
	SPLAT(0x0a010a010a010a01, V24)
	SPLAT(0x0064000100640001, V25)
	SPLAT(0x0000000100002710, V26)
	SPLAT(E_BITS, V27)
	SPLAT(E_MINUS, V28)
	SPLAT(E_PLUS, V29)
	SPLAT(4, V30)
	SPLAT(NOT_A_NUMBER, V31)

fields:
	FMOVD (bounds), F10
	FMOVD 4(bounds), F4
	VSUB V10.S2, V4.S2, V4.S2
	VUXTL V4.S2, V4.D2
	VSUB V15.D2, V4.D2, V4.D2
	LDPW 4(bounds), (R5, R6)
	ADD in, R5
	ADD in, R6
	VLD1 (R5), [V10.D2, V11.D2]
	VLD1 (R6), [V12.D2, V13.D2]
	VZIP2 V13.D2, V11.D2, V0.D2
	VMOVI $0, V8.B16
	VMOVI $0, V9.B16

	// V6 has the lanes with an exponent, and V5 those where it is positive.
	VAND V27.B16, V0.B16, V5.B16
	VCMEQ V28.D2, V5.D2, V6.D2
	VCMEQ V29.D2, V5.D2, V5.D2
	VORR V5.B16, V6.B16, V6.B16
	CMHI_2D(30, 4, 7)
	VAND V7.B16, V6.B16, V6.B16
	VADD V30.D2, V30.D2, V7.D2
	CMHI_2D(7, 4, 7)
	VADDP V7.D2, V6.D2, V7.D2
	VMOV V7.D[0], R5             // any exponent
	VMOV V7.D[1], R6             // any field of more than eight bytes
	ORR R5, R6
	CBNZ R6, long

	BEGIN
	CLEAN(V0, 0, V16, 16)
	POINT
	DIGITS(V0, 0, V14, 16)
	FDIV_2D(13, 0, 0)
	B store

long:
	VZIP1 V13.D2, V11.D2, V1.D2
	VZIP2 V12.D2, V10.D2, V2.D2
	CBZ R5, digits

	VZIP1 V12.D2, V10.D2, V3.D2
	VEOR V19.B16, V0.B16, V8.B16
	VUSHR $48, V8.D2, V8.D2
	VAND V6.B16, V8.B16, V8.B16
	MUL_8H(24, 8, 9)
	VUSHR $8, V9.D2, V9.D2
	VEOR V5.B16, V9.B16, V9.B16
	VSUB V5.D2, V9.D2, V9.D2
	VAND V30.B16, V6.B16, V10.B16
	VSUB V10.D2, V4.D2, V4.D2
	DROP4(V0, V1)
	DROP4(V1, V2)
	DROP4(V2, V3)

digits:
	SPLAT(const_maxLength, V10)
	CMHI_2D(10, 4, 10)
	VORR V10.B16, V8.B16, V8.B16
	BEGIN
	CLEAN(V0, 0, V16, 16)
	CLEAN(V1, 1, V17, 17)
	CLEAN(V2, 2, V18, 18)
	POINT
	DIGITS(V0, 0, V1, 16)
	DIGITS(V1, 1, V2, 17)
	DIGITS(V2, 2, V14, 18)

	SPLAT(const_maxPower, V10)
	CMHI_2D(10, 9, 10)
	VORR V10.B16, V8.B16, V8.B16
	VLD1R (table), [V11.D2]
	FDIV_2D(13, 11, 11)          // inverse
	SPLAT(HUNDRED_MILLION, V10)
	VFMLA V10.D2, V2.D2, V1.D2   // high
	VMOV V0.B16, V12.B16
	VFMLA V10.D2, V1.D2, V12.D2  // head
	VMOV V12.B16, V2.B16
	VFMLS V10.D2, V1.D2, V2.D2
	FSUB_2D(2, 0, 1)             // tail
	FMUL_2D(11, 12, 2)           // estimate
	VFMLS V13.D2, V2.D2, V12.D2
	FADD_2D(1, 12, 12)
	FMUL_2D(11, 12, 12)          // correction
	SPLAT(SLACK, V10)
	VMOV V12.B16, V0.B16
	VFMLA V10.D2, V2.D2, V0.D2
	VFMLS V10.D2, V2.D2, V12.D2
	FADD_2D(2, 0, 0)             // above
	FADD_2D(2, 12, 12)           // below
	FCMEQ_2D(12, 0, 12)
	ORN_16B(12, 8, 8)

store:
	UQSUB_16B(22, 8, 8)
	VCMTST V8.D2, V8.D2, V8.D2
	VORR V7.B16, V0.B16, V0.B16
	VBIT V8.B16, V31.B16, V0.B16
	VST1.P [V0.D2], 16(out)
	ADD $8, bounds
	SUB $2, left
	CBNZ left, fields
	RET
