package noise

import (
	"iter"
	"math"

	"gonum.org/v1/gonum/floats"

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

// medianJump is the median size of the differences of 2 to 25 values.
func medianJump(x []float64) float64 {
	var sizes, spare [24]float64
	kernels.Deviations(sizes[:], x, 0)
	return kernels.Median(sizes[:len(x)-1], spare[:])
}

// firstAbove returns the place of the first value above limit, or len(x).
func firstAbove(x []float64, limit float64) int {
	t := 0
	for rest := x; len(rest) >= 4; rest, t = rest[4:], t+4 {
		if rest[0] > limit || rest[1] > limit || rest[2] > limit || rest[3] > limit {
			break
		}
	}
	for t < len(x) && !(x[t] > limit) {
		t++
	}
	return t
}

// placesAbove yields the places of the values above limit, which should be few.
func placesAbove(x []float64, limit float64) iter.Seq[int] {
	return func(yield func(int) bool) {
		for t := firstAbove(x, limit); t < len(x) && yield(t); {
			t += 1 + firstAbove(x[t+1:], limit)
		}
	}
}

// jumpSizes writes how far each value of x lies from the one before it, and 0 for the first.
func jumpSizes(buffer *[]float64, x []float64) []float64 {
	sizes := sized(buffer, len(x))
	sizes[0] = 0
	kernels.Deviations(sizes[1:], x, 0)
	return sizes
}

// standardise subtracts centre from x, and multiplies it by factor.
func standardise(x []float64, centre, factor float64) {
	floats.AddConst(-centre, x)
	floats.Scale(factor, x)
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

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// clippedMean is that of x − centre, clipped at ±limit.
func clippedMean(x []float64, centre, limit float64) float64 {
	sum := 0.0
	for _, v := range x {
		sum += clampOften(v-centre, limit)
	}
	return sum / float64(len(x))
}

// spaced returns the i-th of count places spread evenly over 0 to total−1.
func spaced(i, count, total int) int { return int(int64(2*i+1) * int64(total) / int64(2*count)) }

// thinned returns at most limit of the items, evenly spaced.
func thinned(items []int, limit int) []int {
	if len(items) <= limit {
		return items
	}
	kept := make([]int, limit)
	for i := range kept {
		kept[i] = items[spaced(i, limit, len(items))]
	}
	return kept
}
