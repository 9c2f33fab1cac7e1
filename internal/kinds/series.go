package kinds

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/kernels"
)

// quartile is the median size of a standard normal value.
const quartile = 0.6744897501960817

// A worker has the buffers of one thread.
type worker struct {
	regressors
	values, sample, scratch, blocks, contrasts, cyclic []float64
	rows                                               []int32
	held                                               []frame
	totals                                             []cell
}

// A series is what the search for bends knows of one.
type series struct {
	start, end int     // the rows from its first value to its last; equal if it is left out
	spacing    float64 // rows for each value between those
	noise      float64 // its deviation from row to row
	isCopy     bool
	events     []*event // those of this series alone, in order
}

func sized[T any](buffer *[]T, length int) []T {
	*buffer = slices.Grow((*buffer)[:0], length)[:length]
	return *buffer
}

// pack returns the observed values of x and their rows, or x itself and nil if it has no gaps.
func (w *worker) pack(x []float64) (values []float64, rows []int32) {
	if !math.IsNaN(kernels.Dot(x, x)) {
		return x, nil
	}
	return model.Pack(sized(&w.values, len(x)), sized(&w.rows, len(x)), x)
}

// median is that of an even sample of at most so many of the values at 0 to count−1.
func (w *worker) median(count, most int, at func(i int) float64) float64 {
	sample := sized(&w.sample, min(count, most))
	if len(sample) == 0 {
		return 0
	}
	stride := float64(count) / float64(len(sample))
	for i := range sample {
		sample[i] = at(int(float64(i) * stride))
	}
	return kernels.Median(sample, sized(&w.scratch, len(sample)))
}

// usualSample is enough values for a scale that only has to be about right.
const usualSample = 127

// clean measures series x, and pulls in its spikes.
func (w *worker) clean(s *series, x []float64, traits model.Traits) {
	u, rows := w.pack(x)
	if len(u) < fewestBlocks {
		return
	}
	s.start, s.end, s.isCopy = 0, len(x), traits&model.Copy != 0
	if rows != nil {
		s.start, s.end = int(rows[0]), int(rows[len(rows)-1])+1
	}
	s.spacing = float64(s.end-s.start) / float64(len(u))

	// The model's unit is 1. It allows for ties and second modes, but counts a steep slope as noise.
	s.noise = max(exact, w.median(len(u)-2, usualSample, func(t int) float64 { return math.Abs(u[t] - 2*u[t+1] + u[t+2]) })/(quartile*math.Sqrt(6)))
	if traits&model.Coarse != 0 {
		s.noise = max(s.noise, 1)
	}
	limit := spikeAt * max(s.noise, 1)
	pull := func(t int) {
		var near [5]float64
		copy(near[:], u[max(0, min(t-2, len(u)-len(near))):])
		slices.Sort(near[:])
		u[t] = max(near[2]-limit, min(u[t], near[2]+limit))
	}
	pull(0)
	for t := 1; t < len(u)-1; t++ {
		if math.Abs(u[t]-u[t-1]) > limit*math.Sqrt2 { // a jump has that much more noise than a value
			pull(t)
		}
	}
	pull(len(u) - 1)
	for i, t := range rows {
		x[t] = u[i]
	}
}
