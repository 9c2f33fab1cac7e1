package text

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

const (
	// window is how many bytes the assembly loads for a field, back from its end.
	window = 32
	// maxLength bounds a number without its exponent, so that all but its last
	// eight digits make an integer below 2⁵³.
	maxLength = 23
	// maxPower is that of the largest power of ten that float64 holds exactly.
	maxPower = 22
	// pieceFields bounds one call of the assembly, which cannot be preempted.
	pieceFields = 1 << 13
)

// tens is padded so that five bits of any number index it.
var tens = [32]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22}

// Decimals sets dst[i] to the number in text[ends[i]+1 : ends[i+1]], with the
// bits that strconv.ParseFloat would give, or else to NaN. The ends must rise,
// from -1 at the least, and mark must not be a digit.
//
// It reads numbers such as 12, -0.5 and 1.25e-03: an optional minus and digits
// with at most one decimal mark, 23 bytes in all, and then perhaps an exponent
// of a sign and two digits. The digits must be divided by 10⁰ to 10²². NaN stands
// for anything else, and for a number too close to halfway between two floats.
func Decimals(dst []float64, text []byte, ends []int32, mark byte) {
	race.Reads(text[:max(0, ends[len(dst)])]) // which also checks the lengths
	race.Reads(ends[:len(dst)+1])
	race.Writes(dst)
	for i := 0; i < len(dst); {
		if ends[i+1] >= window {
			if done := vectorDecimals(dst[i:min(len(dst), i+pieceFields)], text, ends[i:], mark); done > 0 {
				i += done
				continue
			}
		}
		dst[i] = decimal(text[ends[i]+1:ends[i+1]], mark)
		i++
	}
}

// decimal is what each lane of the assembly does.
func decimal(field []byte, mark byte) float64 {
	field, exponent, ok := cutExponent(field)
	if !ok || len(field) > maxLength {
		return math.NaN()
	}
	sign := 1.0
	if len(field) > 0 && field[0] == '-' {
		sign, field = -1, field[1:]
	}
	var high, low uint64 // low has the last eight digits
	digits, point := 0, -1
	for i, c := range field {
		switch {
		case c-'0' <= 9:
			low = 10*low + uint64(c-'0')
			high, low, digits = 10*high+low/1e8, low%1e8, digits+1
		case c == mark && point < 0:
			point = i
		default:
			return math.NaN()
		}
	}
	power := -exponent
	if point >= 0 {
		power += digits - point
	}
	if digits == 0 || power < 0 || power > maxPower {
		return math.NaN()
	}
	return sign * quotient(float64(high), float64(low), tens[power])
}

// cutExponent takes an ending such as e-03 off field.
func cutExponent(field []byte) (rest []byte, exponent int, ok bool) {
	n := len(field) - len("e-03")
	if n <= 0 || field[n]|0x20 != 'e' || field[n+1] != '-' && field[n+1] != '+' {
		return field, 0, true
	}
	first, second := field[n+2]-'0', field[n+3]-'0'
	exponent = 10*int(first) + int(second)
	if field[n+1] == '-' {
		exponent = -exponent
	}
	return field[:n], exponent, first <= 9 && second <= 9
}

// quotient rounds (high·10⁸ + low) / divisor correctly, or returns NaN.
//
// The dividend is exactly head + tail. The estimate is within 2⁻⁵¹ of the
// quotient, relatively, and the correction takes four roundings more, so their
// sum is within 2⁻¹⁰¹. If it rounds alike when moved either way by the far larger
// slack, that is how the quotient rounds.
func quotient(high, low, divisor float64) float64 {
	const slack = 0x1p-90
	head := math.FMA(high, 1e8, low)
	tail := math.FMA(high, 1e8, -head) + low
	inverse := 1 / divisor
	estimate := float64(head * inverse)
	correction := float64((math.FMA(-estimate, divisor, head) + tail) * inverse)
	above := estimate + math.FMA(estimate, slack, correction)
	below := estimate + math.FMA(-estimate, slack, correction)
	if above != below {
		return math.NaN()
	}
	return above
}
