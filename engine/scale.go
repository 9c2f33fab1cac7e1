package engine

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/kernels"
)

// Scaling says how each series was brought to unit noise.
type Scaling struct {
	// Scales holds each series' noise deviation: 1.4826 · MAD(first differences) / √2,
	// over its observed values. It is 0 for a skipped series.
	Scales []float64
	// Skipped lists the series that were left out, as if they were not there:
	// those that are constant or have too few observed values.
	Skipped []int
	// Fallback lists the series whose differences are mostly equal, so that their
	// MAD is 0. If such a series flickers, its scale is the deviation of the
	// flicker, and at least its smallest jump over √12. If it only steps, its scale
	// is 1/32 of its smallest step, so that every step is found.
	Fallback []int
}

// madToDeviation turns the MAD of the differences of Gaussian noise into its deviation.
const madToDeviation = 1.4826 / math.Sqrt2

// scaler estimates noise scales on one thread.
type scaler struct {
	steps, spare, observed []float64
}

// scale returns the noise deviation of x: 0 if it is to be skipped, and NaN if
// its differences overflow.
func (s *scaler) scale(x []float64) (scale float64, fallback bool) {
	s.steps, s.spare = grown(s.steps, len(x)-1), grown(s.spare, len(x)-1)
	total := kernels.Differences(s.steps, x)
	if !finite(total) {
		s.observed = slices.DeleteFunc(append(s.observed[:0], x...), func(v float64) bool { return !finite(v) })
		if x = s.observed; len(x) < MinRows {
			return 0, false
		}
		if total = kernels.Differences(s.steps, x); !finite(total) {
			return math.NaN(), false
		}
	}
	if total == 0 {
		return 0, false
	}

	// The guesses suit Gaussian noise, to about 2.5 standard errors. They affect only speed.
	steps := s.steps[:len(x)-1]
	count := float64(len(steps))
	spread := 1 / math.Sqrt(count)
	reach := 3.3 * spread * total / count
	median := kernels.MedianNear(steps, s.spare, -reach, reach)
	guess := 0.845 * kernels.Deviations(steps, x, median) / count
	mad := kernels.MedianNear(steps, s.spare, guess*(1-2*spread), guess*(1+1.8*spread))

	if rounding := roundingLevel(x); mad <= rounding {
		scale = fallbackScale(x, median, rounding)
		return scale, scale > 0
	}
	return madToDeviation * mad, false
}

// roundingLevel is the size below which a difference in x is only rounding, as
// in the steps of 0.1, 0.2, 0.3.
func roundingLevel(x []float64) float64 {
	last := len(x) - 1
	typical := middleOf(math.Abs(x[last/4]), math.Abs(x[last/2]), math.Abs(x[last-last/4]))
	return 0x1p-50 * typical
}

func middleOf(a, b, c float64) float64 { return max(min(a, b), min(max(a, b), c)) }

// fallbackScale implements the rule in Scaling.Fallback. A jump is a difference
// other than the usual one.
func fallbackScale(x []float64, usual, rounding float64) float64 {
	jump := func(t int) float64 {
		if d := x[t+1] - x[t] - usual; math.Abs(d) > 4*rounding {
			return d
		}
		return 0
	}
	smallest, largest := math.Inf(1), 0.0
	for t := range len(x) - 1 {
		if size := math.Abs(jump(t)); size > 0 {
			smallest, largest = min(smallest, size), max(largest, size)
		}
	}
	if largest == 0 {
		if math.Abs(usual) <= rounding {
			return 0
		}
		return math.Abs(usual) // a straight line
	}
	// Noise makes a jump that the next one undoes, and a step does not: minus the
	// lag-1 covariance of the differences is the variance of the noise alone.
	undone := 0.0
	for t := range len(x) - 2 {
		undone -= float64((jump(t) / largest) * (jump(t+1) / largest))
	}
	n := float64(len(x))
	if undone > 0 {
		return max(largest*math.Sqrt(undone/(n-1)), smallest/math.Sqrt(12))
	}
	return max(smallest/32, largest*(16*n/maxSum))
}

func finite(x float64) bool { return x-x == 0 }
