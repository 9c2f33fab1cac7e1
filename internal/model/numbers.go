package model

import (
	"iter"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/dsp/fourier"

	"github.com/hdcd-go/hdcd/internal/simd/along"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// quartile is the median size of a standard normal value.
const quartile = 0.6744897501960817

// A worker has the buffers that one thread needs to work on one series.
type worker struct {
	values []float64 // a series without its gaps, from pack
	rows   []int32   // theirs, or a cycle's phases
	// For any use within one step. The second pair is for medians, and for any use that calls none.
	jumps, sums, spare []float64
	ranked, scratch    []float64

	loud, loudSums            []float64
	blocks, profile, baseline []float64 // of a cycle
	totals                    []float64 // this worker's share of Model.total
	segments                  []segment
	sizes                     histogram
	fft                       *fourier.FFT
	spectrum                  []complex128
}

// sized resizes a buffer, whose contents are then arbitrary.
func sized[T any](buffer *[]T, length int) []T {
	*buffer = store.Resized(*buffer, length)
	return *buffer
}

func square(x float64) float64 { return float64(x * x) }

func clip(x, limit float64) float64 { return along.Clipped(x, limit) }

// deviate is the size that a standard normal value exceeds with the given chance.
func deviate(chance float64) float64 { return math.Sqrt2 * math.Erfcinv(chance) }

// studentise turns a squared t statistic into the squared normal deviate that is about as rare.
func studentise(t2, freedom float64) float64 { return (freedom - 0.5) * math.Log1p(t2/freedom) }

// median leaves x as it is. It is 0 if x is empty.
func (w *worker) median(x []float64) float64 {
	if len(x) == 0 {
		return 0
	}
	copy(sized(&w.ranked, len(x)), x)
	return kernels.Median(w.ranked, sized(&w.scratch, len(x)))
}

// middle is the median of an even sample of x.
func (w *worker) middle(x []float64) float64 {
	const sample = 31
	if len(x) <= sample {
		return w.median(x)
	}
	var some [sample]float64
	for i := range some {
		some[i] = x[(2*i+1)*len(x)/(2*sample)]
	}
	return w.median(some[:])
}

// level is Huber's estimate of the centre of x, with values clipped at limit from it.
func (w *worker) level(x []float64, limit float64) float64 {
	centre := w.middle(x)
	for range 4 {
		sum, _ := along.Clip(sized(&w.ranked, len(x)), x, centre, 1, limit)
		move := sum / float64(len(x))
		centre += move
		if math.Abs(move) < limit/8 {
			break
		}
	}
	return centre
}

// largest returns the value of x that k others exceed. It reorders x.
func largest(x []float64, k int) float64 {
	for len(x) > 1 {
		pivot, above := x[len(x)/2], 0
		for i, v := range x {
			x[i], x[above] = x[above], v
			above += count(v > pivot)
		}
		if k < above {
			x = x[:above]
			continue
		}
		x, k = x[above:], k-above
		equal := 0
		for i, v := range x {
			x[i], x[equal] = x[equal], v
			equal += count(!(v < pivot))
		}
		if k < equal {
			return pivot
		}
		x, k = x[equal:], k-equal
	}
	return x[0]
}

func count(b bool) int {
	if b {
		return 1
	}
	return 0
}

// A histogram counts sizes in bins an eighth of an octave wide, which gives
// their quantiles in one pass.
type histogram struct {
	counts [octaves << binBits]int32
}

const (
	binBits, octaves = 3, 40
	firstBin         = (1023 - 12) << binBits // that of 2⁻¹²
)

// upper writes the sizes that the given shares of x exceed. The shares rise.
func (h *histogram) upper(dst, shares, x []float64) {
	clear(h.counts[:])
	for _, v := range x {
		bin := int(math.Float64bits(v)<<1>>(53-binBits)) - firstBin
		h.counts[max(0, min(bin, len(h.counts)-1))]++
	}
	edge := func(bin int) float64 { return math.Float64frombits(uint64(bin+firstBin) << (52 - binBits)) }
	bin, above := len(h.counts)-1, 0
	for i, share := range shares {
		wanted := share * float64(len(x))
		for ; bin > 0 && float64(above+int(h.counts[bin])) <= wanted; bin-- {
			above += int(h.counts[bin])
		}
		dst[i] = 0
		if bin > 0 {
			dst[i] = edge(bin+1) - (edge(bin+1)-edge(bin))*(wanted-float64(above))/float64(h.counts[bin])
		}
	}
}

// exact rounds x so that sums do not depend on their order, and so not on which thread took which series.
func exact(x float64) float64 { return along.Exact(x) }

// pack returns the observed values of x and their rows. If none is missing, those are x itself and nil.
func (w *worker) pack(x []float64, observed int) (values []float64, rows places) {
	if observed == len(x) {
		return x, nil
	}
	return Pack(sized(&w.values, len(x)), sized(&w.rows, len(x)), x)
}

// Pack overwrites values and rows with the observed values of x and their rows.
func Pack(values []float64, rows []int32, x []float64) ([]float64, []int32) {
	values, rows = values[:0], rows[:0]
	for t, v := range x {
		if !math.IsNaN(v) {
			values, rows = append(values, v), append(rows, int32(t))
		}
	}
	return values, rows
}

// places are the rows of a series' observed values, or nil if it has them all.
type places []int32

func (p places) row(place int) int {
	switch {
	case p == nil:
		return place
	case place == len(p):
		return int(p[place-1]) + 1
	}
	return int(p[place])
}

// place is that of the first value at or after a row.
func (p places) place(row int) int {
	if p == nil {
		return row
	}
	place, _ := slices.BinarySearch(p, int32(row))
	return place
}

// unpack undoes pack.
func (p places) unpack(x, values []float64) {
	for i, t := range p {
		x[t] = values[i]
	}
}

func observed(x []float64) (values int) {
	for _, v := range x {
		values += count(v == v)
	}
	return values
}

func random() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }

