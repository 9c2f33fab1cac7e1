package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// The signals and measures in section 4 of Chen, Wang and Samworth (2023).

// Spherical returns a change of Euclidean norm size in k of p series. Both the
// series and the direction among them are uniformly random.
func Spherical(index, k, p int, size float64, rng *rand.Rand) Change {
	all := rng.Perm(max(p, 0))
	c := Change{Index: index, Series: all[:max(0, min(k, p))]}
	slices.Sort(c.Series)
	c.Shifts = make([]float64, len(c.Series))
	Gaussian{}.Fill(c.Shifts, len(c.Shifts), rng)
	return c.withNorm(size)
}

// Delay is how many rows after a change at index it was declared. A false alarm
// before the change has a delay of 0.
func Delay(index, declaredAfter int64) int64 { return max(0, declaredAfter-index) }

// Covers reports whether a confidence interval, with both its ends, holds index.
func Covers(interval [2]int64, index int64) bool { return interval[0] <= index && index <= interval[1] }

// EffectiveSupport returns the series, among p, that carry most of a change: those
// whose shift is at least its norm over √(s log₂ 2p), for the least power of two s
// at which there are s or more. That s is the effective sparsity.
func EffectiveSupport(c Change, p int) (series []int, sparsity int) {
	norm := floats.Norm(c.Shifts, 2)
	for s := 1; s <= p; s *= 2 {
		if series := c.MovedBy(norm / math.Sqrt(float64(s)*math.Log2(2*float64(p)))); len(series) >= s {
			return series, s
		}
	}
	return nil, 0
}

// MovedBy returns those of the change's Series whose shift is at least size, in
// either direction.
func (c Change) MovedBy(size float64) (series []int) {
	for i, j := range c.Series[:min(len(c.Series), len(c.Shifts))] {
		if math.Abs(c.Shifts[i]) >= size {
			series = append(series, j)
		}
	}
	return series
}
