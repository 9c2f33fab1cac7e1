//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "decimals.h"

#define out DI
#define in SI
#define bounds BX
#define left CX

#define word0 Z0
#define word1 Z1
#define word2 Z2
#define word3 Z3
#define length Z4
#define place Z5 // a place, in every byte of the lane
#define point Z6 // the place of the mark, or 0
#define sign Z7
#define worst Z8 // the largest of the bytes that should be digits
#define power Z9

#define zero Z14
#define one Z15
#define places0 Z16
#define places1 Z17
#define places2 Z18
#define zeros Z19
#define minuses Z20
#define marks Z21
#define nines Z22
#define spread Z23
#define byTen Z24
#define byHundred Z25
#define byMyriad Z26
#define lowTens Z27
#define highTens Z28
#define hundredMillion Z29
#define slack Z30
#define notANumber Z31

#define good K7

#define SPLAT(value, to) MOVQ $value, AX; VPBROADCASTQ AX, to
#define CONSTANT(name, value) DATA name<>(SB)/8, $value; GLOBL name<>(SB), RODATA|NOPTR, $8

CONSTANT(eBits, E_BITS)
CONSTANT(eMinus, E_MINUS)
CONSTANT(ePlus, E_PLUS)
CONSTANT(four, 4)
CONSTANT(eight, 8)
CONSTANT(maxLength, const_maxLength)
CONSTANT(maxPower, const_maxPower)
CONSTANT(signBit, 0x8000000000000000)

DATA lowBytes<>+0(SB)/8, $0
DATA lowBytes<>+8(SB)/8, $0x0808080808080808
GLOBL lowBytes<>(SB), RODATA|NOPTR, $16

// PAIR loads the windows of fields i and i+2.
#define PAIR(i, y, z) \
	MOVL (4*i+4)(bounds), AX; \
	MOVL (4*i+12)(bounds), DX; \
	VMOVDQU -const_window(in)(AX*1), y; \
	VINSERTI64X4 $1, -const_window(in)(DX*1), z, z

// DROP4 shifts the last four bytes out of the lanes in K1.
#define DROP4(word, before) \
	VPSLLQ $32, word, Z10; \
	VPSRLQ $32, before, Z11; \
	VPORQ Z10, Z11, K1, word

#define BEGIN \
	VPSHUFB spread, length, place; \
	VPXORQ point, point, point; \
	VPXORQ sign, sign, sign

#define CLEAN(word, places) \
	VPXORQ zeros, word, word; \
	VPCMPEQB place, places, K1; \
	VPCMPEQB minuses, word, K1, K1; \
	VPCMPUB $2, place, places, K2; \
	VMOVDQU8 minuses, K1, sign; \
	KANDNQ K2, K1, K2; \
	VMOVDQU8.Z word, K2, word; \
	VPCMPEQB marks, word, K1; \
	VPADDB places, point, K1, point

// POINT finds the power of ten and the sign, and asks for at least one digit.
// It leaves in place the number of decimals, or 255 if there is no mark.
#define POINT \
	VPSADBW zero, point, point; \
	VPTESTMQ point, point, K1; \
	VPTESTMQ sign, sign, K2; \
	VPSUBQ one, point, point; \
	VPSHUFB spread, point, place; \
	VPADDQ point, power, K1, power; \
	VPBROADCASTQ.Z signBit<>(SB), K2, sign; \
	VPSUBQ one, length, K1, length; \
	VPSUBQ one, length, K2, length; \
	VPCMPGTQ zero, length, good, good

#define DIGITS(word, before, places) \
	VPSLLQ $8, word, Z10; \
	VPSRLQ $56, before, Z11; \
	VPORQ Z10, Z11, Z10; \
	VPCMPUB $6, place, places, K1; \
	VMOVDQU8 Z10, K1, word; \
	VPMAXUB word, worst, worst; \
	VPMADDUBSW byTen, word, word; \
	VPMADDWD byHundred, word, word; \
	VPSRLQ $32, word, Z10; \
	VPMULUDQ byMyriad, word, word; \
	VPADDQ Z10, word, word; \
	VCVTQQ2PD word, word

// func decimalsAVX512(dst *float64, text *byte, ends *int32, count int, mark byte)
TEXT ·decimalsAVX512(SB), NOSPLIT, $0-33
	MOVQ dst+0(FP), out
	MOVQ text+8(FP), in
	MOVQ ends+16(FP), bounds
	MOVQ count+24(FP), left
	MOVBLZX mark+32(FP), AX
	XORL $0x30, AX
	VPBROADCASTB AX, marks
	VPXORQ zero, zero, zero
	SPLAT(1, one)
	SPLAT(PLACES0, places0)
	SPLAT(PLACES1, places1)
	SPLAT(PLACES2, places2)
	SPLAT(ZEROS, zeros)
	SPLAT(MINUSES, minuses)
	SPLAT(NINES, nines)
	SPLAT(0x010a010a010a010a, byTen)
	SPLAT(0x0001006400010064, byHundred)
	SPLAT(10000, byMyriad)
	SPLAT(HUNDRED_MILLION, hundredMillion)
	SPLAT(SLACK, slack)
	SPLAT(NOT_A_NUMBER, notANumber)
	VBROADCASTI32X4 lowBytes<>(SB), spread
	VMOVUPD ·tens(SB), lowTens
	VMOVUPD ·tens+64(SB), highTens

