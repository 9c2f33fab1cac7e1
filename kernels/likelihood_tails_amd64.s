//go:build !purego

// CountTails for AVX2 and AVX-512. Each inner loop runs until its slowest lane is
// done. Lanes that are left alone have their counts cleared, so they hold nothing up.
// The loops take several steps at a time, which makes their ends easier to predict.

#include "textflag.h"
#include "go_asm.h"
#include "x86_amd64.h"
#include "likelihood_counts_amd64.h"

#define RECIPROCAL DX
#define EQ 0x00

#define MAX_COUNT (countArgs_constants+0)(ARGS)
#define MAX_TOTAL (countArgs_constants+8)(ARGS)
#define HALF (countArgs_constants+16)(ARGS)

// CHANCES turns a ≤ b into the odds a/b, and the chance b/(a+b).
#define CHANCES(a, b, spare) \
	VADDPD a, b, spare; \
	VDIVPD b, a, a; \
	VDIVPD spare, b, b

// RATIO is P(Y = k+1)/P(Y = k). It moves on to the next k.
#define RATIO(odds, trials, l, one, ratio) \
	VBROADCASTSD (RECIPROCAL), ratio; \
	VMULPD       odds, ratio, ratio; \
	VMULPD       trials, ratio, ratio; \
	VSUBPD       one, trials, trials; \
	VSUBPD       one, l, l; \
	ADDQ         $8, RECIPROCAL

// FOLD_TAIL turns below into the result.
#define FOLD_TAIL(below, mass, u, zero, one, magnitude) \
	VFMADD231PD mass, u, below; \
	VADDPD      below, below, below; \
	VSUBPD      one, below, below; \
	VANDPD      magnitude, below, below; \
	VSUBPD      one, below, below; \
	VMINPD      zero, below, below

#define THRICE(STEP) STEP; STEP; STEP
#define FOUR_TIMES(STEP) STEP; STEP; STEP; STEP

#define SQUARE_AVX2 \
	VPSLLQ    $63, Y2, Y5; \
	VBLENDVPD Y5, Y3, Y13, Y5; \
	VMULPD    Y5, Y7, Y7; \
	VMULPD    Y3, Y3, Y3; \
	VPSRLQ    $1, Y2, Y2

#define ADD_AVX2 \
	VANDPD    Y9, Y7, Y5; \
	VADDPD    Y5, Y8, Y8; \
	RATIO(Y1, Y6, Y0, Y13, Y5); \
	VBLENDVPD Y9, Y5, Y13, Y5; \
	VMULPD    Y5, Y7, Y7; \
	VCMPPD    $GT, Y11, Y0, Y9

// func countTailsAVX2(args *countArgs)
TEXT ·countTailsAVX2(SB), NOSPLIT, $0-8
	MOVQ         args+0(FP), ARGS
	LOAD_POINTERS
	VPBROADCASTD countArgs_key(ARGS), X12
	VBROADCASTSD ONE, Y13
	SPLAT(MAGNITUDE_64, X14, Y14)
	VXORPD       X11, X11, X11

loop:
	VCMPPD       $EQ, (DST)(J*8), Y11, Y10 // the lanes to fill
	VTESTPD      Y10, Y10
	JZ           next
	VBROADCASTSD countArgs_left(ARGS), Y2
	VBROADCASTSD countArgs_right(ARGS), Y3
	TESTQ        START_COUNT, START_COUNT
	JZ           counted
	SIDES(START_COUNT, SPLIT_COUNT, END_COUNT, Y2, Y3)

counted:
	SIDES(START, SPLIT, END, Y0, Y1)
	VPMULLD      (KEYS)(J*4), X12, X4
	VCVTDQ2PD    X4, Y4
	VSUBPD       Y2, Y3, Y5                // negative where the sides swap
	VANDNPD      Y5, Y14, Y6
	VXORPD       Y6, Y4, Y4
	VBROADCASTSD JITTER_UNIT, Y6
	VBROADCASTSD HALF, Y7
	VFMADD213PD  Y7, Y6, Y4                // u
	VADDPD       Y0, Y1, Y6                // trials
	VBLENDVPD    Y5, Y1, Y0, Y0            // l
	VMINPD       Y2, Y3, Y1                // a
	VMAXPD       Y2, Y3, Y3                // b
	VCMPPD       $GT, Y11, Y1, Y5
	VANDPD       Y5, Y10, Y10
	VBROADCASTSD MAX_COUNT, Y5
	VCMPPD       $LT, Y5, Y0, Y5
	VANDPD       Y5, Y10, Y10
	VBROADCASTSD MAX_TOTAL, Y5
	VCMPPD       $LT, Y5, Y6, Y5
	VANDPD       Y5, Y10, Y10
	VANDPD       Y10, Y0, Y0
	VANDPD       Y10, Y6, Y6
	CHANCES(Y1, Y3, Y5)
	VCVTTPD2DQY  Y6, X2
	VPMOVZXDQ    X2, Y2
	VMOVAPD      Y13, Y7                   // mass

