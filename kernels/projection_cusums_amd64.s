//go:build !purego

// BandCusums for AVX2 and AVX-512. The rows' weights are one vector. A row goes
// eight columns at a time; the loads of its last eight are masked, and give 0.

#include "textflag.h"
#include "x86_amd64.h"

#define BLOCK DI
#define START R8
#define SPLIT SI
#define END R9
#define N CX
#define LAST DX
#define ROWS R10
#define WIDTH R11
#define STRIDE R12
#define ROW BX
#define J AX

// The frame holds each row's tau, and then its weight.
#define TAU 0(SP)(ROW*8)
#define WEIGHT 64(SP)(ROW*8)

DATA counting<>+0(SB)/8, $0.0
DATA counting<>+8(SB)/8, $1.0
DATA counting<>+16(SB)/8, $2.0
DATA counting<>+24(SB)/8, $3.0
DATA counting<>+32(SB)/8, $4.0
DATA counting<>+40(SB)/8, $5.0
DATA counting<>+48(SB)/8, $6.0
DATA counting<>+56(SB)/8, $7.0
GLOBL counting<>(SB), RODATA|NOPTR, $64

// WEIGH fills the frame for the rows from offset/8 on.
#define WEIGH(offset, first, span, zero, left, spare) \
	VADDPD  counting<>+offset(SB), first, left; \
	VDIVPD  span, left, spare; \
	VMOVUPD spare, offset(SP); \
	VSUBPD  left, span, spare; \
	VMULPD  left, spare, spare; \
	VDIVPD  spare, span, spare; \
	VSQRTPD spare, spare; \
	VSUBPD  spare, zero, spare; \
	VMOVUPD spare, (64+offset)(SP)

// FIND_LAST sets LAST to where the last eight columns start, and X7 to how many are real.
#define FIND_LAST \
	LEAQ       -1(N), LAST; \
	ANDQ       $-8, LAST; \
	SUBQ       LAST, N; \
	VCVTSI2SDQ N, X6, X7; \
	XORL       ROW, ROW

#define START_ROW(tau, weight) \
	VBROADCASTSD TAU, tau; \
	VBROADCASTSD WEIGHT, weight; \
	XORL         J, J; \
	TESTQ        LAST, LAST; \
	JZ           last

// CUSUM loads three vectors of sums with LOAD, and stores their CUSUMs.
#define CUSUM(LOAD, offset, start, split, end, tau, weight) \
	LOAD(offset(START)(J*8), start); \
	LOAD(offset(SPLIT)(J*8), split); \
	LOAD(offset(END)(J*8), end); \
	VSUBPD  start, split, split; \
	VSUBPD  start, end, end; \
	VMULPD  tau, end, end; \
	VSUBPD  end, split, split; \
	VMULPD  weight, split, split; \
	VMOVUPD split, offset(BLOCK)(J*8)

#define WHOLE(address, v) VMOVUPD address, v

#define NEXT_EIGHT \
	ADDQ $8, J; \
	CMPQ J, LAST; \
	JLT  eight

#define NEXT_ROW \
	LEAQ (SPLIT)(STRIDE*8), SPLIT; \
	LEAQ (BLOCK)(WIDTH*8), BLOCK; \
	INCQ ROW; \
	CMPQ ROW, ROWS; \
	JLT  row

#define LOW_MASKED(address, v) VMASKMOVPD address, Y8, v
#define HIGH_MASKED(address, v) VMASKMOVPD address, Y9, v

// func bandCusumsAVX2(block, start, splits, end *float64, n, rows, width, stride int, left, span float64)
TEXT ·bandCusumsAVX2(SB), NOSPLIT, $128-80
	MOVQ         block+0(FP), BLOCK
	MOVQ         start+8(FP), START
	MOVQ         splits+16(FP), SPLIT
	MOVQ         end+24(FP), END
	MOVQ         n+32(FP), N
	MOVQ         rows+40(FP), ROWS
	MOVQ         width+48(FP), WIDTH
	MOVQ         stride+56(FP), STRIDE
	VBROADCASTSD left+64(FP), Y4
	VBROADCASTSD span+72(FP), Y5
	VXORPD       X6, X6, X6
	WEIGH(0, Y4, Y5, Y6, Y0, Y1)
	WEIGH(32, Y4, Y5, Y6, Y0, Y1)
	FIND_LAST
	VBROADCASTSD X7, Y7
	VCMPPD       $GT, counting<>+0(SB), Y7, Y8
	VCMPPD       $GT, counting<>+32(SB), Y7, Y9

row:
	START_ROW(Y4, Y5)

eight:
	CUSUM(WHOLE, 0, Y0, Y1, Y2, Y4, Y5)
	CUSUM(WHOLE, 32, Y0, Y1, Y2, Y4, Y5)
	NEXT_EIGHT

last:
	CUSUM(LOW_MASKED, 0, Y0, Y1, Y2, Y4, Y5)
	CUSUM(HIGH_MASKED, 32, Y0, Y1, Y2, Y4, Y5)
	NEXT_ROW
	VZEROUPPER
	RET

#define MASKED(address, v) VMOVUPD.Z address, K1, v

// func bandCusumsAVX512(block, start, splits, end *float64, n, rows, width, stride int, left, span float64)
TEXT ·bandCusumsAVX512(SB), NOSPLIT, $128-80
	MOVQ         block+0(FP), BLOCK
	MOVQ         start+8(FP), START
	MOVQ         splits+16(FP), SPLIT
	MOVQ         end+24(FP), END
	MOVQ         n+32(FP), N
	MOVQ         rows+40(FP), ROWS
	MOVQ         width+48(FP), WIDTH
	MOVQ         stride+56(FP), STRIDE
	VBROADCASTSD left+64(FP), Z4
	VBROADCASTSD span+72(FP), Z5
	VXORPD       X6, X6, X6
	WEIGH(0, Z4, Z5, Z6, Z0, Z1)
	FIND_LAST
	VBROADCASTSD X7, Z7
	VCMPPD       $GT, counting<>(SB), Z7, K1

row:
	START_ROW(Z4, Z5)

eight:
	CUSUM(WHOLE, 0, Z0, Z1, Z2, Z4, Z5)
	NEXT_EIGHT

last:
	CUSUM(MASKED, 0, Z0, Z1, Z2, Z4, Z5)
	NEXT_ROW
	VZEROUPPER
	RET
