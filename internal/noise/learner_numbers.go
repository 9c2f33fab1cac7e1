package noise

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/kernels"
)

const (
	medianToDeviation = 1.4826 // for the sizes of Gaussian values
	mostFactors       = 8
	// plainStep is a step, in deviations, that every procedure finds at once.
	plainStep = 64
)

// scratch is room for a median.
type scratch struct{ observed, first, second []float64 }

// A fit is the number of values behind an autocorrelation.
type fit struct{ count int }

// sized returns *buffer with the given length and any contents.
func sized(buffer *[]float64, length int) []float64 {
	*buffer = slices.Grow((*buffer)[:0], length)[:length]
	return *buffer
}

// median leaves x as it is. x must not be empty or hold a NaN.
func (w *scratch) median(x []float64) float64 {
	copy(sized(&w.first, len(x)), x)
	return kernels.Median(w.first, sized(&w.second, len(x)))
}

// middle is the median of at most 31 evenly spaced values of x.
func middle(x []float64) float64 {
	switch len(x) {
	case 3:
		return medianOfThree(x[0], x[1], x[2])
	case 5: // the least and the greatest of any four are not the median
		return medianOfThree(max(min(x[0], x[1]), min(x[2], x[3])), min(max(x[0], x[1]), max(x[2], x[3])), x[4])
	}
	var sample, spare [31]float64
	if len(x) <= len(sample) {
		return kernels.Median(sample[:copy(sample[:], x)], spare[:])
	}
	for i := range sample {
		sample[i] = x[spaced(i, len(sample), len(x))]
	}
	return kernels.Median(sample[:], spare[:])
}

func medianOfThree(a, b, c float64) float64 { return max(min(a, b), min(max(a, b), c)) }

// spaced returns the i-th of count places spread evenly over 0 to total−1.
func spaced(i, count, total int) int { return int(int64(2*i+1) * int64(total) / int64(2*count)) }

// clamp is quicker than min and max, and passes a NaN through.
func clamp(v, limit float64) float64 {
	if math.Abs(v) > limit {
		return math.Copysign(limit, v)
	}
	return v
}

func square(v float64) float64 { return v * v }

func finite(v float64) bool { return v-v == 0 }

func orElse(v, ifMissing float64) float64 {
	bits, other := math.Float64bits(v), math.Float64bits(ifMissing)
	if math.IsNaN(v) {
		bits = other
	}
	return math.Float64frombits(bits)
}

func appendFinite(x []float64, v float64) []float64 {
	if finite(v) {
		return append(x, v)
	}
	return x
}

// phiVariance is the sampling variance of ownPhi, were phi the truth.
func (f *fit) phiVariance(phi float64) float64 {
	n := float64(f.count)
	return (1 - phi*phi + 12*square(max(phi, 0))/n + 1/n) / n
}

// capRows standardises the columns, and shortens the longest
// rows, so that one change or one wild row cannot pass for a factor.
func capRows(rows [][]float64) {
	factors := make([]float64, len(rows[0]))
	for _, row := range rows {
		for j, v := range row {
			factors[j] += float64(v * v)
		}
	}
	for j, squares := range factors {
		factors[j] = math.Sqrt(float64(len(rows)) / max(squares, 1))
	}
	norms := make([]float64, len(rows))
	for i, row := range rows {
		floats.Mul(row, factors)
		norms[i] = floats.Dot(row, row)
	}
	sorted := slices.Clone(norms)
	slices.Sort(sorted)
	limit := sorted[len(rows)*7/8]
	for i, row := range rows {
		if norms[i] > limit {
			floats.Scale(math.Sqrt(limit/norms[i]), row)
		}
	}
}

// leadingDirection is the power method. It gives up early, with nil, if the sum
// of squares along the direction stays below edge.
func leadingDirection(rows [][]float64, edge float64, rng *rand.Rand) []float64 {
	direction, next := make([]float64, len(rows[0])), make([]float64, len(rows[0]))
	for _, row := range rows {
		kernels.AddScaled(next, rng.Float64()-0.5, row)
	}
	for round := range 24 {
		size := math.Sqrt(floats.Dot(next, next))
		if size < 1e-9 || round >= 5 && size < 0.75*edge || round >= 12 && size < edge {
			return nil
		}
		floats.ScaleTo(direction, 1/size, next)
		clear(next)
		for _, row := range rows {
			kernels.AddScaled(next, floats.Dot(row, direction), row)
		}
	}
	return direction
}
