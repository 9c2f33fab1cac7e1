package threshold

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hdcd-go/hdcd/sim"
)

// Scales that were estimated are a little wrong, which inflates the largest score.
// A threshold that is not simulated allows for that with larger scales, and a
// simulation draws the error: that of a median, or that of a standard deviation.

// cautiousScales adds the variance that filtering may have left, as far as dense
// changes can spare it.
func cautiousScales(null Null, law Law) []float64 {
	if law.Conservative || !null.Filtered {
		return null.Scales
	}
	const mostVariance = 0.2
	scales := slices.Clone(null.Scales)
	floats.Scale(math.Sqrt(1+min(mostVariance, 2/math.Sqrt(float64(len(scales))))), scales)
	return scales
}

// DrawDeviations fills dst with the standard deviations of samples of n unit Gaussians.
func DrawDeviations(dst []float64, n int, rng *rand.Rand) {
	freedom := float64(n - 1)
	for j := range dst {
		dst[j] = math.Sqrt(distuv.ChiSquared{K: freedom, Src: rng}.Rand() / freedom)
	}
}

// ScaledNoise is Gaussian noise as it looks once it is divided by scales that were
// estimated from N rows, by medians.
type ScaledNoise struct{ N int }

// scaleError is √n times the relative standard error of an estimated scale.
const scaleError = 1.3

// Fill implements sim.Noise.
func (s ScaledNoise) Fill(dst []float64, p int, rng *rand.Rand) {
	sim.Gaussian{}.Fill(dst, p, rng)
	s.Rescale(dst, p, rng)
}

// Rescale is the part of Fill that follows the Gaussian noise.
func (s ScaledNoise) Rescale(dst []float64, p int, rng *rand.Rand) {
	const leastScale = 0.25
	factors := make([]float64, p)
	for j := range factors {
		factors[j] = 1 / max(leastScale, 1+rng.NormFloat64()*scaleError/math.Sqrt(float64(s.N)))
	}
	for row := range slices.Chunk(dst, p) {
		floats.Mul(row, factors)
	}
}

func (ScaledNoise) String() string { return "gaussian over estimated scales" }
