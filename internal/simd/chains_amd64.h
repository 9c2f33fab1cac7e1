// The loops of Accumulate and Exceed, for any vector width. The including file names
// the vector registers, and defines the few steps in which the sets differ.
// Operands are in Go's order: VSUBPS b, a, d is d = a - b.

#define NOT_LT 0x15 // true for a NaN
#define GT 0x1E

#define ARGS AX
#define CHAIN BX
#define SUMS DI
#define PART R15  // how many bytes into a vector of Lanes the register's lanes start

// SPLAT fills a vector with the bits of a float32. It uses DX.
#define SPLAT(bits, x, v) \
	MOVL         bits, DX; \
	VMOVD        DX, x; \
	VPBROADCASTD x, v

#define FIELD(name, v) VPBROADCASTD name(CHAIN), v; VCVTDQ2PS v, v

// PLACES sets WIDTH, PER_ROW, the first vector's PLACE, which is k, and PLACE_STEP.
#define PLACES \
	FIELD(Chain_Width, WIDTH); \
	FIELD(Chain_Left, PLACE); \
	FIELD(Chain_Spacing, PLACE_STEP); \
	LEAQ        ·laneNumbers(SB), DX; \
	VFMADD231PS (DX)(PART*1), PLACE_STEP, PLACE; \
	SPLAT($0x41800000, SPARE_X, SPARE); \
	VMULPS      SPARE, PLACE_STEP, PLACE_STEP; \
	SPLAT($0x3F800000, SPARE_X, SPARE); \
	VMAXPS      SPARE, PLACE_STEP, PLACE_STEP; \
	VDIVPS      WIDTH, SPARE, PER_ROW

// NEXT_HEIGHT leaves the height at PLACE in v, and moves on a vector.
#define NEXT_HEIGHT(v) \
	VSUBPS PLACE, WIDTH, v; \
	VMULPS PLACE, v, v; \
	VMULPS PER_ROW, v, v; \
	VADDPS PLACE_STEP, PLACE, PLACE

// Accumulate.

#define START SI
#define END R8
#define CELLS R9
#define OUT R10
#define REPEATS R11
#define RUN R12       // in bytes from the first
#define GROUP_END R13
#define STRIDE R14

// FRACTION stores −k/Width, in 15 bits, in both halves of each lane. SPARE is −32768/Width.
#define FRACTION(k, to) \
	VMULPS    SPARE, k, CELL; \
	VCVTPS2DQ CELL, CELL; \
	VPSHUFLW  $0xA0, CELL, CELL; \
	VPSHUFHW  $0xA0, CELL, CELL; \
	VMOVUPS   CELL, to

#define NEXT_KNEE(to) \
	NEXT_HEIGHT(CELL); \
	VMULPS     SPARE, CELL, CELL; \
	VCVTTPS2DQ CELL, CELL; \
	VMOVUPS    CELL, to

// COLUMNS points at the chain's first repeat, in the panel and in the sums.
#define COLUMNS(values) \
	MOVQ         values(ARGS), DX; \
	MOVLQSX      Chain_Start(CHAIN), START; \
	MOVLQSX      Chain_End(CHAIN), END; \
	MOVLQSX      Chain_At(CHAIN), CELLS; \
	LEAQ         (DX)(START*4), START; \
	LEAQ         (DX)(END*4), END; \
	LEAQ         (DX)(CELLS*4), CELLS; \
	ADDQ         PART, CELLS; \
	LEAQ         (SUMS)(PART*1), OUT; \
	MOVL         Chain_Repeats(CHAIN), REPEATS

#define CHAIN_SETUP \
	PLACES; \
	SPLAT($0xC7000000, SPARE_X, SPARE); \
	VMULPS       PER_ROW, SPARE, SPARE; \
	FRACTION(PLACE, TAU); \
	FRACTION(PLACE_STEP, TAU_STEP); \
	VBROADCASTSS chainArgs_knee(ARGS), SPARE; \
	NEXT_KNEE(KNEE_0); \
	NEXT_KNEE(KNEE_1); \
	NEXT_KNEE(KNEE_2); \
	NEXT_KNEE(KNEE_3); \
	COLUMNS(chainArgs_values)

#define EACH_1(DO) DO(0, SQUARES_0, HINGES_0, Q_0, KNEE_0)
#define EACH_2(DO) EACH_1(DO); DO(1, SQUARES_1, HINGES_1, Q_1, KNEE_1)
#define EACH_3(DO) EACH_2(DO); DO(2, SQUARES_2, HINGES_2, Q_2, KNEE_2)
#define EACH_4(DO) EACH_3(DO); DO(3, SQUARES_3, HINGES_3, Q_3, KNEE_3)

