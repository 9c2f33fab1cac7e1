// Package number reads numbers from text: plain ones quickly, and the other
// ways in which people write them with care.
package number

import (
	"encoding/binary"
	"math"
	"math/big"
	"math/bits"
)

// Padding is how many bytes Scan may look at from the end of a number.
const Padding = 8

// NoMark, as a decimal mark, lets only integers through Scan.
const NoMark = '0'

// Scan reads the number that starts at b[i], such as -12.5 or 1e-3, and returns
// the float64 nearest to it and the index after it. It returns NaN for anything
// else, and for the few numbers that it cannot round with certainty: give those
// to Parse. The number must be followed by at least Padding bytes.
func Scan(b []byte, i int, mark byte) (float64, int) {
	var negative uint64
	if b[i] == '-' { // compiled without a branch: signs are unpredictable
		negative = 1
	}
	i += int(negative)

	start := i
	var mantissa uint64
	for ; b[i]-'0' <= 9; i++ {
		mantissa = mantissa*10 + uint64(b[i]-'0')
	}
	if uint(i-start-1) >= 19 {
		return math.NaN(), i
	}

	exponent := 0
	if b[i] == mark {
		i++
		point := i
		for n := 8; n == 8; i += n {
			word := binary.LittleEndian.Uint64(b[i:]) ^ 0x3030303030303030
			n = bits.TrailingZeros64((word+0x7676767676767676|word)&0x8080808080808080) >> 3
			if mantissa >= tens[19-n] {
				return math.NaN(), i
			}
			mantissa = mantissa*tens[n] + eightDigits(word<<uint(64-8*n))
		}
		exponent = point - i
	}
	if b[i]|0x20 == 'e' {
		var written int
		written, i = scanExponent(b, i+1)
		exponent += written
	}

	if uint(-exponent) < uint(len(exactTens)) && mantissa < 1e14 {
		// Both are exact, so their quotient is rounded correctly. Stopping short of
		// 2⁵³ keeps this branch predictable for numbers of 15 to 17 digits.
		return math.Float64frombits(negative<<63 | math.Float64bits(float64(int64(mantissa))/exactTens[-exponent])), i
	}
	if mantissa == 0 && exponent > -badExponent/2 {
		return math.Float64frombits(negative << 63), i
	}
	if uint(exponent+maxPower) > 2*maxPower {
		return math.NaN(), i
	}
	// After Eisel and Lemire: multiply by the leading 64 bits of the power of
	// ten. The high word of the exact product is product or product+1, which
	// round alike unless they straddle the halfway point.
	power := &powers[exponent+maxPower]
	zeros := bits.LeadingZeros64(mantissa)
	product, _ := bits.Mul64(mantissa<<uint(zeros&63), power.leading)
	top := product >> 63
	spare := 10 + top // bits below the 53 that are kept
	half := uint64(1) << (spare - 1)
	if product&(2*half-1)-(half-1) <= 1 {
		return math.NaN(), i
	}
	// The significand's leading bit, and any carry from rounding, add to the exponent.
	biased := uint64(power.exponent - zeros + int(top))
	return math.Float64frombits(negative<<63 | (biased<<52 + (product>>(spare-1)+1)>>1)), i
}

// eightDigits returns the number whose digits are the bytes of word, the most
// significant lowest.
func eightDigits(word uint64) uint64 {
	word = (word * (10<<8 + 1) >> 8) & 0x00ff00ff00ff00ff
	word = (word * (100<<16 + 1) >> 16) & 0x0000ffff0000ffff
	return word * (10000<<32 + 1) >> 32
}

const badExponent = 1 << 28

// scanExponent returns -badExponent unless one to three digits follow the sign.
func scanExponent(b []byte, i int) (exponent, end int) {
	sign := 1
	if b[i] == '-' {
		sign = -1
	}
	if (b[i]-'+')&^2 == 0 { // + or -
		i++
	}
	start := i
	for ; b[i]-'0' <= 9; i++ {
		exponent = exponent*10 + int(b[i]-'0')
	}
	if i == start || i-start > 3 {
		return -badExponent, i
	}
	return sign * exponent, i
}

var tens = [20]uint64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19}

var exactTens = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15}

const maxPower = 48

type powerOfTen struct {
	leading  uint64 // rounded down
	exponent int    // float64's exponent field, less 1, for a product whose top bit is clear
}

var powers = func() (table [2*maxPower + 1]powerOfTen) {
	const scale = 256 // bits of fraction, enough for 64 bits of the smallest power
	one := new(big.Int).Lsh(big.NewInt(1), scale)
	ten, power := big.NewInt(10), big.NewInt(1)
	var scaled big.Int
	entry := func() powerOfTen {
		length := scaled.BitLen()
		return powerOfTen{scaled.Rsh(&scaled, uint(length-64)).Uint64(), length - scale + 62 + 1022}
	}
	for e := range maxPower + 1 {
		scaled.Mul(one, power)
		table[maxPower+e] = entry()
		scaled.Quo(one, power)
		table[maxPower-e] = entry()
		power.Mul(power, ten)
	}
	return table
}()
