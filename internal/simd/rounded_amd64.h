// The loop of Accumulate for a rounded chain, which needs AVX-512. It takes two groups at a
// time, and packs the high halves of their q into one lane. The hinge then costs half as much.

#define EARLIER_0 Z22 // the q of the first of the two groups
#define EARLIER_1 Z23
#define EARLIER_2 Z24
#define EARLIER_3 Z25
#define ONES Z26      // in every 16 bits
#define ROUND_UP Z27
#define HIGH_HALF Z28 // a shuffle that copies each lane's high half to its low
#define SATURATED Z29
#define HUGE Z30
#define UNITS Z31     // Rounding, as a float32
#define LOW_HALVES K1

#define CONSTANT(bits, v) MOVL bits, DX; VPBROADCASTD DX, v

#define ROUNDED_CONSTANTS \
	CONSTANT($0x00010001, ONES); \
	CONSTANT($(const_Rounding-1), ROUND_UP); \
	CONSTANT($0x7FFFFFFF, SATURATED); \
	CONSTANT($0x71800000, HUGE); \
	CONSTANT($0x47800000, UNITS); \
	VBROADCASTI32X4 highHalves<>(SB), HIGH_HALF; \
	MOVQ            $0x3333333333333333, DX; \
	KMOVQ           DX, LOW_HALVES

#define BOTH_1(DO) DO(SQUARES_0, HINGES_0, Q_0, EARLIER_0, KNEE_0)
#define BOTH_2(DO) BOTH_1(DO); DO(SQUARES_1, HINGES_1, Q_1, EARLIER_1, KNEE_1)
#define BOTH_3(DO) BOTH_2(DO); DO(SQUARES_2, HINGES_2, Q_2, EARLIER_2, KNEE_2)
#define BOTH_4(DO) BOTH_3(DO); DO(SQUARES_3, HINGES_3, Q_3, EARLIER_3, KNEE_3)

// ROUND_KNEE leaves the knee's high half, no longer negative, in both halves.
#define ROUND_KNEE(squares, hinges, q, earlier, knee) VPSUBD knee, ZERO, knee; VPSHUFB HIGH_HALF, knee, knee

#define OPEN_FIRST(squares, hinges, q, earlier, knee) VMOVDQA32 ROUND_UP, q
#define OPEN_SECOND(squares, hinges, q, earlier, knee) VMOVDQA32 q, earlier; VMOVDQA32 ROUND_UP, q

#define CLOSE_BOTH(squares, hinges, q, earlier, knee) \
	VPSHUFB   HIGH_HALF, earlier, LOW_HALVES, q; \
	VPDPWSSD  ONES, q, squares; \
	VPSUBUSW  knee, q, q; \
	VPDPWSSDS q, q, hinges

#define RESCALE_ROUNDED(squares, hinges, q, earlier, knee) \
	VPCMPEQD  SATURATED, hinges, K2; \
	VCVTDQ2PS squares, squares; \
	VCVTDQ2PS hinges, hinges; \
	VMULPS    LINE, squares, squares; \
	VMULPS    FALL, hinges, hinges; \
	VMOVAPS   HUGE, K2, hinges

#define ONE_GROUP(pair, FETCH, MEASURE_ALL, apart) \
	MOVQ    chainArgs_groupSize(ARGS), GROUP_END; \
	ADDQ    RUN, GROUP_END; \
	CMPQ    GROUP_END, DX; \
	CMOVQGT DX, GROUP_END; \
pair: \
	MEASURE_PAIR(FETCH, MEASURE_ALL, apart); \
	CMPQ    RUN, GROUP_END; \
	JLT     pair

#define REPEAT_ROUNDED(repeat, groups, first, second, close, store, FETCH, EACH, BOTH, MEASURE_ALL, apart) \
repeat: \
	EACH(CLEAR); \
	XORQ        RUN, RUN; \
	PCALIGN     $32; \
groups: \
	BOTH(OPEN_FIRST); \
	ONE_GROUP(first, FETCH, MEASURE_ALL, apart); \
	BOTH(OPEN_SECOND); \
	CMPQ        RUN, DX; \
	JGE         close; \
	ONE_GROUP(second, FETCH, MEASURE_ALL, apart); \
