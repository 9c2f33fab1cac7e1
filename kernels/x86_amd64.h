// Shared by the AVX2 and AVX-512 kernels. Operands are in Go's order:
// VSUBPD b, a, d is d = a - b, and VCMPPD $LT, b, a, d asks a < b.

#define LT 0x11
#define LE 0x12
#define NOT_LT 0x15 // true for a NaN
#define GE 0x1D
#define GT 0x1E

#define MAGNITUDE_64 $0x7FFFFFFFFFFFFFFF
#define ONE_64 $0x3FF0000000000000
#define MINUS_INF_64 $0xFFF0000000000000

// SPLAT fills vector v, whose low part is x, with a 64-bit constant. It uses AX.
#define SPLAT(bits, x, v) \
	MOVQ         bits, AX; \
	VMOVQ        AX, x; \
	VPBROADCASTQ x, v

// FOLD4 reduces the four float64 of y, whose low half is x, into x's first lane.
#define FOLD4(OP, y, x, spare) \
	VEXTRACTF128 $1, y, spare; \
	OP           spare, x, x; \
	VPERMILPD    $1, x, spare; \
	OP           spare, x, x

// FOLD8 is FOLD4 for the eight float64 of z.
#define FOLD8(OP, z, y, x, spareY, spareX) \
	VEXTRACTF64X4 $1, z, spareY; \
	OP            spareY, y, y; \
	FOLD4(OP, y, x, spareX)

// AT_MOST lowers index to limit, so that a last vector overlaps the one before
// it and does not pass the end.
#define AT_MOST(limit, index) \
	CMPQ    index, limit; \
	CMOVQGT limit, index
