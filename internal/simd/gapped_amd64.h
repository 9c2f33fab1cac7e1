// The loop of AccumulateGapped, for any vector width. It follows chains_amd64.h, whose
// registers it shares and renames. What is needed only once a group stays on the stack.

#define COUNT_RUN CX

#define FIRST SQUARES_0      // the sum at the line's start
#define SLOPE SQUARES_1
#define FIRST_COUNT SQUARES_2
#define LAST_COUNT SQUARES_3
#define TOTAL HINGES_0       // a + b
#define TINY HINGES_1
#define ONE HINGES_2
#define BEFORE LINE          // a
#define AFTER FALL           // b

#define SQUARES(v) (64*v)(SP)
#define HINGES(v) (64*v+256)(SP)
#define HEIGHT(v) (64*v+512)(SP)

#define NEXT_BOOSTED_HEIGHT(v) NEXT_HEIGHT(CELL); VMULPS SPARE, CELL, CELL; VMOVUPS CELL, HEIGHT(v)

#define GAPPED_SETUP \
	PLACES; \
	VBROADCASTSS gappedArgs_boost(ARGS), SPARE; \
	NEXT_BOOSTED_HEIGHT(0); \
	NEXT_BOOSTED_HEIGHT(1); \
	NEXT_BOOSTED_HEIGHT(2); \
	NEXT_BOOSTED_HEIGHT(3); \
	SPLAT($0x3F800000, SPARE_X, ONE); \
	VBROADCASTSS gappedArgs_tiny(ARGS), TINY; \
	COLUMNS(gappedArgs_values)

#define CLEAR_GAPPED(v, squares, hinges, q, knee) VMOVUPS ZERO, SQUARES(v); VMOVUPS ZERO, HINGES(v)

#define CLOSE_GAPPED(v, squares, hinges, q, knee) \
	VADDPS      SQUARES(v), q, CELL; \
	VMOVUPS     CELL, SQUARES(v); \
	VSUBPS      AFTER, q, q; \
	VMAXPS      ZERO, q, q; \
	VFMADD213PS HINGES(v), q, q; \
	VMOVUPS     q, HINGES(v)

#define WEIGH(v, squares, hinges, q, knee) \
	VMOVUPS HEIGHT(v), CELL; \
	VMULPS  SQUARES(v), CELL, BEFORE; \
	VMULPS  CELL, CELL, CELL; \
	VMULPS  HINGES(v), CELL, AFTER

#define WEIGH_AND_STORE(v, squares, hinges, q, knee) WEIGH(v, squares, hinges, q, knee); STORE(v, BEFORE, AFTER, q, knee)
#define WEIGH_AND_ADD(v, squares, hinges, q, knee) WEIGH(v, squares, hinges, q, knee); ADD_OLD(v, BEFORE, AFTER, q, knee); STORE(v, BEFORE, AFTER, q, knee)

// GAPPED_CELL works with −y.
#define GAPPED_CELL(offset, q) \
	VMOVUPS     (offset)(CELLS)(COUNT_RUN*1), BEFORE; \
	VSUBPS      BEFORE, LAST_COUNT, AFTER; \
	VSUBPS      FIRST_COUNT, BEFORE, BEFORE; \
	VSUBPS      (offset)(CELLS)(RUN*1), FIRST, CELL; \
	VFMADD231PS BEFORE, SLOPE, CELL; \
	VFMADD213PS TINY, BEFORE, AFTER; \
	RECIPROCAL  AFTER, AFTER; \
	VMULPS      TOTAL, CELL, BEFORE; \
	VFMADD213PS TINY, BEFORE, CELL; \
	VFMADD231PS AFTER, CELL, q

#define GAPPED_1(apart) GAPPED_CELL(0, Q_0)
#define GAPPED_2(apart) GAPPED_1(apart); GAPPED_CELL(apart, Q_1)
#define GAPPED_3(apart) GAPPED_2(apart); GAPPED_CELL(2*apart, Q_2)
#define GAPPED_4(apart) GAPPED_3(apart); GAPPED_CELL(3*apart, Q_3)

