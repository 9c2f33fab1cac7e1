package sparselik

import (
	"slices"
)

// joins reports whether windows so far apart are quicker to test as a run.
// Neighbouring rows need no copying, and without gaps no counting either.
func (r *rows) joins(step int) bool {
	const fewSeries, severalSeries = 32, 128
	return r.plain && (r.p <= fewSeries || r.p <= severalSeries && step == 1 && !r.data.Gapped())
}

// A run is evenly spaced windows of one shape, with their rows laid end to end.
// The kernels take it as one window of many series. With few series that fills
// their vectors, and shares the fixed cost of a call.
type run struct {
	window      // the first
	step, count int
	// sums and counts hold the rows at the starts, the splits and the ends.
	sums, counts [3][]float64

	copies []float64
	keys   []uint32 // for the model of counts
}

func (r *run) join(s *rows, first window, step, count int) {
	r.window, r.step, r.count, r.counts = first, step, count, [3][]float64{}
	r.copies = r.copies[:0]
	sums, counts := s.of(first, step, count)
	for i := range sums {
		r.sums[i] = r.rows(sums[i], s.p)
		if counts[i] != nil {
			r.counts[i] = r.rows(counts[i], s.p)
		}
	}
}

// rows returns a row of src for each window.
func (r *run) rows(src []float64, p int) []float64 {
	size, stride := r.count*p, r.step*p
	if r.step == 1 {
		return src[:size]
	}
	r.copies = slices.Grow(r.copies, size)[:len(r.copies)+size]
	dst := r.copies[len(r.copies)-size:]
	if p >= 8 {
		for k := range r.count {
			copy(dst[k*p:][:p], src[k*stride:])
		}
		return dst
	}
	for j := range p {
		for to, from := j, j; to < size; to, from = to+p, from+stride {
			dst[to] = src[from]
		}
	}
	return dst
}

// share writes how many of all the informative series belong to each window.
func (r *run) share(dst []int, informative int) {
	p := len(r.sums[0]) / r.count
	if r.counts[0] == nil || informative == r.count*p {
		each := informative / r.count
		for k := range dst {
			dst[k] = each
		}
		return
	}
	for k := range dst {
		start, split, end := r.counts[0][k*p:][:p], r.counts[1][k*p:][:p], r.counts[2][k*p:][:p]
		twoSided := 0
		for j, count := range split {
			if (count-start[j])*(end[j]-count) > 0 {
				twoSided++
			}
		}
		dst[k] = twoSided
	}
}