#define CLEAR(v, squares, hinges, q, knee) VXORPS squares, squares, squares; VXORPS hinges, hinges, hinges
#define OPEN_GROUP(v, squares, hinges, q, knee) VMOVUPS knee, q

#define CLOSE_GROUP(v, squares, hinges, q, knee) \
	VCVTDQ2PS   q, q; \
	VADDPS      q, squares, squares; \
	VPMAXSD     ZERO, q, q; \
	VFMADD231PS q, q, hinges

// RESCALE puts the knees back into the squares. LINE, FALL and CELL hold the arguments.
#define RESCALE(v, squares, hinges, q, knee) \
	VCVTDQ2PS    knee, q; \
	VFNMADD231PS CELL, q, squares; \
	VMULPS       LINE, squares, squares; \
	VMULPS       FALL, hinges, hinges

#define ADD_OLD(v, squares, hinges, q, knee) \
	VADDPS (v*Sums__size+Sums_Squares)(OUT), squares, squares; \
	VADDPS (v*Sums__size+Sums_Hinges)(OUT), hinges, hinges

#define STORE(v, squares, hinges, q, knee) \
	VMOVUPS squares, (v*Sums__size+Sums_Squares)(OUT); \
	VMOVUPS hinges, (v*Sums__size+Sums_Hinges)(OUT)

#define MEASURE(offset, q) VPSUBW (offset)(CELLS)(RUN*1), LINE, CELL; ADD_SQUARES(CELL, q)
#define MEASURE_NEXT(offset, q) VPADDW FALL, LINE, LINE; MEASURE(offset, q)
#define MEASURE_1(apart) MEASURE(0, Q_0)
#define MEASURE_2(apart) MEASURE_1(apart); VPMULHRSW TAU_STEP, FALL, FALL; MEASURE_NEXT(apart, Q_1)
#define MEASURE_3(apart) MEASURE_2(apart); MEASURE_NEXT(2*apart, Q_2)
#define MEASURE_4(apart) MEASURE_3(apart); MEASURE_NEXT(3*apart, Q_3)

#define MEASURE_PAIR(FETCH, MEASURE_ALL, apart) \
	FETCH     (START)(RUN*1), LINE; \
	FETCH     (END)(RUN*1), FALL; \
	VPSUBW    FALL, LINE, FALL; \
	VPMULHRSW TAU, FALL, CELL; \
	VPADDW    CELL, LINE, LINE; \
	MEASURE_ALL(apart); \
	ADDQ      STRIDE, RUN

#define ADVANCE \
	MOVL Chain_Advance(CHAIN), RUN; \
	LEAQ (START)(RUN*4), START; \
	LEAQ (END)(RUN*4), END; \
	LEAQ (CELLS)(RUN*4), CELLS

#define PASS_SUMS IMUL3L $Sums__size, Chain_Vectors(CHAIN), RUN; ADDQ RUN, OUT

#define OPEN_POOLED(v, squares, hinges, q, knee) VXORPS q, q, q
#define KEEP_LARGEST(v, squares, hinges, q, knee) VPMAXSD q, squares, squares
#define RESCALE_POOLED(v, squares, hinges, q, knee) VCVTDQ2PS squares, squares; VMULPS LINE, squares, squares

// POOL is REPEAT for a pooled chain.
#define POOL(entry, repeat, pair, FETCH, EACH, MEASURE_ALL, apart) \
entry: \
	EACH(CLEAR); \
	MOVL         Chain_Pooled(CHAIN), REPEATS; \
repeat: \
	EACH(OPEN_POOLED); \
	XORQ         RUN, RUN; \
pair: \
	MEASURE_PAIR(FETCH, MEASURE_ALL, apart); \
	CMPQ         RUN, DX; \
	JLT          pair; \
	EACH(KEEP_LARGEST); \
	ADVANCE; \
	DECL         REPEATS; \
	JNZ          repeat; \
	VBROADCASTSS chainArgs_unit2(ARGS), LINE; \
	EACH(RESCALE_POOLED); \
	EACH(STORE); \
	PASS_SUMS; \
	JMP          done

// REPEAT does every repeat of a chain whose vectors are so many bytes apart. FETCH reads
// the ends of a line.
#define REPEAT(repeat, group, pair, store, FETCH, EACH, MEASURE_ALL, apart) \
repeat: \
	EACH(CLEAR); \
	XORQ         RUN, RUN; \
	PCALIGN      $32; \
group: \
	MOVQ         chainArgs_groupSize(ARGS), GROUP_END; \
	ADDQ         RUN, GROUP_END; \
	CMPQ         GROUP_END, DX; \
	CMOVQGT      DX, GROUP_END; \
	EACH(OPEN_GROUP); \
