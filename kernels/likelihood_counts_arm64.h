// Shared by CountDeviates and CountTails.

#define ARGS R0
#define DST R1
#define KEYS R2
#define N R3
#define START R4
#define SPLIT R5
#define END R6
#define START_COUNT R7
#define SPLIT_COUNT R8
#define END_COUNT R9

// SIDES takes the differences of three rows.
#define SIDES(start, split, end, left, right) \
	VLD1.P 16(start), [V16.D2]; \
	VLD1.P 16(split), [V17.D2]; \
	VLD1.P 16(end), [V18.D2]; \
	FSUB_2D(16, 17, left); \
	FSUB_2D(17, 18, right)

// LOAD_ARGUMENTS puts a and b in V2 and V3, the key in V23, and the constants in V24 to V31.
#define LOAD_ARGUMENTS \
	MOVD    countArgs_dst(ARGS), DST; \
	MOVD    countArgs_keys(ARGS), KEYS; \
	MOVD    countArgs_n(ARGS), N; \
	LDP     countArgs_sums(ARGS), (START, SPLIT); \
	MOVD    (countArgs_sums+16)(ARGS), END; \
	LDP     countArgs_counts(ARGS), (START_COUNT, SPLIT_COUNT); \
	MOVD    (countArgs_counts+16)(ARGS), END_COUNT; \
	LDP     countArgs_left(ARGS), (R10, R11); \
	VDUP    R10, V2.D2; \
	VDUP    R11, V3.D2; \
	MOVWU   countArgs_key(ARGS), R10; \
	VDUP    R10, V23.S4; \
	ADD     $countArgs_constants, ARGS, R10; \
	VLD4R.P 32(R10), [V24.D2, V25.D2, V26.D2, V27.D2]; \
	VLD4R   (R10), [V28.D2, V29.D2, V30.D2, V31.D2]
