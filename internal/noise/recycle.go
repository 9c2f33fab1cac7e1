package noise

import (
	"sync"

	"github.com/hdcd-go/hdcd/engine"
)

// leftovers are the large buffers of a finished Whiten. The next takes them over,
// since clearing, faulting in and collecting fresh ones is a good part of a detection.
type leftovers struct {
	series    []float64
	contrasts []float64
	lead      scratch // the first thread's
}

var recycled sync.Pool

// mostRecycled is the most values to leave, as in package engine.
const mostRecycled = 1 << 23

// takeLeftovers returns buffers for so many values without much waste, or none.
// Under a budget nothing may linger.
func takeLeftovers(values int, b engine.Budget) leftovers {
	if b.Memory > 0 {
		return leftovers{}
	}
	if l, ok := recycled.Get().(*leftovers); ok && cap(l.series) >= values && cap(l.series)/2 <= values {
		l.series = l.series[:values]
		return *l
	}
	return leftovers{}
}

// Release lets a later Whiten reuse the memory of Data, which must no longer be
// read. It may be called on nil, or not at all.
func (w *Whitened) Release() {
	if w == nil || w.spare == nil {
		return
	}
	recycled.Put(w.spare)
	w.Data, w.spare = engine.Matrix{}, nil
}

// leave returns what of an ended stage is worth recycling, or nil.
func (s *stage) leave() *leftovers {
	if s.budget.Memory > 0 || cap(s.values) > mostRecycled {
		return nil
	}
	return &leftovers{s.values, s.contrasts, s.workers[0]}
}
