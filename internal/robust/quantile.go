package robust

import (
	"math"
	"slices"
)

// UpperQuantile returns the ⌈N(1 − rate)⌉-th smallest of the N values, which at
// most a fraction rate of them exceed. It leaves values as they are, and
// returns NaN if there are none.
func UpperQuantile(values []float64, rate float64) float64 {
	n := len(values)
	if n == 0 {
		return math.NaN()
	}
	// The nudge keeps a product such as 100 × 0.29 from falling below 29.
	above := int(float64(n) * rate * (1 + 1e-12))
	return slices.Sorted(slices.Values(values))[min(max(n-above, 1), n)-1]
}
