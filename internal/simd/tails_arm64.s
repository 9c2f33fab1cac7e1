//go:build !purego

// TallyTails takes a quarter of its vector at a time. It has ΣC² and ΣC⁸ in V0 and V1, the
// first two tails in V2 and V3, their cuts and centres in V4 to V7, the third cut in V8, the
// height in V9, τ or tiny in V10, and a square in V11. The tails are gathered on the stack.

#include "textflag.h"
#include "go_asm.h"
#include "../../kernels/neon_arm64.h"

#define ARGS R0
#define VALUES R1
#define COUNTS R2
#define FIRST R3
#define LAST R4
#define FIRST_COUNT R5
#define LAST_COUNT R6
#define STRIDE R7
#define LINE_STRIDE R8
#define LEFT R9
#define PART R10 // in bytes
#define SCRATCH R11
#define TAIL R12
#define SUM R13
#define TAILS_LEFT R14
#define SUMS R15

#define ZERO(V) VEOR V.B16, V.B16, V.B16
#define SPLAT(field, V) MOVW field, SCRATCH; VDUP SCRATCH, V.S4
#define TIMES_HEIGHT(field, v, V) SPLAT(field, V); FMUL_4S(9, v, v)

#define ADD_IF_ABOVE(cut, centre, sum) \
	FCMGT_4S(cut, 11, 15); \
	FSUB_4S(centre, 11, 16); \
	VAND V15.B16, V16.B16, V16.B16; \
	FADD_4S(16, sum, sum)

#define PLAIN_SQUARE(FETCH) \
	FETCH  (FIRST)(LINE_STRIDE), [V11.S4]; \
	FETCH  (LAST)(LINE_STRIDE), [V12.S4]; \
	VLD1.P (VALUES)(STRIDE), [V13.S4]; \
	FSUB_4S(11, 12, 12); \
	VFMLA  V10.S4, V12.S4, V11.S4; \
	FSUB_4S(13, 11, 11); \
	FMUL_4S(11, 11, 11)

#define GAPPED_SQUARE(FETCH) \
	VLD1.P (COUNTS)(STRIDE), [V14.S4]; \
	VLD1.P (VALUES)(STRIDE), [V15.S4]; \
	FETCH  (FIRST_COUNT)(LINE_STRIDE), [V12.S4]; \
	FETCH  (LAST_COUNT)(LINE_STRIDE), [V13.S4]; \
	FETCH  (FIRST)(LINE_STRIDE), [V11.S4]; \
	FETCH  (LAST)(LINE_STRIDE), [V16.S4]; \
	FSUB_4S(12, 14, 12); \
	FSUB_4S(14, 13, 13); \
	FSUB_4S(11, 15, 11); \
	FSUB_4S(16, 15, 16); \
	FMUL_4S(13, 11, 11); \
	VFMLA  V12.S4, V16.S4, V11.S4; \
	FADD_4S(12, 13, 14); \
	FMUL_4S(12, 13, 12); \
	FMUL_4S(14, 12, 12); \
	FADD_4S(10, 12, 12); \
	FMUL_4S(11, 11, 11); \
	FADD_4S(10, 11, 11); \
	FDIV_4S(12, 11, 11)

#define OVER_SERIES(series, next, rare, further, TAKE_SQUARE, FETCH) \
series: \
	TAKE_SQUARE(FETCH); \
	FADD_4S(11, 0, 0); \
	FMUL_4S(11, 11, 12); \
	VFMLA V12.S4, V12.S4, V1.S4; \
	ADD_IF_ABOVE(4, 5, 2); \
	ADD_IF_ABOVE(6, 7, 3); \
	FCMGT_4S(8, 11, 12); \
	VADDV V12.S4, V12; \
	VMOV  V12.S[0], SCRATCH; \
	CBNZ  SCRATCH, rare; \
next: \
	SUB   $1, LEFT; \
	CBNZ  LEFT, series; \
	B     flush; \
rare: \
	MOVD  tailArgs_count(ARGS), TAILS_LEFT; \
	ADD   $(tailArgs_tails+const_inlineTails*Tail__size), ARGS, TAIL; \
	ADD   $(16*const_inlineTails), SUMS, SUM; \
further: \
	CMP   $const_inlineTails, TAILS_LEFT; \
	BLE   next; \
	TIMES_HEIGHT(Tail_Cut(TAIL), 12, V12); \
	TIMES_HEIGHT(Tail_Centre(TAIL), 13, V13); \
	FMOVQ (SUM), F14; \
	ADD_IF_ABOVE(12, 13, 14); \
	VST1.P [V14.S4], 16(SUM); \
	ADD   $Tail__size, TAIL; \
	SUB   $1, TAILS_LEFT; \
	B     further

#define ADD_TO(sum, F) FMOVQ (SCRATCH), F12; FADD_4S(12, sum, sum); FMOVQ F, (SCRATCH)
#define ACROSS(field, to) MOVD field(ARGS), to; ADD PART, to