pair: \
	MEASURE_PAIR(FETCH, MEASURE_ALL, apart); \
	CMPQ         RUN, GROUP_END; \
	JLT          pair; \
	EACH(CLOSE_GROUP); \
	CMPQ         RUN, DX; \
	JLT          group; \
	VBROADCASTSS chainArgs_unit2(ARGS), LINE; \
	VBROADCASTSS chainArgs_unit4(ARGS), FALL; \
	VBROADCASTSS chainArgs_groups(ARGS), CELL; \
	EACH(RESCALE); \
	CMPB         chainArgs_add(ARGS), $0; \
	JEQ          store; \
	EACH(ADD_OLD); \
store: \
	EACH(STORE); \
	ADVANCE; \
	PASS_SUMS; \
	DECL         REPEATS; \
	JNZ          repeat; \
	JMP          done

#define PICK(two, three, four) CMPL RUN, $3; JGT four; JEQ three; CMPL RUN, $2; JEQ two

// ONE_CHAIN picks the loop for so many vectors, in RUN, and leaves OUT past the chain's sums.
#define ONE_CHAIN \
	VXORPS ZERO, ZERO, ZERO; \
	MOVQ   chainArgs_size(ARGS), DX; \
	CMPL   Chain_Spacing(CHAIN), $0; \
	JEQ    sliding; \
	CMPL   Chain_Pooled(CHAIN), $0; \
	JNE    pooledSplitting; \
	PICK(split2, split3, split4); \
	REPEAT(split1, splitGroup1, splitPair1, splitStore1, VPBROADCASTD, EACH_1, MEASURE_1, 4*const_Lanes); \
	REPEAT(split2, splitGroup2, splitPair2, splitStore2, VPBROADCASTD, EACH_2, MEASURE_2, 4*const_Lanes); \
	REPEAT(split3, splitGroup3, splitPair3, splitStore3, VPBROADCASTD, EACH_3, MEASURE_3, 4*const_Lanes); \
	REPEAT(split4, splitGroup4, splitPair4, splitStore4, VPBROADCASTD, EACH_4, MEASURE_4, 4*const_Lanes); \
pooledSplitting: \
	PICK(pooledSplit2, pooledSplit3, pooledSplit4); \
	POOL(pooledSplit1, pooledSplitRepeat1, pooledSplitPair1, VPBROADCASTD, EACH_1, MEASURE_1, 4*const_Lanes); \
	POOL(pooledSplit2, pooledSplitRepeat2, pooledSplitPair2, VPBROADCASTD, EACH_2, MEASURE_2, 4*const_Lanes); \
	POOL(pooledSplit3, pooledSplitRepeat3, pooledSplitPair3, VPBROADCASTD, EACH_3, MEASURE_3, 4*const_Lanes); \
	POOL(pooledSplit4, pooledSplitRepeat4, pooledSplitPair4, VPBROADCASTD, EACH_4, MEASURE_4, 4*const_Lanes); \
sliding: \
	ADDQ   PART, START; \
	ADDQ   PART, END; \
	CMPL   Chain_Pooled(CHAIN), $0; \
	JNE    pooledSliding; \
	PICK(slide2, slide3, slide4); \
	REPEAT(slide1, slideGroup1, slidePair1, slideStore1, VMOVUPS, EACH_1, MEASURE_1, 4); \
	REPEAT(slide2, slideGroup2, slidePair2, slideStore2, VMOVUPS, EACH_2, MEASURE_2, 4); \
	REPEAT(slide3, slideGroup3, slidePair3, slideStore3, VMOVUPS, EACH_3, MEASURE_3, 4); \
	REPEAT(slide4, slideGroup4, slidePair4, slideStore4, VMOVUPS, EACH_4, MEASURE_4, 4); \
pooledSliding: \
	PICK(pooledSlide2, pooledSlide3, pooledSlide4); \
	POOL(pooledSlide1, pooledSlideRepeat1, pooledSlidePair1, VMOVUPS, EACH_1, MEASURE_1, 4); \
	POOL(pooledSlide2, pooledSlideRepeat2, pooledSlidePair2, VMOVUPS, EACH_2, MEASURE_2, 4); \
	POOL(pooledSlide3, pooledSlideRepeat3, pooledSlidePair3, VMOVUPS, EACH_3, MEASURE_3, 4); \
	POOL(pooledSlide4, pooledSlideRepeat4, pooledSlidePair4, VMOVUPS, EACH_4, MEASURE_4, 4); \
done:

// Exceed.

#define CHAINS CX // still to do
#define BOUNDS SI
#define MASKS R8
#define VECTOR R9
#define AT R10     // the index of a mask, and of its sums
#define SIZE R11
#define VECTORS R12
#define MARKED R13
#define SCRATCH R14

