// What the NEON kernels over chains share. They take each chain four times, for the
// quarters of its vectors. A register is given by its number, its name or both.

#define ARGS R0
#define CHAIN R1
#define CHAINS R2 // still to do
#define SUMS R3
#define PART R4   // how many bytes into a vector of Lanes the register's lanes start
#define SCRATCH R5
#define VECTORS R6
#define REPEATS R7

#define QUARTER 16 // bytes

#define SPLAT(bits, V) MOVW bits, SCRATCH; VDUP SCRATCH, V.S4
#define FIELD(name, v, V) SPLAT(name(CHAIN), V); SCVTF_4S(v, v)

// PLACES leaves the width in V28, its inverse in V29, the first vector's k in V30, and
// the step to the next in V31. It uses V24.
#define PLACES \
	FIELD(Chain_Width, 28, V28); \
	FIELD(Chain_Left, 30, V30); \
	FIELD(Chain_Spacing, 31, V31); \
	MOVD  $·laneNumbers(SB), SCRATCH; \
	ADD   PART, SCRATCH; \
	VLD1  (SCRATCH), [V24.S4]; \
	VFMLA V24.S4, V31.S4, V30.S4; \
	SPLAT($0x41800000, V24); \
	FMUL_4S(24, 31, 31); \
	SPLAT($0x3F800000, V24); \
	FMAX_4S(24, 31, 31); \
	FDIV_4S(28, 24, 29); \
	MOVW  Chain_Vectors(CHAIN), VECTORS

// NEXT_HEIGHT leaves the height at k in v, and moves on a vector.
#define NEXT_HEIGHT(v) \
	FSUB_4S(30, 28, v); \
	FMUL_4S(30, v, v); \
	FMUL_4S(29, v, v); \
	FADD_4S(31, 30, 30)

// NEXT_QUARTER goes on to the next, of this chain or another. It leaves the size of a finished chain in SCRATCH.
#define NEXT_QUARTER(quarter) \
	ADD  $QUARTER, PART; \
	ANDS $(4*const_Lanes-1), PART; \
	BNE  quarter; \
	MOVW Chain_Repeats(CHAIN), SCRATCH; \
	MUL  VECTORS, SCRATCH; \
	ADD  SCRATCH<<7, SUMS; \
	ADD  $Chain__size, CHAIN

// The rest is for the kernels that accumulate.

#define START R8
#define END R9
#define CELLS R10
#define RUN_START R11
#define RUN_END R12
#define RUN_CELLS R13
#define STRIDE R14
#define LEFT R15     // bytes of the panel
#define IN_GROUP R19 // bytes of the group
#define OUT R20
#define ADVANCE R21

#define ZERO(V) VEOR V.B16, V.B16, V.B16

#define MOVE_ON ADD ADVANCE<<2, START; ADD ADVANCE<<2, END; ADD ADVANCE<<2, CELLS

#define PICK(two, three, four) CMP $3, VECTORS; BGT four; BEQ three; CMP $2, VECTORS; BEQ two
#define COLUMN(name, to) MOVW name(CHAIN), to; ADD to<<2, SCRATCH, to

// COLUMNS points at the chain's first repeat, in the panel and in the sums.
#define COLUMNS(values) \
	MOVD values(ARGS), SCRATCH; \
	COLUMN(Chain_Start, START); \
	COLUMN(Chain_End, END); \
	COLUMN(Chain_At, CELLS); \
	ADD  PART, CELLS; \
	ADD  PART, SUMS, OUT; \
	MOVW Chain_Repeats(CHAIN), REPEATS; \
	MOVW Chain_Advance(CHAIN), ADVANCE

#define FIRST_RUN(size) \
	MOVD  START, RUN_START; \
	MOVD  END, RUN_END; \
	MOVD  CELLS, RUN_CELLS; \
	MOVD  size(ARGS), LEFT

#define NEXT_GROUP(groupSize) \
	MOVD  groupSize(ARGS), IN_GROUP; \
	CMP   LEFT, IN_GROUP; \
	CSEL  GT, LEFT, IN_GROUP, IN_GROUP; \
	SUB   IN_GROUP, LEFT

#define NEXT_REPEAT(repeat) \
	MOVE_ON; \
	ADD   VECTORS<<7, OUT; \
	SUB   $1, REPEATS; \
	CBNZ  REPEATS, repeat; \
	B     done

#define ADD_OLD_SUMS(s, h) \
	FMOVQ (s*Sums__size+Sums_Squares)(OUT), F22; \
	FMOVQ (s*Sums__size+Sums_Hinges)(OUT), F23; \
	FADD_4S(22, s, s); \
	FADD_4S(23, h, h)

#define STORE_SUMS(s, FS, FH) \
	FMOVQ FS, (s*Sums__size+Sums_Squares)(OUT); \
	FMOVQ FH, (s*Sums__size+Sums_Hinges)(OUT)
