//go:build !purego

// Quantize takes eight rows at a time across all the frames, which reads each row in order.

#include "textflag.h"
#include "go_asm.h"

#define COLUMN AX // in bytes
#define AHEAD BX  // the same column, some rows later in the list
#define FRAME CX
#define DST DI
#define DST_STRIDE SI
#define SCRATCH DX

// The locals. TIMES is the eight row numbers as float64.
#define TIMES 0
#define ROWS 64(SP)
#define ROWS_LEFT 72(SP)
#define FIRST_DST 80(SP)
#define END_COLUMN 88(SP)
#define ARGS 96(SP)

#define ROW_ADDRESS(i, row) \
	MOVL  (4*i)(SCRATCH), row; \
	IMULQ quantizeArgs_srcStride(COLUMN), row; \
	ADDQ  quantizeArgs_src(COLUMN), row

#define WIDEN(OP, field) \
	OP           Y1, Y0, Y4; \
	OP           Y3, Y2, Y5; \
	OP           Y5, Y4, Y4; \
	VEXTRACTI128 $1, Y4, X5; \
	OP           X5, X4, X4; \
	OP           field(FRAME), X4, X4; \
	VMOVDQU      X4, field(FRAME)

#define PUT(UNPACK, b, a) \
	UNPACK  b, a, Y0; \
	VMOVDQU Y0, (DST); \
	ADDQ    DST_STRIDE, DST

// QUANTIZE is a whole kernel, given its arguments in AX. TWO_ROWS leaves the four pairs of a row, and then
// those of another, in y.
#define QUANTIZE(LOAD_FRAME, TWO_ROWS) \
	MOVQ AX, ARGS; \
	MOVQ quantizeArgs_dstStride(AX), DST_STRIDE; \
	MOVQ quantizeArgs_rows(AX), SCRATCH; \
	MOVQ SCRATCH, ROWS; \
	MOVQ quantizeArgs_rowCount(AX), SCRATCH; \
	MOVQ SCRATCH, ROWS_LEFT; \
	MOVQ quantizeArgs_dst(AX), SCRATCH; \
	MOVQ SCRATCH, FIRST_DST; \
	MOVQ quantizeArgs_frameCount(AX), SCRATCH; \
	SHLQ $6, SCRATCH; \
	MOVQ SCRATCH, END_COLUMN; \
rows: \
	MOVQ      ARGS, COLUMN; \
	MOVQ      ROWS, SCRATCH; \
	ROW_ADDRESS(0, R8); \
	ROW_ADDRESS(1, R9); \
	ROW_ADDRESS(2, R10); \
	ROW_ADDRESS(3, R11); \
	ROW_ADDRESS(4, R12); \
	ROW_ADDRESS(5, R13); \
	ROW_ADDRESS(6, R14); \
	ROW_ADDRESS(7, R15); \
	VCVTDQ2PD (SCRATCH), Y0; \
	VCVTDQ2PD 16(SCRATCH), Y1; \
	VMOVUPD   Y0, TIMES(SP); \
	VMOVUPD   Y1, (TIMES+32)(SP); \
	XORL      AHEAD, AHEAD; \
	MOVQ      quantizeArgs_rowsAhead(COLUMN), DST; \
	CMPQ      ROWS_LEFT, DST; \
	JLE       across; \
	MOVL      (SCRATCH)(DST*4), AHEAD; \
	SUBL      (SCRATCH), AHEAD; \
	MOVLQSX   AHEAD, AHEAD; \
	IMULQ     quantizeArgs_srcStride(COLUMN), AHEAD; \
across: \
	MOVQ quantizeArgs_frames(COLUMN), FRAME; \
	MOVQ FIRST_DST, DST; \
	XORL COLUMN, COLUMN; \
