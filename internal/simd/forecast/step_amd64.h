// The operations of step.h, for AVX2 and AVX-512.

#define DST DI
#define ROW SI
#define BLOCK BX
#define LEFT CX

#define LOAD(field, d) VMOVUPD field(BLOCK), d
#define STORE(v, field) VMOVUPD v, field(BLOCK)
#define LOAD_VALUE(d) VMOVUPD (ROW), d
#define STORE_SCORE(v) VMOVUPD v, (DST)
#define PLUS(b, a, d) VADDPD b, a, d
#define MINUS(b, a, d) VSUBPD b, a, d
#define TIMES(b, a, d) VMULPD b, a, d
#define OVER(b, a, d) VDIVPD b, a, d
#define LARGER(b, a, d) VMAXPD b, a, d
#define ROOT(a, d) VSQRTPD a, d
#define BITAND(b, a, d) VANDPD b, a, d
#define BITOR(b, a, d) VORPD b, a, d
#define BITCLEAR(b, a, d) VANDNPD a, b, d

#define CONSTANTS \
	SPLAT(ONE_64, X0, ONE); \
	SPLAT(HALF_64, X0, HALF); \
	SPLAT(SLOW_RATE_64, X0, SLOW); \
	SPLAT(MEMORY_RATE_64, X0, MEMORY); \
	SPLAT(RECENT_RATE_64, X0, RECENT)

#define ADVANCE(bytes) \
	ADDQ $bytes, DST; \
	ADDQ $bytes, ROW; \
	ADDQ $bytes, BLOCK
