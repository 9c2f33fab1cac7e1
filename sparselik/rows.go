package sparselik

import (
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/store"
)

// rows gives one worker the prefix sums of its windows. If those are in a file it
// reads long stretches, since the windows come in order.
type rows struct {
	data      *engine.Workspace
	n, p      int
	plain     bool       // they are loaded, and give the CUSUMs without weights
	held      stretch    // all the rows, if they are in memory
	stretches [3]stretch // otherwise those last read, for the starts, the splits and the ends
	capacity  int        // the rows in one of those
}

// A stretch is neighbouring rows of sums, end to end, and likewise of counts where
// values are missing.
type stretch struct {
	first, end   int
	sums, counts []float64
}

const (
	stretchValues = 1 << 15
	// worthSkipping is the fewest values that take longer to read than a system call.
	worthSkipping = 512
)

// reset forgets what was read, after a load.
func (r *rows) reset(data *engine.Workspace, weighted bool) {
	r.data, r.plain = data, !weighted
	r.n, r.p = data.Dims()
	r.held.sums, r.held.counts = data.Held()
	r.held.end, r.capacity = r.n+1, max(1, stretchValues/r.p)
	if data.Gapped() {
		r.capacity = max(1, r.capacity/2)
	}
	for i := range r.stretches {
		r.stretches[i].end = 0
	}
}

// together returns how many of count windows so far apart to ask for at once.
func (r *rows) together(count, step int) int {
	switch {
	case r.held.sums != nil:
		return count
	case step*r.p >= worthSkipping && step > 1:
		return 1
	}
	return min(count, 1+r.capacity/4/step)
}

// spans reports whether the rows of windows like w, so far apart, come in one stretch.
func (r *rows) spans(w window, step int) bool {
	return r.held.sums != nil || w.Width() < r.capacity/2 && (step == 1 || step*r.p < worthSkipping)
}

// of returns the sums and counts from w's start, split and end on, as far as count
// windows so far apart need them. count must be one that together allows.
func (r *rows) of(w window, step, count int) (sums, counts [3][]float64) {
	extent, from := (count-1)*step+1, &r.held
	if r.held.sums == nil && r.spans(w, step) {
		from = r.read(0, w.Start, w.Width()+extent, step)
	}
	for i, row := range [...]int{w.Start, w.split, w.End} {
		if !r.spans(w, step) {
			from = r.read(i, row, extent, step)
		}
		sums[i] = from.sums[(row-from.first)*r.p:]
		if r.data.Gapped() {
			counts[i] = from.counts[(row-from.first)*r.p:]
		}
	}
	return sums, counts
}

// read returns a stretch with so many rows from first on. It reads ahead unless the
// rows that will be wanted lie far apart.
func (r *rows) read(which, first, count, step int) *stretch {
	s := &r.stretches[which]
	if s.first <= first && first+count <= s.end {
		return s
	}
	if step == 1 || step*r.p < worthSkipping {
		count = min(r.capacity, r.n+1-first)
	}
	s.first, s.end, s.sums = first, first+count, store.Resized(s.sums, count*r.p)
	if r.data.Gapped() {
		s.counts = store.Resized(s.counts, count*r.p)
	}
	r.data.CopySums(s.sums, s.counts, first)
	return s
}

// alone is the step of a window that has no neighbours.
const alone = worthSkipping