frame: \
	LOAD_FRAME; \
	TWO_ROWS(0, R8, R12, Y0, X0); \
	TWO_ROWS(1, R9, R13, Y1, X1); \
	TWO_ROWS(2, R10, R14, Y2, X2); \
	TWO_ROWS(3, R11, R15, Y3, X3); \
	WIDEN(VPMINSW, Frame_Low); \
	WIDEN(VPMAXSW, Frame_High); \
	VPUNPCKLDQ Y1, Y0, Y4; \
	VPUNPCKHDQ Y1, Y0, Y5; \
	VPUNPCKLDQ Y3, Y2, Y6; \
	VPUNPCKHDQ Y3, Y2, Y7; \
	PUT(VPUNPCKLQDQ, Y6, Y4); \
	PUT(VPUNPCKHQDQ, Y6, Y4); \
	PUT(VPUNPCKLQDQ, Y7, Y5); \
	PUT(VPUNPCKHQDQ, Y7, Y5); \
	ADDQ       $Frame__size, FRAME; \
	ADDQ       $64, AHEAD; \
	ADDQ       $64, COLUMN; \
	CMPQ       COLUMN, END_COLUMN; \
	JLT        frame; \
	ADDQ $(4*const_FrameRows), ROWS; \
	ADDQ $(4*const_FrameRows), FIRST_DST; \
	SUBQ $const_FrameRows, ROWS_LEFT; \
	JNZ  rows; \
	VZEROUPPER

#define FOUR(row, offset, factor, base, slope, y, x) \
	VMOVAPD     base, y; \
	VFMADD231PD slope, Y6, y; \
	VFMSUB231PD offset(row)(COLUMN*1), factor, y; \
	VCVTPD2DQY  y, x

// EIGHT leaves a row's four pairs in x.
#define EIGHT(i, row, y, x) \
	PREFETCHT0   (row)(AHEAD*1); \
	VBROADCASTSD (TIMES+8*i)(SP), Y6; \
	FOUR(row, 0, Y10, Y12, Y14, y, x); \
	FOUR(row, 32, Y11, Y13, Y15, Y5, X5); \
	VPACKSSDW    X5, x, x

#define TWO_ROWS_AVX2(i, row, fourLater, y, x) \
	EIGHT(i, row, y, x); \
	EIGHT((i+4), fourLater, Y4, X4); \
	VINSERTI128 $1, X4, y, y

#define LOAD_FRAME_AVX2 \
	VMOVUPD    Frame_Factor(FRAME), Y10; \
	VMOVUPD    (Frame_Factor+32)(FRAME), Y11; \
	VMOVUPD    Frame_Offset(FRAME), Y12; \
	VMOVUPD    (Frame_Offset+32)(FRAME), Y13; \
	VMOVUPD    Frame_Slope(FRAME), Y14; \
	VMOVUPD    (Frame_Slope+32)(FRAME), Y15

// func quantizeAVX2(args *quantizeArgs)
TEXT ·quantizeAVX2(SB), NOSPLIT, $104-8
	MOVQ args+0(FP), AX
	QUANTIZE(LOAD_FRAME_AVX2, TWO_ROWS_AVX2)
	RET

#define LOAD_FRAME_AVX512 \
	VMOVUPD Frame_Factor(FRAME), Z10; \
	VMOVUPD Frame_Offset(FRAME), Z12; \
	VMOVUPD Frame_Slope(FRAME), Z14

#define WHOLE_ROW(i, row, z, y) \
	PREFETCHT0   (row)(AHEAD*1); \
	VBROADCASTSD (TIMES+8*i)(SP), z; \
	VFMADD213PD  Z12, Z14, z; \
	VFMSUB231PD  (row)(COLUMN*1), Z10, z; \
	VCVTPD2DQ    z, y

#define TWO_ROWS_AVX512(i, row, fourLater, y, x) \
	WHOLE_ROW(i, row, Z4, Y4); \
	WHOLE_ROW((i+4), fourLater, Z5, Y5); \
	VINSERTI64X4 $1, Y5, Z4, Z4; \
	VPMOVSDW     Z4, y

// func quantizeAVX512(args *quantizeArgs)
TEXT ·quantizeAVX512(SB), NOSPLIT, $104-8
	MOVQ args+0(FP), AX
	QUANTIZE(LOAD_FRAME_AVX512, TWO_ROWS_AVX512)
	RET