fields:
	VMOVDQU 4(bounds), Y4
	VPSUBD (bounds), Y4, Y4
	VPMOVZXDQ Y4, length
	VPSUBQ one, length, length
	PAIR(0, Y10, Z10)
	PAIR(1, Y11, Z11)
	PAIR(4, Y12, Z12)
	PAIR(5, Y13, Z13)
	VPUNPCKHQDQ Z11, Z10, word2
	VPUNPCKHQDQ Z13, Z12, word3
	VSHUFI64X2 $0xdd, word3, word2, word0
	VPXORQ worst, worst, worst
	VPXORQ power, power, power

	// K3 has the lanes with a negative exponent, and K4 those with any.
	VPANDQ.BCST eBits<>(SB), word0, Z5
	VPCMPGTQ.BCST four<>(SB), length, K1
	VPCMPEQQ.BCST eMinus<>(SB), Z5, K1, K3
	VPCMPEQQ.BCST ePlus<>(SB), Z5, K1, K4
	KORB K3, K4, K4
	VPCMPGTQ.BCST eight<>(SB), length, K1
	KORTESTB K1, K4
	JNZ long

	KXNORB good, good, good
	BEGIN
	CLEAN(word0, places0)
	POINT
	DIGITS(word0, zero, places0)
	VPERMPD lowTens, power, Z10
	VDIVPD Z10, word0, word0
	JMP store

long:
	VSHUFI64X2 $0x88, word3, word2, word2
	VPUNPCKLQDQ Z11, Z10, Z10
	VPUNPCKLQDQ Z13, Z12, Z12
	VSHUFI64X2 $0xdd, Z12, Z10, word1
	KORTESTB K4, K4
	JZ digits

	VSHUFI64X2 $0x88, Z12, Z10, word3
	VPXORQ zeros, word0, worst
	VPSRLQ.Z $48, worst, K4, worst
	VPMADDUBSW byTen, worst, Z10
	VPSUBQ Z10, zero, power
	VMOVDQA64 Z10, K3, power
	VPSUBQ.BCST four<>(SB), length, K4, length
	KMOVB K4, K1
	DROP4(word0, word1)
	DROP4(word1, word2)
	DROP4(word2, word3)

digits:
	VPCMPUQ.BCST $2, maxLength<>(SB), length, good
	BEGIN
	CLEAN(word0, places0)
	CLEAN(word1, places1)
	CLEAN(word2, places2)
	POINT
	DIGITS(word0, word1, places0)
	DIGITS(word1, word2, places1)
	DIGITS(word2, zero, places2)

	VPCMPUQ.BCST $2, maxPower<>(SB), power, good, good
	VPSLLQ $59, power, Z10
	VPMOVQ2M Z10, K1                             // powers of 16 or more
	VMOVAPD lowTens, Z10
	VPERMT2PD highTens, power, Z10
	VPERMPD ·tens+128(SB), power, K1, Z10        // divisor
	VBROADCASTSD ·tens(SB), Z11
	VDIVPD Z10, Z11, Z11                         // inverse
	VFMADD231PD hundredMillion, word2, word1     // high
	VMOVAPD word0, Z12
	VFMADD231PD hundredMillion, word1, Z12       // head
	VFMSUB213PD Z12, hundredMillion, word1
	VADDPD word0, word1, word1                   // tail
	VMULPD Z11, Z12, Z13                         // estimate
	VFNMADD231PD Z10, Z13, Z12
	VADDPD word1, Z12, Z12
	VMULPD Z11, Z12, Z12                         // correction
	VMOVAPD Z12, word0
	VFMADD231PD slack, Z13, word0
	VFNMADD231PD slack, Z13, Z12
	VADDPD Z13, word0, word0                     // above
	VADDPD Z13, Z12, Z12                         // below
	VCMPPD $0, Z12, word0, good, good

store:
	VPSUBUSB nines, worst, worst
	VPTESTNMQ worst, worst, good, good
	VMOVAPD notANumber, Z10
	VPORQ sign, word0, good, Z10
	VMOVUPD Z10, (out)
	ADDQ $64, out
	ADDQ $32, bounds
	SUBQ $8, left
	JNZ fields

	VZEROUPPER
	RET
