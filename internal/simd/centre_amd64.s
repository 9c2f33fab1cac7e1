//go:build !purego

// Centre takes four rows at a time across all the frames. AVX-512 borrows it.

#include "textflag.h"
#include "go_asm.h"

#define ARGS AX
#define ROWS BX
#define FRAME CX
#define FRAMES DX
#define DST DI
#define DST_STRIDE SI
#define SUMS R12
#define COUNTS R13
#define ROWS_LEFT R14
#define FIRST_DST R15

#define MAGNITUDE X14
#define PEAK X15

#define ROW_OFFSET(i, row) MOVL (4*i)(ROWS), row; IMULQ centreArgs_srcStride(ARGS), row

#define FOUR(row, sumY, sumX, countY, countX) \
	PREFETCHT0   256(SUMS)(row*1); \
	PREFETCHT0   256(COUNTS)(row*1); \
	VMOVUPD      (COUNTS)(row*1), countY; \
	VMOVUPD      (SUMS)(row*1), sumY; \
	VSUBPD       GappedFrame_Count(FRAME), countY, countY; \
	VSUBPD       GappedFrame_Sum(FRAME), sumY, sumY; \
	VFNMADD231PD GappedFrame_Level(FRAME), countY, sumY; \
	VMULPD       GappedFrame_Factor(FRAME), sumY, sumY; \
	VCVTPD2PSY   countY, countX; \
	VCVTPD2PSY   sumY, sumX; \
	VANDPS       MAGNITUDE, sumX, X8; \
	VPMAXSD      X8, PEAK, PEAK

// PUT stores a series' sums, from the interleaved rows in a and b, and its counts from c and d.
#define PUT(UNPACK, a, b, c, d) \
	UNPACK  b, a, X12; \
	UNPACK  d, c, X13; \
	VMOVUPS X12, (DST); \
	VMOVUPS X13, (DST)(DST_STRIDE*1); \
	LEAQ    (DST)(DST_STRIDE*2), DST

#define PUT_TWO(UNPACK) \
	UNPACK X1, X0, X8; \
	UNPACK X3, X2, X9; \
	UNPACK X5, X4, X10; \
	UNPACK X7, X6, X11; \
	PUT(VUNPCKLPD, X8, X9, X10, X11); \
	PUT(VUNPCKHPD, X8, X9, X10, X11)

// func centreAVX2(args *centreArgs) (peak float32)
TEXT ·centreAVX2(SB), NOSPLIT, $0-12
	MOVQ     args+0(FP), ARGS
	MOVQ     centreArgs_rows(ARGS), ROWS
	MOVQ     centreArgs_rowCount(ARGS), ROWS_LEFT
	MOVQ     centreArgs_dst(ARGS), FIRST_DST
	MOVQ     centreArgs_dstStride(ARGS), DST_STRIDE
	VPCMPEQD MAGNITUDE, MAGNITUDE, MAGNITUDE
	VPSRLD   $1, MAGNITUDE, MAGNITUDE
	VPXOR    PEAK, PEAK, PEAK

rows:
	ROW_OFFSET(0, R8)
	ROW_OFFSET(1, R9)
	ROW_OFFSET(2, R10)
	ROW_OFFSET(3, R11)
	MOVQ centreArgs_sums(ARGS), SUMS
	MOVQ centreArgs_counts(ARGS), COUNTS
	MOVQ centreArgs_frames(ARGS), FRAME
	MOVQ centreArgs_frameCount(ARGS), FRAMES
	MOVQ FIRST_DST, DST

frame:
	FOUR(R8, Y0, X0, Y4, X4)
	FOUR(R9, Y1, X1, Y5, X5)
	FOUR(R10, Y2, X2, Y6, X6)
	FOUR(R11, Y3, X3, Y7, X7)
	PUT_TWO(VUNPCKLPS)
	PUT_TWO(VUNPCKHPS)
	ADDQ $32, SUMS
	ADDQ $32, COUNTS
	ADDQ $GappedFrame__size, FRAME
	DECQ FRAMES
	JNZ  frame

	ADDQ $16, ROWS
	ADDQ $16, FIRST_DST
	SUBQ $4, ROWS_LEFT
	JNZ  rows

	VPSHUFD $0x4E, PEAK, X0
	VPMAXSD X0, PEAK, PEAK
	VPSHUFD $0xB1, PEAK, X0
	VPMAXSD X0, PEAK, PEAK
	VMOVSS  PEAK, peak+8(FP)
	VZEROUPPER
	RET
