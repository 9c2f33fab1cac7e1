package kernels

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

const signBit = 1 << 63

// Differences writes the len(x)-1 steps of x, and returns the sum of their
// magnitudes, which agrees across sets to rounding. dst must lie apart from x.
//
//	dst[i] = x[i+1] - x[i]
func Differences(dst, x []float64) (total float64) { return differences(dst, x, 0, 0) }

// Deviations is Differences, as distances from centre.
//
//	dst[i] = math.Abs(x[i+1] - x[i] - centre)
func Deviations(dst, x []float64, centre float64) (total float64) {
	return differences(dst, x, centre, signBit)
}

func differences(dst, x []float64, centre float64, clearBits uint64) (total float64) {
	n := len(x) - 1
	dst = dst[:n]
	race.Writes(dst)
	race.Reads(x)
	i := 0
	for set := Active(); set != Go && n-i >= grain; i += piece(n - i) {
		total += differencesVector(set, &dst[i], &x[i], piece(n-i), centre, clearBits)
	}
	for ; i < n; i++ {
		step := x[i+1] - x[i] - centre
		dst[i] = math.Float64frombits(math.Float64bits(step) &^ clearBits)
		total += math.Abs(step)
	}
	return total
}
