// The loop of SplitNorms and SlideNorms, for any vector width. The including
// file names the vector registers:
//
//   SUM2_0..3, SUM8_0..3  accumulators for up to four vectors of cells
//   STEPS, PER_STEP, TAU  each lane's place on its line: TAU = STEPS·PER_STEP
//   VECTOR_STEP           steps from one vector of cells to the next
//   TAU_STEP              the same as a fraction of the line
//   LINE, RISE, Y         the line's value, its rise per vector, and a cell
//
// The line moves from vector to vector by an addition. That leaves three
// multiplications and three additions a cell, for CPUs with two pipes of each.

#define ARGS AX
#define SUM2 DI
#define SUM8 SI
#define VECTORS CX // still to do
#define CELLS DX   // the first run's next cells
#define RUN BX
#define FIRST R8
#define LAST R9
#define RUNS R10
#define STRIDE R11
#define LINE_STRIDE R12
#define LINE_AT R13

#define CELL(offset, sum2, sum8) \
	VSUBPS      (offset)(RUN), LINE, Y; \
	VMULPS      Y, Y, Y; \
	VADDPS      Y, sum2, sum2; \
	VMULPS      Y, Y, Y; \
	VFMADD231PS Y, Y, sum8

#define NEXT_CELL(offset, sum2, sum8) \
	VADDPS RISE, LINE, LINE; \
	CELL(offset, sum2, sum8)

#define CELLS_1(in) CELL(0, SUM2_0, SUM8_0)
#define CELLS_2(in) CELLS_1(in); VMULPS TAU_STEP, RISE, RISE; NEXT_CELL(in, SUM2_1, SUM8_1)
#define CELLS_3(in) CELLS_2(in); NEXT_CELL(2*in, SUM2_2, SUM8_2)
#define CELLS_4(in) CELLS_3(in); NEXT_CELL(3*in, SUM2_3, SUM8_3)

#define CLEAR(offset, sum2, sum8) VXORPS sum2, sum2, sum2; VXORPS sum8, sum8, sum8
#define ADD_TO(place, sum) VADDPS place, sum, sum; VMOVUPS sum, place
#define FLUSH(offset, sum2, sum8) ADD_TO((offset)(SUM2), sum2); ADD_TO((offset)(SUM8), sum8)
#define SUMS_1(DO, out) DO(0, SUM2_0, SUM8_0)
#define SUMS_2(DO, out) SUMS_1(DO, out); DO(out, SUM2_1, SUM8_1)
#define SUMS_3(DO, out) SUMS_2(DO, out); DO(2*out, SUM2_2, SUM8_2)
#define SUMS_4(DO, out) SUMS_3(DO, out); DO(3*out, SUM2_3, SUM8_3)

// RUN_LOOP takes a few vectors of cells, in bytes apart, through every run.
// FETCH reads a line's ends.
#define RUN_LOOP(loop, FETCH, SOME_CELLS, in) \
	VMULPS      PER_STEP, STEPS, TAU; \
	MOVQ        CELLS, RUN; \
	MOVQ        normArgs_runs(ARGS), RUNS; \
	XORQ        LINE_AT, LINE_AT; \
	PCALIGN     $32; \
loop: \
	FETCH       (FIRST)(LINE_AT*1), LINE; \
	FETCH       (LAST)(LINE_AT*1), RISE; \
	VSUBPS      LINE, RISE, RISE; \
	VFMADD231PS TAU, RISE, LINE; \
	SOME_CELLS(in); \
	ADDQ        STRIDE, RUN; \
	ADDQ        LINE_STRIDE, LINE_AT; \
	DECQ        RUNS; \
	JNZ         loop

// OVER_RUNS adds that loop's norms to the sums, whose vectors are out bytes apart.
#define OVER_RUNS(loop, FETCH, SOME_CELLS, SUMS, in, out) \
	SUMS(CLEAR, out); \
	RUN_LOOP(loop, FETCH, SOME_CELLS, in); \
	SUMS(FLUSH, out)

#define LINES_SETUP \
	MOVQ         normArgs_sum2(ARGS), SUM2; \
	MOVQ         normArgs_values(ARGS), CELLS; \
	MOVQ         normArgs_first(ARGS), FIRST; \
	MOVQ         normArgs_last(ARGS), LAST; \
	MOVQ         normArgs_stride(ARGS), STRIDE; \
	MOVQ         normArgs_lineStride(ARGS), LINE_STRIDE; \
	VBROADCASTSS normArgs_perStep(ARGS), PER_STEP; \
	VMULPS       PER_STEP, VECTOR_STEP, TAU_STEP