#define EXCEED_SETUP \
	MOVQ   exceedArgs_masks(ARGS), MASKS; \
	MOVQ   exceedArgs_sums(ARGS), SUMS; \
	MOVQ   exceedArgs_chains(ARGS), CHAIN; \
	MOVQ   exceedArgs_count(ARGS), CHAINS; \
	MOVQ   exceedArgs_bounds(ARGS), BOUNDS; \
	VXORPS ZERO, ZERO, ZERO

// ERROR leaves in CELL one of a vector's errors, plus its margins, which start at byte DX.
#define ERROR(errors, margins) \
	VBROADCASTSS errors(BOUNDS)(VECTOR*4), CELL; \
	MOVQ         margins(ARGS), SCRATCH; \
	VADDPS       (SCRATCH)(DX*1), CELL, CELL

// MARK_CHAIN works out each vector's two limits, in LINE and FALL, and tries the
// largest of its repeats, whose bits order as they do. Only if those fail does it take each.
// NOTE_INSIDE keeps which lanes are not padding, and MARK leaves a mask in DX
// and stores it.
#define MARK_CHAIN \
	PLACES; \
	MOVL         Chain_Vectors(CHAIN), VECTORS; \
	MOVL         Chain_Repeats(CHAIN), SIZE; \
	IMULQ        VECTORS, SIZE; \
	XORL         VECTOR, VECTOR; \
	XORL         MARKED, MARKED; \
vector: \
	NEXT_HEIGHT(FALL); \
	NOTE_INSIDE(FALL); \
	IMUL3L       $const_Lanes, VECTOR, DX; \
	ADDL         Chain_Margin(CHAIN), DX; \
	LEAQ         (PART)(DX*4), DX; \
	VSQRTPS      FALL, LINE; \
	ERROR(Bounds_NormErrors, exceedArgs_norms); \
	VBROADCASTSS Bounds_Norm(BOUNDS), SPARE; \
	VFMSUB213PS  CELL, SPARE, LINE; \
	VMAXPS       ZERO, LINE, LINE; \
	VMULPS       LINE, LINE, LINE; \
	ERROR(Bounds_HingeErrors, exceedArgs_hinges); \
	VMULPS       CELL, CELL, CELL; \
	VBROADCASTSS Bounds_HingeCost(BOUNDS), SPARE; \
	VMULPS       SPARE, CELL, CELL; \
	VBROADCASTSS Bounds_Hinge(BOUNDS), SPARE; \
	VFMSUB213PS  CELL, SPARE, FALL; \
	VMAXPS       ZERO, FALL, FALL; \
	VMULPS       FALL, FALL, FALL; \
	IMUL3Q       $Sums__size, VECTOR, SCRATCH; \
	ADDQ         PART, SCRATCH; \
	IMUL3Q       $Sums__size, VECTORS, DX; \
	MOVL         Chain_Repeats(CHAIN), AT; \
	VXORPS       CELL, CELL, CELL; \
	VXORPS       SPARE, SPARE, SPARE; \
largest: \
	VPMAXSD      Sums_Squares(SUMS)(SCRATCH*1), CELL, CELL; \
	VPMAXSD      Sums_Hinges(SUMS)(SCRATCH*1), SPARE, SPARE; \
	ADDQ         DX, SCRATCH; \
	DECL         AT; \
	JNZ          largest; \
	MOVQ         VECTOR, AT; \
	MARK(CELL, SPARE); \
	ORL          DX, MARKED; \
	TESTL        DX, DX; \
	JZ           next; \
repeat: \
	IMUL3Q       $Sums__size, AT, SCRATCH; \
	ADDQ         PART, SCRATCH; \
	VPMAXSD      Sums_Squares(SUMS)(SCRATCH*1), ZERO, CELL; \
	VMOVUPS      Sums_Hinges(SUMS)(SCRATCH*1), SPARE; \
	MARK(CELL, SPARE); \
	ADDQ         VECTORS, AT; \
	CMPQ         AT, SIZE; \
	JLT          repeat; \
next: \
	INCL         VECTOR; \
	CMPL         VECTOR, VECTORS; \
	JLT          vector; \
	ORL          MARKED, Chain_Marked(CHAIN)

#define NEXT_CHAIN_TO_MARK(chain) \
	LEAQ   (MASKS)(SIZE*2), MASKS; \
	IMUL3Q $Sums__size, SIZE, SIZE; \
	ADDQ   SIZE, SUMS; \
	ADDQ   $Chain__size, CHAIN; \
	DECQ   CHAINS; \
	JNZ    chain
