// Shared by CountDeviates and CountTails.

#define ARGS BX
#define DST DI
#define KEYS SI
#define START R8
#define SPLIT R9
#define END R10
#define START_COUNT R11
#define SPLIT_COUNT R12
#define END_COUNT R13
#define J CX

#define JITTER_UNIT (countArgs_constants+48)(ARGS)
#define ONE (countArgs_constants+56)(ARGS)

#define LOAD_POINTERS \
	MOVQ countArgs_dst(ARGS), DST; \
	MOVQ countArgs_keys(ARGS), KEYS; \
	MOVQ (countArgs_sums+0)(ARGS), START; \
	MOVQ (countArgs_sums+8)(ARGS), SPLIT; \
	MOVQ (countArgs_sums+16)(ARGS), END; \
	MOVQ (countArgs_counts+0)(ARGS), START_COUNT; \
	MOVQ (countArgs_counts+8)(ARGS), SPLIT_COUNT; \
	MOVQ (countArgs_counts+16)(ARGS), END_COUNT; \
	XORL J, J

// SIDES takes the differences of three rows.
#define SIDES(start, split, end, left, right) \
	VMOVUPD (split)(J*8), left; \
	VMOVUPD (end)(J*8), right; \
	VSUBPD  left, right, right; \
	VSUBPD  (start)(J*8), left, left
