package sim

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
)

// The signals, noise and measure in section 5 of Wang and Samworth (2018).

// Decaying returns a change of Euclidean norm size in count neighbouring series
// from first. The i-th of them, counted from 1, rises in proportion to 1/i^power,
// so a power of 0 gives equal shifts.
func Decaying(index, first, count int, power, size float64) Change {
	c := Change{Index: index}
	for i := range count {
		c.Series, c.Shifts = append(c.Series, first+i), append(c.Shifts, math.Pow(float64(i+1), -power))
	}
	return c.withNorm(size)
}

func (c Change) withNorm(size float64) Change {
	floats.Scale(size/floats.Norm(c.Shifts, 2), c.Shifts)
	return c
}

// Exponential is independent exponential noise, centred, of variance 1.
type Exponential struct{}

// Fill implements [Noise].
func (Exponential) Fill(dst []float64, _ int, rng *rand.Rand) {
	for i := range dst {
		dst[i] = rng.ExpFloat64() - 1
	}
}

func (Exponential) String() string { return "exponential" }

// Angle is the acute angle, in degrees, between an estimated direction and the
// shifts of a change. It is NaN if either is 0.
func Angle(c Change, direction []float64) float64 {
	dot := 0.0
	for i, j := range c.Series[:min(len(c.Series), len(c.Shifts))] {
		if j >= 0 && j < len(direction) {
			dot += c.Shifts[i] * direction[j]
		}
	}
	cosine := math.Abs(dot) / (floats.Norm(c.Shifts, 2) * floats.Norm(direction, 2))
	return math.Acos(min(cosine, 1)) * 180 / math.Pi
}