close: \
	BOTH(CLOSE_BOTH); \
	CMPQ        RUN, DX; \
	JLT         groups; \
	VMULPS.BCST chainArgs_unit2(ARGS), UNITS, LINE; \
	VMULPS      LINE, LINE, FALL; \
	BOTH(RESCALE_ROUNDED); \
	CMPB        chainArgs_add(ARGS), $0; \
	JEQ         store; \
	EACH(ADD_OLD); \
store: \
	EACH(STORE); \
	ADVANCE; \
	PASS_SUMS; \
	DECL        REPEATS; \
	JNZ         repeat; \
	JMP         done

// IF_ROUNDED does the chain, of so many vectors in RUN, if it may be rounded. DX becomes the
// fewest rows from a cell to an end, or 1.
#define IF_ROUNDED \
	MOVL    $1, GROUP_END; \
	IMUL3L  $const_Lanes, Chain_Spacing(CHAIN), DX; \
	CMPL    DX, GROUP_END; \
	CMOVLLT GROUP_END, DX; \
	IMULL   RUN, DX; \
	NEGL    DX; \
	ADDL    Chain_Width(CHAIN), DX; \
	SUBL    Chain_Left(CHAIN), DX; \
	CMPL    DX, Chain_Left(CHAIN); \
	CMOVLGT Chain_Left(CHAIN), DX; \
	CMPL    DX, GROUP_END; \
	CMOVLLT GROUP_END, DX; \
	CMPL    DX, chainArgs_roundFrom(ARGS); \
	JLT     exact; \
	CMPL    Chain_Width(CHAIN), $2; \
	JEQ     exact; \
	CMPL    Chain_Pooled(CHAIN), $0; \
	JNE     exact; \
	VXORPS  ZERO, ZERO, ZERO; \
	BOTH_4(ROUND_KNEE); \
	MOVQ    chainArgs_size(ARGS), DX; \
	CMPL    Chain_Spacing(CHAIN), $0; \
	JEQ     roundedSliding; \
	PICK(roundedSplit2, roundedSplit3, roundedSplit4); \
	REPEAT_ROUNDED(roundedSplit1, roundedSplitGroups1, roundedSplitFirst1, roundedSplitSecond1, roundedSplitClose1, roundedSplitStore1, VPBROADCASTD, EACH_1, BOTH_1, MEASURE_1, 4*const_Lanes); \
	REPEAT_ROUNDED(roundedSplit2, roundedSplitGroups2, roundedSplitFirst2, roundedSplitSecond2, roundedSplitClose2, roundedSplitStore2, VPBROADCASTD, EACH_2, BOTH_2, MEASURE_2, 4*const_Lanes); \
	REPEAT_ROUNDED(roundedSplit3, roundedSplitGroups3, roundedSplitFirst3, roundedSplitSecond3, roundedSplitClose3, roundedSplitStore3, VPBROADCASTD, EACH_3, BOTH_3, MEASURE_3, 4*const_Lanes); \
	REPEAT_ROUNDED(roundedSplit4, roundedSplitGroups4, roundedSplitFirst4, roundedSplitSecond4, roundedSplitClose4, roundedSplitStore4, VPBROADCASTD, EACH_4, BOTH_4, MEASURE_4, 4*const_Lanes); \
roundedSliding: \
	PICK(roundedSlide2, roundedSlide3, roundedSlide4); \
	REPEAT_ROUNDED(roundedSlide1, roundedSlideGroups1, roundedSlideFirst1, roundedSlideSecond1, roundedSlideClose1, roundedSlideStore1, VMOVUPS, EACH_1, BOTH_1, MEASURE_1, 4); \
	REPEAT_ROUNDED(roundedSlide2, roundedSlideGroups2, roundedSlideFirst2, roundedSlideSecond2, roundedSlideClose2, roundedSlideStore2, VMOVUPS, EACH_2, BOTH_2, MEASURE_2, 4); \
	REPEAT_ROUNDED(roundedSlide3, roundedSlideGroups3, roundedSlideFirst3, roundedSlideSecond3, roundedSlideClose3, roundedSlideStore3, VMOVUPS, EACH_3, BOTH_3, MEASURE_3, 4); \
	REPEAT_ROUNDED(roundedSlide4, roundedSlideGroups4, roundedSlideFirst4, roundedSlideSecond4, roundedSlideClose4, roundedSlideStore4, VMOVUPS, EACH_4, BOTH_4, MEASURE_4, 4); \
exact:
