package noise

import (
	"math"

	"github.com/hdcd-go/hdcd/kernels"
)

// medianToDeviation turns the median magnitude of Gaussian noise into its deviation.
const medianToDeviation = 1.4826

// median leaves x as it is. x must not be empty or hold a NaN.
func (w *scratch) median(x []float64) float64 {
	copy(sized(&w.first, len(x)), x)
	return kernels.Median(w.first, sized(&w.second, len(x)))
}

// middle is the median of at most 31 evenly spaced values of x.
func middle(x []float64) float64 {
	var sample, spare [31]float64
	count := min(len(x), len(sample))
	for i := range count {
		sample[i] = x[spaced(i, count, len(x))]
	}
	return kernels.Median(sample[:count], spare[:])
}

// window returns the 2·reach+1 values around x[t], moved inwards at the ends.
func window(x []float64, t, reach int) []float64 {
	from := max(0, min(t-reach, len(x)-2*reach-1))
	return x[from:min(from+2*reach+1, len(x))]
}

// prefixSums writes the len(x)+1 sums of the leading values of x.
func prefixSums(buffer *[]float64, x []float64) []float64 {
	sums := sized(buffer, len(x)+1)
	sums[0] = 0
	total, rest := 0.0, sums[1:][:len(x)]
	for t, v := range x {
		total += v
		rest[t] = total
	}
	return sums
}

// contrast is the mean of rows split to end−1 less that of start to split−1,
// and the weight by which its square becomes a squared CUSUM.
func contrast(sums []float64, start, split, end int) (step, weight float64) {
	left, right := float64(split-start), float64(end-split)
	return (sums[end]-sums[split])/right - (sums[split]-sums[start])/left, left * right / (left + right)
}

// clamp is quicker than min and max, and passes a NaN through.
func clamp(v, limit float64) float64 {
	if math.Abs(v) > limit {
		return math.Copysign(limit, v)
	}
	return v
}

// clampOften is clamp without a branch to mispredict. v must not be NaN.
func clampOften(v, limit float64) float64 {
	const sign = 1 << 63
	bits := math.Float64bits(v)
	return math.Float64frombits(bits&sign | min(bits&^sign, math.Float64bits(limit)))
}

func square(v float64) float64 { return v * v }

func finite(v float64) bool { return v-v == 0 }

// total adds in an order that, unlike floats.Sum's, does not depend on x's address.
func total(x []float64) float64 {
	var even, odd float64
	for ; len(x) >= 2; x = x[2:] {
		even, odd = even+x[0], odd+x[1]
	}
	if len(x) == 1 {
		even += x[0]
	}
	return even + odd
}