square:
	THRICE(SQUARE_AVX2)
	VPTEST    Y2, Y2
	JNZ       square

	VXORPD X8, X8, X8                      // below
	LEAQ   ·tailReciprocals(SB), RECIPROCAL
	VCMPPD $GT, Y11, Y0, Y9

add:
	FOUR_TIMES(ADD_AVX2)
	VTESTPD Y9, Y9
	JNZ     add

	FOLD_TAIL(Y8, Y7, Y4, Y11, Y13, Y14)
	VANDPD  Y10, Y8, Y8
	VORPD   (DST)(J*8), Y8, Y8
	VMOVUPD Y8, (DST)(J*8)

next:
	ADDQ $4, J
	CMPQ J, countArgs_n(ARGS)
	JLT  loop
	VZEROUPPER
	RET

#define SQUARE_AVX512 \
	VPTESTMQ Z10, Z2, K2; \
	VMULPD   Z3, Z7, K2, Z7; \
	VMULPD   Z3, Z3, Z3; \
	VPSRLQ   $1, Z2, Z2

#define ADD_AVX512 \
	VADDPD Z7, Z8, K2, Z8; \
	RATIO(Z1, Z6, Z0, Z13, Z5); \
	VMULPD Z5, Z7, K2, Z7; \
	VCMPPD $GT, Z11, Z0, K1, K2

// func countTailsAVX512(args *countArgs)
TEXT ·countTailsAVX512(SB), NOSPLIT, $0-8
	MOVQ         args+0(FP), ARGS
	LOAD_POINTERS
	VPBROADCASTD countArgs_key(ARGS), Y12
	VBROADCASTSD ONE, Z13
	SPLAT(MAGNITUDE_64, X14, Z14)
	SPLAT($1, X10, Z10)
	VXORPD       X11, X11, X11
	VBROADCASTSD countArgs_left(ARGS), Z16
	VBROADCASTSD countArgs_right(ARGS), Z17

loop:
	VCMPPD   $EQ, (DST)(J*8), Z11, K1      // the lanes to fill
	KORTESTB K1, K1
	JZ       next
	TESTQ    START_COUNT, START_COUNT
	JZ       counted
	SIDES(START_COUNT, SPLIT_COUNT, END_COUNT, Z16, Z17)

counted:
	SIDES(START, SPLIT, END, Z0, Z1)
	VPMULLD     (KEYS)(J*4), Y12, Y4
	VCVTDQ2PD   Y4, Z4
	VCMPPD      $GT, Z17, Z16, K2          // where the sides swap
	VSUBPD      Z4, Z11, K2, Z4
	VMULPD.BCST JITTER_UNIT, Z4, Z4
	VADDPD.BCST HALF, Z4, Z4               // u
	VADDPD      Z0, Z1, Z6                 // trials
	VMOVAPD     Z1, K2, Z0                 // l
	VMINPD      Z16, Z17, Z1               // a
	VMAXPD      Z16, Z17, Z3               // b
	VCMPPD      $GT, Z11, Z1, K1, K1
	VCMPPD.BCST $LT, MAX_COUNT, Z0, K1, K1
	VCMPPD.BCST $LT, MAX_TOTAL, Z6, K1, K1
	CHANCES(Z1, Z3, Z5)
	VCVTTPD2QQ.Z Z6, K1, Z2
	VMOVAPD     Z13, Z7                    // mass

square:
	THRICE(SQUARE_AVX512)
	VPTESTMQ Z2, Z2, K2
	KORTESTB K2, K2
	JNZ      square

	VXORPD X8, X8, X8                      // below
	LEAQ   ·tailReciprocals(SB), RECIPROCAL
	VCMPPD $GT, Z11, Z0, K1, K2

add:
	FOUR_TIMES(ADD_AVX512)
	KORTESTB K2, K2
	JNZ      add

	FOLD_TAIL(Z8, Z7, Z4, Z11, Z13, Z14)
	VMOVUPD Z8, K1, (DST)(J*8)

next:
	ADDQ $8, J
	CMPQ J, countArgs_n(ARGS)
	JLT  loop
	VZEROUPPER
	RET