// NORMS is a whole kernel, given VECTORS, STEPS and VECTOR_STEP.
#define NORMS(FETCH, in, out) \
	LINES_SETUP; \
	MOVQ         normArgs_sum8(ARGS), SUM8; \
	VADDPS       VECTOR_STEP, VECTOR_STEP, VECTOR_STEP; \
	VADDPS       VECTOR_STEP, VECTOR_STEP, VECTOR_STEP; \
fours: \
	CMPQ         VECTORS, $4; \
	JLT          rest; \
	OVER_RUNS(loop4, FETCH, CELLS_4, SUMS_4, in, out); \
	VADDPS       VECTOR_STEP, STEPS, STEPS; \
	ADDQ         $(4*in), CELLS; \
	ADDQ         $(4*out), SUM2; \
	ADDQ         $(4*out), SUM8; \
	SUBQ         $4, VECTORS; \
	JNZ          fours; \
	JMP          done; \
rest: \
	CMPQ         VECTORS, $2; \
	JLT          one; \
	JEQ          two; \
	OVER_RUNS(loop3, FETCH, CELLS_3, SUMS_3, in, out); \
	JMP          done; \
two: \
	OVER_RUNS(loop2, FETCH, CELLS_2, SUMS_2, in, out); \
	JMP          done; \
one: \
	OVER_RUNS(loop1, FETCH, CELLS_1, SUMS_1, in, out); \
done: \
	VZEROUPPER

// SPLIT_SETUP puts neighbouring steps of one line across the lanes.
#define SPLIT_SETUP(lanes, log2Lanes) \
	MOVQ         normArgs_count(ARGS), VECTORS; \
	ADDQ         $(lanes-1), VECTORS; \
	SHRQ         $log2Lanes, VECTORS; \
	VBROADCASTSS normArgs_step(ARGS), STEPS; \
	VADDPS       ·laneNumbers(SB), STEPS, STEPS; \
	VBROADCASTSS ·laneNumbers+(4*lanes)(SB), VECTOR_STEP

#define SPLIT_NORMS(lanes, log2Lanes) \
	SPLIT_SETUP(lanes, log2Lanes); \
	NORMS(VBROADCASTSS, (4*lanes), (4*lanes))

// SLIDE_SETUP puts the same step of neighbouring lines across the lanes.
#define SLIDE_SETUP \
	MOVQ         normArgs_count(ARGS), VECTORS; \
	VBROADCASTSS normArgs_step(ARGS), STEPS; \
	VBROADCASTSS ·laneNumbers+4(SB), VECTOR_STEP

#define SLIDE_NORMS \
	SLIDE_SETUP; \
	NORMS(VMOVUPS, 4, (4*const_Lanes))

// Exceeding keeps its arch in these, and its masks at MASKS.
#define MASKS DX
#define UNION BX
#define LEFT SUM2_0
#define RIGHT SUM2_1
#define SCALE SUM2_2
#define LIMIT2 SUM2_3
#define LIMIT8 SUM8_0
#define ZERO SUM8_1

#define ARCH_SETUP \
	VBROADCASTSS Arch_Left(ARGS), LEFT; \
	VBROADCASTSS Arch_Right(ARGS), RIGHT; \
	VBROADCASTSS Arch_Scale(ARGS), SCALE; \
	VBROADCASTSS Arch_Limit2(ARGS), LIMIT2; \
	VBROADCASTSS Arch_Limit8(ARGS), LIMIT8; \
	VBROADCASTSS Arch_GranuleStep(ARGS), VECTOR_STEP; \
	VBROADCASTSS Arch_LaneStep(ARGS), TAU; \
	VMULPS       ·laneNumbers(SB), TAU, STEPS; \
	VXORPS       ZERO, ZERO, ZERO; \
	XORL         UNION, UNION

// ARCH leaves the height at steps in Y, and the two limits in LINE and RISE.
#define ARCH(steps) \
	VADDPS steps, LEFT, LINE; \
	VSUBPS steps, RIGHT, RISE; \
	VMULPS SCALE, RISE, RISE; \
	VMULPS LINE, RISE, Y; \
	VMULPS LIMIT2, Y, LINE; \
	VMULPS Y, Y, RISE; \
	VMULPS RISE, RISE, RISE; \
	VMULPS LIMIT8, RISE, RISE; \
	VADDPS VECTOR_STEP, steps, steps

// NEXT_GRANULE stores the mask in AX, and repeats the loop if any are left.
#define NEXT_GRANULE(loop) \
	MOVW AX, (MASKS); \
	ORL  AX, UNION; \
	ADDQ $2, MASKS; \
	ADDQ $(4*const_Lanes), SUM2; \
	ADDQ $(4*const_Lanes), SUM8; \
	DECQ VECTORS; \
	JNZ  loop
