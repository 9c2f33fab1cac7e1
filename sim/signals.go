package sim

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Leading returns a change of Euclidean norm size that moves the first sparsity
// series equally far, each up or down at random, as in Moen, Glad and Tveten (2024).
func Leading(index, sparsity int, size float64, rng *rand.Rand) Change {
	c := inFirstSeries(index, sparsity)
	for j := range c.Shifts {
		c.Shifts[j] = randomSign(rng, size/math.Sqrt(float64(sparsity)))
	}
	return c
}

// Decaying returns a change of Euclidean norm size in the first sparsity series.
// The i-th of them, counted from 1, rises in proportion to 1/i^power. A power of 0
// gives equal shifts, and 0.5 the signal of Wang and Samworth (2018) and of Hu,
// Huang, Chen and Chan (2023).
func Decaying(index, sparsity int, size, power float64) Change {
	c := inFirstSeries(index, sparsity)
	for j := range c.Shifts {
		c.Shifts[j] = math.Pow(float64(j+1), -power)
	}
	return c.withNorm(size)
}

// Spherical returns a change of Euclidean norm size in sparsity of p series. Both
// the series and the direction among them are uniformly random, as in Chen, Wang and
// Samworth (2023).
func Spherical(index, sparsity int, size float64, p int, rng *rand.Rand) Change {
	all := rng.Perm(max(p, 0))
	c := Change{Index: index, Series: all[:max(0, min(sparsity, p))]}
	slices.Sort(c.Series)
	c.Shifts = make([]float64, len(c.Series))
	Gaussian{}.Fill(c.Shifts, len(c.Shifts), rng)
	return c.withNorm(size)
}

func inFirstSeries(index, sparsity int) Change {
	c := Change{Index: index, Series: make([]int, max(sparsity, 0)), Shifts: make([]float64, max(sparsity, 0))}
	for j := range c.Series {
		c.Series[j] = j
	}
	return c
}

func (c Change) withNorm(size float64) Change {
	floats.Scale(size/floats.Norm(c.Shifts, 2), c.Shifts)
	return c
}

// Staggered moves each series of a change, which must have Series and Shifts, at
// its own time, drawn uniformly from those within reach rows of the change's.
func Staggered(c Change, reach int, rng *rand.Rand) []Change {
	if c.Series == nil || len(c.Series) != len(c.Shifts) {
		return []Change{{Index: c.Index, Series: c.Series, Shifts: c.Shifts}} // for a Spec to refuse
	}
	changes := make([]Change, len(c.Series))
	reach = max(reach, 0)
	for i := range changes {
		changes[i] = Change{Index: c.Index - reach + rng.IntN(2*reach+1), Series: []int{c.Series[i]}, Shifts: []float64{c.Shifts[i]}}
	}
	return changes
}

// Gradual spreads a change, which must have Series and Shifts, in equal steps over
// the times within reach rows of it.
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
