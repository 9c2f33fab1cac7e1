// How the assembly converts a field, on every instruction set.
//
// A field has one 64-bit lane in each of three vectors, its words. Word 0 holds
// its last eight bytes, word 1 the eight before and word 2 the eight before
// those. A byte's place counts back from the end of the field, from 1.
//
//	1. An exponent is read, and the words are shifted up over it.
//	2. CLEAN turns digits into their values, and zeroes a leading minus and the
//	   bytes before the field. It adds up the places of the decimal marks.
//	3. DIGITS moves the bytes before the mark up over it, and makes each word a
//	   number below 10⁸. Any byte above 9 spoils the lane, as a second mark does.
//	4. The numbers are joined and divided as in quotient.
//
// If no field of a vector has more than eight bytes or an exponent, word 0 and
// one division are enough.

#define PLACES0 0x0102030405060708
#define PLACES1 0x090a0b0c0d0e0f10
#define PLACES2 0x1112131415161718

#define ZEROS 0x3030303030303030   // the digit 0
#define MINUSES 0x1d1d1d1d1d1d1d1d // a minus, after exclusive or with that
#define NINES 0x0909090909090909

// Places 4 and 3 of word 0, in a number with an exponent.
#define E_BITS 0x0000ffdf00000000 // either case
#define E_MINUS 0x00002d4500000000
#define E_PLUS 0x00002b4500000000

// The bits of float64 values.
#define HUNDRED_MILLION 0x4197d78400000000
#define SLACK 0x3a50000000000000 // 2⁻⁹⁰
#define NOT_A_NUMBER 0x7ff8000000000001