// func tallyTailsNEON(args *tailArgs)
TEXT ·tallyTailsNEON(SB), NOSPLIT, $256-8
	MOVD args+0(FP), ARGS
	MOVD $sums-256(SP), SUMS
	MOVD tailArgs_stride(ARGS), STRIDE
	MOVD tailArgs_lineStride(ARGS), LINE_STRIDE
	MOVD $0, PART

quarter:
	MOVD $·laneNumbers(SB), SCRATCH
	ADD  PART, SCRATCH
	VLD1 (SCRATCH), [V12.S4]
	SPLAT(tailArgs_laneStep(ARGS), V13)
	FMUL_4S(13, 12, 12)
	SPLAT(tailArgs_left(ARGS), V9)
	SPLAT(tailArgs_right(ARGS), V13)
	SPLAT(tailArgs_scale(ARGS), V14)
	FADD_4S(12, 9, 9)
	FSUB_4S(12, 13, 13)
	FMUL_4S(14, 13, 13)
	FMUL_4S(13, 9, 9)
	SPLAT(tailArgs_step(ARGS), V10)
	SPLAT(tailArgs_perStep(ARGS), V13)
	FADD_4S(12, 10, 10)
	FMUL_4S(13, 10, 10)
	ZERO(V0)
	ZERO(V1)
	ZERO(V2)
	ZERO(V3)

	// The lanes that have no height get a huge one, so that they pass no cut.
	SPLAT(tailArgs_huge(ARGS), V13)
	FCMGT_4S(0, 9, 12)
	VBIF V12.B16, V13.B16, V9.B16
	TIMES_HEIGHT((tailArgs_tails+Tail_Cut)(ARGS), 4, V4)
	TIMES_HEIGHT((tailArgs_tails+Tail_Centre)(ARGS), 5, V5)
	TIMES_HEIGHT((tailArgs_tails+Tail__size+Tail_Cut)(ARGS), 6, V6)
	TIMES_HEIGHT((tailArgs_tails+Tail__size+Tail_Centre)(ARGS), 7, V7)
	TIMES_HEIGHT((tailArgs_tails+2*Tail__size+Tail_Cut)(ARGS), 8, V8)
	MOVD SUMS, SUM
	MOVD tailArgs_count(ARGS), TAILS_LEFT

clear:
	VST1.P [V0.S4], 16(SUM)
	SUB    $1, TAILS_LEFT
	CBNZ   TAILS_LEFT, clear

	ACROSS(tailArgs_values, VALUES)
	ACROSS(tailArgs_counts, COUNTS)
	MOVD  tailArgs_first(ARGS), FIRST
	MOVD  tailArgs_last(ARGS), LAST
	MOVD  tailArgs_firstCount(ARGS), FIRST_COUNT
	MOVD  tailArgs_lastCount(ARGS), LAST_COUNT
	MOVD  tailArgs_series(ARGS), LEFT
	MOVD  tailArgs_counts(ARGS), SUM
	MOVBU tailArgs_sliding(ARGS), SCRATCH
	CBNZ  SCRATCH, sliding
	CBNZ  SUM, gappedSplitting
	OVER_SERIES(split, splitNext, splitRare, splitFurther, PLAIN_SQUARE, VLD1R.P)

gappedSplitting:
	SPLAT(tailArgs_tiny(ARGS), V10)
	OVER_SERIES(gappedSplit, gappedSplitNext, gappedSplitRare, gappedSplitFurther, GAPPED_SQUARE, VLD1R.P)

sliding:
	ADD  PART, FIRST
	ADD  PART, LAST
	CBNZ SUM, gappedSliding
	OVER_SERIES(slide, slideNext, slideRare, slideFurther, PLAIN_SQUARE, VLD1.P)

gappedSliding:
	ADD PART, FIRST_COUNT
	ADD PART, LAST_COUNT
	SPLAT(tailArgs_tiny(ARGS), V10)
	OVER_SERIES(gappedSlide, gappedSlideNext, gappedSlideRare, gappedSlideFurther, GAPPED_SQUARE, VLD1.P)

flush:
	ACROSS(tailArgs_sum2, SCRATCH)
	ADD_TO(0, F0)
	ACROSS(tailArgs_sum8, SCRATCH)
	ADD_TO(1, F1)
	VST1 [V2.S4, V3.S4], (SUMS)
	ACROSS(tailArgs_tailSums, SCRATCH)
	MOVD SUMS, SUM
	MOVD tailArgs_count(ARGS), TAILS_LEFT
	MOVD tailArgs_tailStride(ARGS), TAIL

tail:
	VLD1.P 16(SUM), [V0.S4]
	ADD_TO(0, F0)
	ADD    TAIL, SCRATCH
	SUB    $1, TAILS_LEFT
	CBNZ   TAILS_LEFT, tail

	ADD $16, PART
	CMP $(4*const_Lanes), PART
	BLT quarter
	RET