// thinned returns at most so many of the items, evenly spaced.
func thinned(items []int, most int) []int {
	if len(items) <= most {
		return items
	}
	some := make([]int, most)
	for i := range some {
		some[i] = items[i*len(items)/most]
	}
	return some
}

func mean(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum / float64(len(x))
}

// ChiDeviate is the normal deviate that is as rare as a χ² of the given freedom, over its mean (Wilson and Hilferty).
func ChiDeviate(ratio, freedom float64) float64 {
	return (math.Cbrt(ratio) - 1 + 2/(9*freedom)) / math.Sqrt(2/(9*freedom))
}

// span is the number of rows from the first value of x to its last.
func span(x []float64) int {
	for len(x) > 0 && math.IsNaN(x[len(x)-1]) {
		x = x[:len(x)-1]
	}
	return len(x) - slices.IndexFunc(x, func(v float64) bool { return !math.IsNaN(v) })
}

// upper returns the value that a share of x exceeds, and leaves x as it is.
func (w *worker) upper(x []float64, share float64) float64 {
	copy(sized(&w.ranked, len(x)), x)
	return largest(w.ranked, int(share*float64(len(x))))
}

// prefixSums writes the len(x)+1 sums of the leading values of x.
func prefixSums(dst, x []float64) []float64 {
	total, rest := 0.0, dst[1:][:len(x)]
	dst[0] = 0
	for t, v := range x {
		total += v
		rest[t] = total
	}
	return dst
}

// addExactly adds exact(factor·x) to the start of dst.
func addExactly(dst []float64, factor float64, x []float64) {
	var factors [16 * block]float64
	for i := range factors {
		factors[i] = factor
	}
	for i := 0; i < len(x); i += len(factors) {
		along.AddProducts(dst[i:min(len(x), i+len(factors))], x[i:], factors[:])
	}
}

// outside yields the places of the values that lie further than reach from centre, which should be few.
func outside(x []float64, centre, reach float64) iter.Seq[int] {
	const stretch = 8 * block
	return func(yield func(int) bool) {
		for start := 0; start < len(x); start += stretch {
			part := x[start:min(len(x), start+stretch)]
			for i, left := 0, along.Outside(part, centre, reach); left > 0; i++ {
				if math.Abs(part[i]-centre) > reach {
					if !yield(start + i) {
						return
					}
					left--
				}
			}
		}
	}
}
