//go:build !purego

// Σ(y² − c)₊ is taken as Σ max(y², c), less c for each lane, which saves an operation.

#include "textflag.h"
#include "go_asm.h"

#define ARGS AX
#define DST DI
#define ROW SI
#define START R8
#define END R9
#define WHOLE R10 // the series that fill whole vectors
#define SERIES R11
#define SPLITS CX
#define J BX
#define KNEES R12

#define ONE $0x3FF0000000000000

// SETUP leaves k in X15, the width in X14, 1 in X13, and in Y12 the knees times the lanes that are summed.
#define SETUP(lanes) \
	MOVQ         hingeArgs_dst(ARGS), DST; \
	MOVQ         hingeArgs_rows(ARGS), ROW; \
	MOVQ         hingeArgs_start(ARGS), START; \
	MOVQ         hingeArgs_end(ARGS), END; \
	MOVQ         hingeArgs_series(ARGS), SERIES; \
	MOVQ         hingeArgs_count(ARGS), SPLITS; \
	VMOVSD       hingeArgs_left(ARGS), X15; \
	VMOVSD       hingeArgs_width(ARGS), X14; \
	MOVQ         ONE, DX; \
	VMOVQ        DX, X13; \
	LEAQ         -1(SERIES), WHOLE; \
	ANDQ         $-lanes, WHOLE; \
	LEAQ         lanes(WHOLE), DX; \
	VCVTSI2SDQ   DX, X13, X12; \
	VBROADCASTSD X12, Y12; \
	MOVQ         hingeArgs_knees(ARGS), KNEES; \
	VMULPD       (KNEES), Y12, Y12

// PLACE spreads τ and each knee times the height, and leaves the height in X10.
#define PLACE(tau, knee1, knee2, knee3, spare) \
	VDIVSD       X14, X15, X4; \
	VSUBSD       X15, X14, X10; \
	VMULSD       X4, X10, X10; \
	VADDSD       X13, X15, X15; \
	VBROADCASTSD X4, tau; \
	VBROADCASTSD X10, spare; \
	VBROADCASTSD 8(KNEES), knee1; \
	VBROADCASTSD 16(KNEES), knee2; \
	VBROADCASTSD 24(KNEES), knee3; \
	VMULPD       spare, knee1, knee1; \
	VMULPD       spare, knee2, knee2; \
	VMULPD       spare, knee3, knee3

// SQUARE turns the sums at the split, in y, into y².
#define SQUARE(start, end, y, tau) \
	VSUBPD start, y, y; \
	VSUBPD start, end, end; \
	VMULPD tau, end, end; \
	VSUBPD end, y, y; \
	VMULPD y, y, y

#define ADD_HINGE(square, knee, spare, sum) VMAXPD knee, square, spare; VADDPD spare, sum, sum

// FINISH adds across Y0 and Y2, which hold two sums each in alternate lanes, and goes on to the next split.
#define FINISH \
	VPERM2F128   $0x21, Y2, Y0, Y1; \
	VBLENDPD     $0xC, Y2, Y0, Y0; \
	VADDPD       Y1, Y0, Y0; \
	VBROADCASTSD X10, Y10; \
	VDIVPD       Y10, Y0, Y0; \
	VSUBPD       Y12, Y0, Y0; \
	VMOVUPD      Y0, (DST); \
	ADDQ         $32, DST; \
	LEAQ         (ROW)(SERIES*8), ROW; \
	DECQ         SPLITS; \
	JNZ          split

#define INTERLEAVE(a, b, spare) \
	VUNPCKHPD b, a, spare; \
	VUNPCKLPD b, a, a; \
	VADDPD    spare, a, a

// func hingeSumsAVX512(args *hingeArgs)
TEXT ·hingeSumsAVX512(SB), NOSPLIT, $0-8
	MOVQ  args+0(FP), ARGS
	SETUP(8)
	MOVQ  SERIES, J
	SUBQ  WHOLE, J
	MOVL  $0xFF, DX
	BZHIL J, DX, DX
	KMOVB DX, K1

split:
	// The last vector, which may be partial, starts the sums.
	PLACE(Z6, Z7, Z8, Z9, Z5)
	VMOVUPD.Z (START)(WHOLE*8), K1, Z4
	VMOVUPD.Z (END)(WHOLE*8), K1, Z5
	VMOVUPD.Z (ROW)(WHOLE*8), K1, Z0
	SQUARE(Z4, Z5, Z0, Z6)
	VMAXPD    Z7, Z0, Z1
	VMAXPD    Z8, Z0, Z2
	VMAXPD    Z9, Z0, Z3
	XORQ      J, J
	JMP       more

eight:
	VMOVUPD (START)(J*8), Z4
	VMOVUPD (END)(J*8), Z5
	VMOVUPD (ROW)(J*8), Z16
	SQUARE(Z4, Z5, Z16, Z6)
	VADDPD  Z16, Z0, Z0
	ADD_HINGE(Z16, Z7, Z4, Z1)
	ADD_HINGE(Z16, Z8, Z4, Z2)
	ADD_HINGE(Z16, Z9, Z4, Z3)
	ADDQ    $8, J

more:
	CMPQ          J, WHOLE
	JLT           eight
	INTERLEAVE(Z0, Z1, Z4)
	INTERLEAVE(Z2, Z3, Z4)
	VEXTRACTF64X4 $1, Z0, Y1
	VEXTRACTF64X4 $1, Z2, Y3
	VADDPD        Y1, Y0, Y0
	VADDPD        Y3, Y2, Y2
	FINISH
	VZEROUPPER
	RET

// leadingLanes holds the masks for a partial vector: four lanes set, then four clear.
DATA leadingLanes<>+0(SB)/8, $-1
DATA leadingLanes<>+8(SB)/8, $-1
DATA leadingLanes<>+16(SB)/8, $-1
DATA leadingLanes<>+24(SB)/8, $-1
GLOBL leadingLanes<>(SB), RODATA|NOPTR, $64

// func hingeSumsAVX2(args *hingeArgs)
TEXT ·hingeSumsAVX2(SB), NOSPLIT, $0-8
	MOVQ args+0(FP), ARGS
	SETUP(4)
	LEAQ leadingLanes<>+32(SB), DX
	MOVQ WHOLE, J
	SUBQ SERIES, J
	LEAQ (DX)(J*8), DX

split:
	PLACE(Y6, Y7, Y8, Y9, Y5)
	VMOVUPD    (DX), Y11
	VMASKMOVPD (START)(WHOLE*8), Y11, Y4
	VMASKMOVPD (END)(WHOLE*8), Y11, Y5
	VMASKMOVPD (ROW)(WHOLE*8), Y11, Y0
	SQUARE(Y4, Y5, Y0, Y6)
	VMAXPD     Y7, Y0, Y1
	VMAXPD     Y8, Y0, Y2
	VMAXPD     Y9, Y0, Y3
	XORQ       J, J
	JMP        more

four:
	VMOVUPD (START)(J*8), Y4
	VMOVUPD (END)(J*8), Y5
	VMOVUPD (ROW)(J*8), Y11
	SQUARE(Y4, Y5, Y11, Y6)
	VADDPD  Y11, Y0, Y0
	ADD_HINGE(Y11, Y7, Y4, Y1)
	ADD_HINGE(Y11, Y8, Y4, Y2)
	ADD_HINGE(Y11, Y9, Y4, Y3)
	ADDQ    $4, J

more:
	CMPQ J, WHOLE
	JLT  four
	INTERLEAVE(Y0, Y1, Y4)
	INTERLEAVE(Y2, Y3, Y4)
	FINISH
	VZEROUPPER
	RET
