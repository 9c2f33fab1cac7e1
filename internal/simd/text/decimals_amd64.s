//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "decimals.h"

#define out DI
#define in SI
#define bounds BX
#define left CX

#define word0 Y0
#define word1 Y1
#define word2 Y2
#define word3 Y3
#define length Y4
#define place Y5 // a place, in every byte of the lane
#define point Y6 // the place of the mark, or 0
#define sign Y7
#define worst Y8 // the largest of the bytes that should be digits; any other fault sets it too
#define power Y9
#define zero Y14
#define marks Y15

#define VECTOR(name, a, b, c, d) \
	DATA name<>+0(SB)/8, $a; \
	DATA name<>+8(SB)/8, $b; \
	DATA name<>+16(SB)/8, $c; \
	DATA name<>+24(SB)/8, $d; \
	GLOBL name<>(SB), RODATA|NOPTR, $32
#define CONSTANT(name, value) VECTOR(name, value, value, value, value)

CONSTANT(places0, PLACES0)
CONSTANT(places1, PLACES1)
CONSTANT(places2, PLACES2)
CONSTANT(zeros, ZEROS)
CONSTANT(minuses, MINUSES)
CONSTANT(nines, NINES)
CONSTANT(eBits, E_BITS)
CONSTANT(eMinus, E_MINUS)
CONSTANT(ePlus, E_PLUS)
CONSTANT(one, 1)
CONSTANT(four, 4)
CONSTANT(eight, 8)
CONSTANT(sevenBits, 127)
CONSTANT(maxLength, const_maxLength)
CONSTANT(maxPower, const_maxPower)
CONSTANT(signBit, 0x8000000000000000)
CONSTANT(byTen, 0x010a010a010a010a)
CONSTANT(byHundred, 0x0001006400010064)
CONSTANT(byMyriad, 10000)
CONSTANT(twoTo52, 0x4330000000000000)
CONSTANT(unit, 0x3ff0000000000000)
CONSTANT(hundredMillion, HUNDRED_MILLION)
CONSTANT(slack, SLACK)
CONSTANT(notANumber, NOT_A_NUMBER)
VECTOR(spread, 0, 0x0808080808080808, 0, 0x0808080808080808)

// The high halves of 10⁰ to 10⁷, and of 1, 10⁸ and 10⁸. Their low halves are 0.
VECTOR(lowTens, 0x402400003ff00000, 0x408f400040590000, 0x40f86a0040c38800, 0x416312d0412e8480)
VECTOR(highTens, 0x4197d7843ff00000, 0x4197d784, 0, 0)

#define LOOK_UP(table, index, to) \
	VPERMD table<>(SB), index, to; \
	VPSLLQ $32, to, to

#define WINDOW(i, to) \
	MOVL (4*i+4)(bounds), AX; \
	VMOVDQU -const_window(in)(AX*1), to

// DROP4 shifts the last four bytes out of the lanes that are set in Y6.
#define DROP4(word, before) \
	VPSLLQ $32, word, Y10; \
	VPSRLQ $32, before, Y11; \
	VPOR Y10, Y11, Y10; \
	VBLENDVPD Y6, Y10, word, word

#define BEGIN \
	VPSHUFB spread<>(SB), length, place; \
	VPXOR point, point, point; \
	VPXOR sign, sign, sign

#define CLEAN(word, places) \
	VMOVDQU places<>(SB), Y12; \
	VPXOR zeros<>(SB), word, word; \
	VPCMPEQB place, Y12, Y10; \
	VPCMPEQB minuses<>(SB), word, Y11; \
	VPAND Y10, Y11, Y10; \
	VPOR Y10, sign, sign; \
	VPCMPGTB place, Y12, Y11; \
	VPOR Y10, Y11, Y10; \
	VPANDN word, Y10, word; \
	VPCMPEQB marks, word, Y10; \
	VPAND Y12, Y10, Y10; \
	VPADDB Y10, point, point

// POINT finds the power of ten and the sign, and asks for at least one digit.
// It leaves in place the number of decimals, or 127 if there is no mark.
#define POINT \
	VPSADBW zero, point, point; \
	VPSADBW zero, sign, sign; \
	VPCMPGTQ zero, point, Y10; \
	VPCMPGTQ zero, sign, sign; \
	VPSUBQ one<>(SB), point, place; \
	VPAND sevenBits<>(SB), place, place; \
	VPSHUFB spread<>(SB), place, place; \
	VPADDQ Y10, point, point; \
	VPADDQ point, power, power; \
	VPADDQ Y10, length, length; \
	VPADDQ sign, length, length; \
	VPCMPEQQ zero, length, Y10; \
	VPOR Y10, worst, worst; \
	VPAND signBit<>(SB), sign, sign

#define DIGITS(word, before, places) \
	VPSLLQ $8, word, Y10; \
	VPSRLQ $56, before, Y11; \
	VPOR Y10, Y11, Y10; \
	VMOVDQU places<>(SB), Y11; \
	VPCMPGTB place, Y11, Y11; \
	VPBLENDVB Y11, Y10, word, word; \
	VPMAXUB word, worst, worst; \
	VPMADDUBSW byTen<>(SB), word, word; \
	VPMADDWD byHundred<>(SB), word, word; \
	VPSRLQ $32, word, Y10; \
	VPMULUDQ byMyriad<>(SB), word, word; \
	VPOR twoTo52<>(SB), Y10, Y10; \
	VPADDQ Y10, word, word; \
	VSUBPD twoTo52<>(SB), word, word

// func decimalsAVX2(dst *float64, text *byte, ends *int32, count int, mark byte)
TEXT ·decimalsAVX2(SB), NOSPLIT, $0-33
	MOVQ dst+0(FP), out
	MOVQ text+8(FP), in
	MOVQ ends+16(FP), bounds
	MOVQ count+24(FP), left
	MOVBLZX mark+32(FP), AX
	XORL $0x30, AX
	VMOVD AX, X0
	VPBROADCASTB X0, marks
	VPXOR zero, zero, zero

fields:
	VMOVDQU 4(bounds), X4
	VPSUBD (bounds), X4, X4
	VPMOVZXDQ X4, length
	VPSUBQ one<>(SB), length, length
	WINDOW(0, Y10)
	WINDOW(1, Y11)
	WINDOW(2, Y12)
	WINDOW(3, Y13)
	VPUNPCKHQDQ Y11, Y10, word2
	VPUNPCKHQDQ Y13, Y12, word3
	VPERM2I128 $0x31, word3, word2, word0
	VPXOR worst, worst, worst
	VPXOR power, power, power

	// Y6 has the lanes with an exponent, and Y5 those where it is positive.
	VPAND eBits<>(SB), word0, Y5
	VPCMPEQQ eMinus<>(SB), Y5, Y6
	VPCMPEQQ ePlus<>(SB), Y5, Y5
	VPOR Y5, Y6, Y6
	VPCMPGTQ four<>(SB), length, Y7
	VPAND Y7, Y6, Y6
	VPCMPGTQ eight<>(SB), length, Y7
	VPOR Y6, Y7, Y7
	VTESTPD Y7, Y7
	JNZ long

	BEGIN
	CLEAN(word0, places0)
	POINT
	DIGITS(word0, zero, places0)
	LOOK_UP(lowTens, power, Y10)
	VDIVPD Y10, word0, word0
	JMP store

long:
	VPERM2I128 $0x20, word3, word2, word2
	VPUNPCKLQDQ Y11, Y10, Y10
	VPUNPCKLQDQ Y13, Y12, Y12
	VPERM2I128 $0x31, Y12, Y10, word1
	VTESTPD Y6, Y6
	JZ digits

	VPERM2I128 $0x20, Y12, Y10, word3
	VPXOR zeros<>(SB), word0, worst
	VPSRLQ $48, worst, worst
	VPAND Y6, worst, worst
	VPMADDUBSW byTen<>(SB), worst, power
	VPXOR Y5, power, power
	VPSUBQ Y5, power, power
	VPAND four<>(SB), Y6, Y10
	VPSUBQ Y10, length, length
	DROP4(word0, word1)
	DROP4(word1, word2)
	DROP4(word2, word3)

digits:
	VPCMPGTQ maxLength<>(SB), length, Y10
	VPOR Y10, worst, worst
	BEGIN
	CLEAN(word0, places0)
	CLEAN(word1, places1)
	CLEAN(word2, places2)
	POINT
	DIGITS(word0, word1, places0)
	DIGITS(word1, word2, places1)
	DIGITS(word2, zero, places2)

	VPCMPGTQ maxPower<>(SB), power, Y10
	VPCMPGTQ power, zero, Y11
	VPOR Y10, worst, worst
	VPOR Y11, worst, worst
	LOOK_UP(lowTens, power, Y10)
	VPSRLQ $3, power, Y11
	VPSRLQ $4, power, Y12
	LOOK_UP(highTens, Y11, Y11)
	LOOK_UP(highTens, Y12, Y12)
	VMULPD Y11, Y10, Y10
	VMULPD Y12, Y10, Y10            // divisor
	VMOVUPD unit<>(SB), Y11
	VDIVPD Y10, Y11, Y11            // inverse
	VMOVUPD hundredMillion<>(SB), Y13
	VFMADD231PD Y13, word2, word1   // high
	VMOVAPD word0, Y12
	VFMADD231PD Y13, word1, Y12     // head
	VFMSUB213PD Y12, Y13, word1
	VADDPD word0, word1, word1      // tail
	VMULPD Y11, Y12, Y13            // estimate
	VFNMADD231PD Y10, Y13, Y12
	VADDPD word1, Y12, Y12
	VMULPD Y11, Y12, Y12            // correction
	VMOVAPD Y12, word0
	VFMADD231PD slack<>(SB), Y13, word0
	VFNMADD231PD slack<>(SB), Y13, Y12
	VADDPD Y13, word0, word0        // above
	VADDPD Y13, Y12, Y12            // below
	VCMPPD $4, Y12, word0, Y12
	VPOR Y12, worst, worst

store:
	VPSUBUSB nines<>(SB), worst, worst
	VPCMPEQQ zero, worst, worst
	VPOR sign, word0, word0
	VMOVUPD notANumber<>(SB), Y10
	VBLENDVPD worst, word0, Y10, word0
	VMOVUPD word0, (out)
	ADDQ $32, out
	ADDQ $16, bounds
	SUBQ $4, left
	JNZ fields

	VZEROUPPER
	RET
