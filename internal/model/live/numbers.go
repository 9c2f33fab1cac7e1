package live

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/kernels"
)

// medianToDeviation turns the median magnitude of Gaussian noise into its deviation.
const medianToDeviation = 1.4826

// farthest bounds a series in its units, so that no square overflows.
const farthest = 1e100

// scratch is room for work on one series.
type scratch struct{ column, values, sizes, ranked, spare []float64 }

// sized resizes a buffer, whose contents are then arbitrary.
func sized(buffer *[]float64, length int) []float64 {
	*buffer = slices.Grow((*buffer)[:0], length)[:length]
	return *buffer
}

// median leaves x as it is. x must not be empty or hold a NaN.
func (w *scratch) median(x []float64) float64 {
	copy(sized(&w.ranked, len(x)), x)
	return kernels.Median(w.ranked, sized(&w.spare, len(x)))
}

// observed returns the values of x that are not NaN. They last until the next call.
func (w *scratch) observed(x []float64) []float64 {
	w.values = slices.DeleteFunc(append(w.values[:0], x...), math.IsNaN)
	return w.values
}

// clamp passes a NaN through.
func clamp(v, limit float64) float64 {
	if math.Abs(v) > limit {
		return math.Copysign(limit, v)
	}
	return v
}

func square(v float64) float64 { return float64(v * v) }

func orZero(v float64) float64 {
	if math.IsNaN(v) {
		return 0
	}
	return v
}

// share returns where the i-th of count equal parts of total starts.
func share(i, count, total int) int { return int(int64(i) * int64(total) / int64(count)) }

// spaced returns at most count places from 0 to total − 1, evenly spaced.
func spaced(count, total int) []int {
	places := make([]int, min(count, total))
	for i := range places {
		places[i] = share(i, len(places), total)
	}
	return places
}

func table(rows, columns int) [][]float64 {
	return slices.Collect(slices.Chunk(make([]float64, rows*columns), columns))
}

func filled(length int, value float64) []float64 { return slices.Repeat([]float64{value}, length) }

// widened returns a longer copy, or nil for nil.
func widened(values []float64, length int, fill float64) []float64 {
	if values == nil {
		return nil
	}
	return slices.Concat(values, filled(length-len(values), fill))
}