#define REPEAT_GAPPED(repeat, group, series, add, next, FETCH, EACH, ALL_CELLS, apart) \
repeat: \
	EACH(CLEAR_GAPPED); \
	XORQ         RUN, RUN; \
group: \
	MOVQ         gappedArgs_groupSize(ARGS), GROUP_END; \
	ADDQ         RUN, GROUP_END; \
	CMPQ         GROUP_END, DX; \
	CMOVQGT      DX, GROUP_END; \
	EACH(OPEN_POOLED); \
series: \
	LEAQ         (RUN)(STRIDE*1), COUNT_RUN; \
	FETCH        (START)(RUN*1), FIRST; \
	FETCH        (END)(RUN*1), SLOPE; \
	FETCH        (START)(COUNT_RUN*1), FIRST_COUNT; \
	FETCH        (END)(COUNT_RUN*1), LAST_COUNT; \
	VSUBPS       FIRST_COUNT, LAST_COUNT, TOTAL; \
	VMAXPS       ONE, TOTAL, TOTAL; \
	VSUBPS       FIRST, SLOPE, SLOPE; \
	VDIVPS       TOTAL, SLOPE, SLOPE; \
	ALL_CELLS(apart); \
	LEAQ         (RUN)(STRIDE*2), RUN; \
	CMPQ         RUN, GROUP_END; \
	JLT          series; \
	VBROADCASTSS gappedArgs_knee(ARGS), AFTER; \
	EACH(CLOSE_GAPPED); \
	CMPQ         RUN, DX; \
	JLT          group; \
	CMPB         gappedArgs_add(ARGS), $0; \
	JNE          add; \
	EACH(WEIGH_AND_STORE); \
	JMP          next; \
add: \
	EACH(WEIGH_AND_ADD); \
next: \
	ADVANCE; \
	PASS_SUMS; \
	DECL         REPEATS; \
	JNZ          repeat; \
	JMP          done

// ONE_GAPPED_CHAIN is as ONE_CHAIN.
#define ONE_GAPPED_CHAIN \
	VXORPS ZERO, ZERO, ZERO; \
	MOVQ   gappedArgs_size(ARGS), DX; \
	CMPL   Chain_Spacing(CHAIN), $0; \
	JEQ    sliding; \
	PICK(split2, split3, split4); \
	REPEAT_GAPPED(split1, splitGroup1, splitSeries1, splitAdd1, splitNext1, VBROADCASTSS, EACH_1, GAPPED_1, 4*const_Lanes); \
	REPEAT_GAPPED(split2, splitGroup2, splitSeries2, splitAdd2, splitNext2, VBROADCASTSS, EACH_2, GAPPED_2, 4*const_Lanes); \
	REPEAT_GAPPED(split3, splitGroup3, splitSeries3, splitAdd3, splitNext3, VBROADCASTSS, EACH_3, GAPPED_3, 4*const_Lanes); \
	REPEAT_GAPPED(split4, splitGroup4, splitSeries4, splitAdd4, splitNext4, VBROADCASTSS, EACH_4, GAPPED_4, 4*const_Lanes); \
sliding: \
	ADDQ   PART, START; \
	ADDQ   PART, END; \
	PICK(slide2, slide3, slide4); \
	REPEAT_GAPPED(slide1, slideGroup1, slideSeries1, slideAdd1, slideNext1, VMOVUPS, EACH_1, GAPPED_1, 4); \
	REPEAT_GAPPED(slide2, slideGroup2, slideSeries2, slideAdd2, slideNext2, VMOVUPS, EACH_2, GAPPED_2, 4); \
	REPEAT_GAPPED(slide3, slideGroup3, slideSeries3, slideAdd3, slideNext3, VMOVUPS, EACH_3, GAPPED_3, 4); \
	REPEAT_GAPPED(slide4, slideGroup4, slideSeries4, slideAdd4, slideNext4, VMOVUPS, EACH_4, GAPPED_4, 4); \
done:
