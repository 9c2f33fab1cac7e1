package sim

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
)

// The departures from the model in section 4.3 of Moen, Glad and Tveten (2024).

// Uniform is independent uniform noise of mean 0 and variance 1.
type Uniform struct{}

// Fill implements [Noise].
func (Uniform) Fill(dst []float64, _ int, rng *rand.Rand) {
	for i := range dst {
		dst[i] = math.Sqrt(12) * (rng.Float64() - 0.5)
	}
}

func (Uniform) String() string { return "uniform" }

// Neighbours correlates the series of a noise with those beside them: series i and
// j of unit variance have the correlation ρ^|i−j|.
type Neighbours struct {
	Correlation float64 // ρ, strictly between −1 and 1
	Noise       Noise   // nil means Gaussian
}

// Fill implements [Noise].
func (b Neighbours) Fill(dst []float64, p int, rng *rand.Rand) { fillByRow(b, dst, p, rng) }

func (b Neighbours) String() string { return fmt.Sprintf("%v+neighbours:%v", b.inner(), b.Correlation) }
func (b Neighbours) inner() Noise   { return orGaussian(b.Noise) }

func (b Neighbours) check() error {
	return require(math.Abs(b.Correlation) < 1, "the correlation of neighbours must be between -1 and 1, not %v", b.Correlation)
}

func (b Neighbours) start(int, *rand.Rand) func([]float64) {
	own := math.Sqrt(1 - float64(b.Correlation*b.Correlation))
	return func(row []float64) {
		for j := 1; j < len(row); j++ {
			row[j] = float64(b.Correlation*row[j-1]) + float64(own*row[j])
		}
	}
}

// Staggered moves each series of a change, which must have Series and Shifts, at
// its own time, drawn uniformly from those within reach of the change's.
func Staggered(c Change, reach int, rng *rand.Rand) []Change {
	changes := make([]Change, min(len(c.Series), len(c.Shifts)))
	reach = max(reach, 0)
	for i := range changes {
		changes[i] = Change{Index: c.Index - reach + rng.IntN(2*reach+1), Series: []int{c.Series[i]}, Shifts: []float64{c.Shifts[i]}}
	}
	return changes
}

// Gradual spreads a change, which must have Series and Shifts, in equal steps over
// the times within reach of it.
func Gradual(c Change, reach int) []Change {
	changes := make([]Change, 2*max(reach, 0)+1)
	shifts := slices.Clone(c.Shifts)
	for i := range shifts {
		shifts[i] /= float64(len(changes))
	}
	for i := range changes {
		changes[i] = Change{Index: c.Index - len(changes)/2 + i, Series: c.Series, Shifts: shifts}
	}
	return changes
}
