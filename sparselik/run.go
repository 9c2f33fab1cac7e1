package sparselik

import (
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// heldSums are all the rows of prefix sums, end to end, and likewise of counts
// where values are missing. It is empty if the sums are not in memory.
type heldSums struct {
	p            int
	sums, counts []float64
}

func heldSumsOf(data *engine.Workspace) (s heldSums) {
	_, s.p = data.Dims()
	s.sums, s.counts = data.Held()
	return s
}

// joins reports whether windows so far apart are quicker to test as a run.
// Neighbouring rows need no copying, and without gaps no counting either.
func (s *heldSums) joins(step int) bool {
	const fewSeries, severalSeries = 32, 128
	return s.sums != nil && (s.p <= fewSeries || s.p <= severalSeries && step == 1 && s.counts == nil)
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

func (r *run) join(s *heldSums, first window, step, count int) {
	r.window, r.step, r.count, r.counts = first, step, count, [3][]float64{}
	r.copies = r.copies[:0]
	for i, row := range [...]int{first.Start, first.split, first.End} {
		r.sums[i] = r.rows(s.sums[row*s.p:], s.p)
		if s.counts != nil {
			r.counts[i] = r.rows(s.counts[row*s.p:], s.p)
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
