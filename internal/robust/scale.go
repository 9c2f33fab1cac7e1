// Package robust estimates noise scales and quantiles from order statistics.
package robust

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// MinRows is the fewest values from which a noise scale can be estimated.
const MinRows = 3

// MaxSum is the largest scaled prefix sum that still holds its terms to 1/64 of
// a noise deviation. Beyond it, one wild value would erase the rest of its series.
const MaxSum = 0x1p46

// madToDeviation turns the MAD of the differences of Gaussian noise into its deviation.
const madToDeviation = 1.4826 / math.Sqrt2

// A Scaler estimates noise scales on one thread. Its buffers grow as needed.
type Scaler struct {
	steps, spare, observed []float64
	marks                  []byte
}

// ScalerIn returns a scaler that works in store.ScalerVectors × n values of room.
func ScalerIn(room []float64, n int) Scaler {
	return Scaler{steps: room[:n], spare: room[n : 2*n], observed: room[2*n : 3*n]}
}

// Scale returns the noise deviation of x, as engine.Scaling defines it: 0 if it is
// to be skipped, and NaN if its differences overflow.
func (s *Scaler) Scale(x []float64) (scale float64, fallback bool) {
	s.steps, s.spare = store.Resized(s.steps, len(x)-1), store.Resized(s.spare, len(x)-1)
	total := kernels.Differences(s.steps, x)
	if !Finite(total) {
		s.observed = dropMissing(store.Resized(s.observed, len(x)), x)
		x = s.observed
		if len(x) < MinRows {
			return 0, false
		}
		total = kernels.Differences(s.steps, x)
		if !Finite(total) {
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
		if Finite(v) {
			kept++
		}
	}
	return dst[:kept]
}

// roundingLevel is the size below which a difference in a series is only rounding,
// as in the steps of 0.1, 0.2, 0.3. It takes the values in the roundingRows.
func roundingLevel(a, b, c float64) float64 {
	return 0x1p-50 * MiddleOf(math.Abs(a), math.Abs(b), math.Abs(c))
}

func roundingRows(n int) [3]int { return [3]int{(n - 1) / 4, (n - 1) / 2, n - 1 - (n-1)/4} }

// MiddleOf returns the median of three values.
func MiddleOf(a, b, c float64) float64 { return max(min(a, b), min(max(a, b), c)) }

// jumps implements the rule in engine.Scaling.Fallback. A jump is a difference other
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
		return max(j.smallest/32, j.largest*(16*n/MaxSum))
	}
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }
