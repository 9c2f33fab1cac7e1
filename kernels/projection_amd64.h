// Shared by the AVX2 and AVX-512 kernels of sparse projection.

#define N CX
#define I BX

// A dense band's row r is at ROW0 + r*STRIDE for r < 4, and ROW4 serves the rest.
#define ROW0 SI
#define ROW4 R8
#define STRIDE R9
#define STRIDE3 R10

// FIND_ROWS turns STRIDE into bytes, and sets the rest from it and ROW0.
#define FIND_ROWS \
	SHLQ $3, STRIDE; \
	LEAQ (STRIDE)(STRIDE*2), STRIDE3; \
	LEAQ (ROW0)(STRIDE*4), ROW4

#define COLUMN DI
#define PLACES R11
#define WIDTH R12
#define PLACE AX

// READ_PLACE leaves the loop at a place outside WIDTH. A negative one reads as huge.
#define READ_PLACE(out) \
	MOVLQSX (PLACES), PLACE; \
	CMPQ    PLACE, WIDTH; \
	JCC     out

#define NEXT_COLUMN(loop) \
	ADDQ $64, COLUMN; \
	ADDQ $4, PLACES; \
	DECQ N; \
	JNZ  loop

// ADD_LANE adds the first lane of x to the float64 at address.
#define ADD_LANE(x, address) \
	VADDSD address, x, x; \
	VMOVSD x, address
