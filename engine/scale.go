package engine

import (
	"math"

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

// scalerVectors is how many times the length of a series a scaler holds.
const scalerVectors = 3

// scale returns the noise deviation of x: 0 if it is to be skipped, and NaN if
// its differences overflow.
func (s *scaler) scale(x []float64) (scale float64, fallback bool) {
	s.steps, s.spare = grown(s.steps, len(x)-1), grown(s.spare, len(x)-1)
	total := kernels.Differences(s.steps, x)
	if !finite(total) {
		s.observed = dropMissing(grown(s.observed, len(x)), x)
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

	rows := roundingRows(len(x))
	rounding := roundingLevel(x[rows[0]], x[rows[1]], x[rows[2]])
	if mad > rounding {
		return madToDeviation * mad, false
	}
	j := newJumps(median, rounding)
	j.measure(x)
	j.correlate(x)
	scale = j.scale(len(x))
	return scale, scale > 0
}

// dropMissing packs the finite values of x into dst, which may be x itself.
func dropMissing(dst, x []float64) []float64 {
	kept := 0
	for _, v := range x {
		dst[kept] = v
		if finite(v) {
			kept++
		}
	}
	return dst[:kept]
}

// roundingLevel is the size below which a difference in a series is only rounding,
// as in the steps of 0.1, 0.2, 0.3. It takes the values in the roundingRows.
func roundingLevel(a, b, c float64) float64 {
	return 0x1p-50 * middleOf(math.Abs(a), math.Abs(b), math.Abs(c))
}

func roundingRows(n int) [3]int { return [3]int{(n - 1) / 4, (n - 1) / 2, n - 1 - (n-1)/4} }

func middleOf(a, b, c float64) float64 { return max(min(a, b), min(max(a, b), c)) }

// jumps implements the rule in Scaling.Fallback. A jump is a difference other
// than the usual one. The series goes through measure and then correlate, whole
// or in runs that overlap by one value.
type jumps struct {
	usual, rounding   float64
	smallest, largest float64
	// Noise makes a jump that the next one undoes, and a step does not: minus the
	// lag-1 covariance of the differences is the variance of the noise alone.
	undone, previous float64 // in units of the largest
}

func newJumps(usual, rounding float64) jumps {
	return jumps{usual: usual, rounding: rounding, smallest: math.Inf(1)}
}

func (j *jumps) between(a, b float64) float64 {
	if d := b - a - j.usual; math.Abs(d) > 4*j.rounding {
		return d
	}
	return 0
}

func (j *jumps) measure(x []float64) {
	for t := range len(x) - 1 {
		if size := math.Abs(j.between(x[t], x[t+1])); size > 0 {
			j.smallest, j.largest = min(j.smallest, size), max(j.largest, size)
		}
	}
}

func (j *jumps) correlate(x []float64) {
	for t := 0; t < len(x)-1 && j.largest > 0; t++ {
		jump := j.between(x[t], x[t+1]) / j.largest
		j.undone, j.previous = j.undone-float64(j.previous*jump), jump
	}
}

func (j *jumps) scale(observed int) float64 {
	switch n := float64(observed); {
	case j.largest == 0 && math.Abs(j.usual) <= j.rounding:
		return 0
	case j.largest == 0:
		return math.Abs(j.usual) // a straight line
	case j.undone > 0:
		return max(j.largest*math.Sqrt(j.undone/(n-1)), j.smallest/math.Sqrt(12))
	default:
		return max(j.smallest/32, j.largest*(16*n/maxSum))
	}
}

func finite(x float64) bool { return x-x == 0 }
