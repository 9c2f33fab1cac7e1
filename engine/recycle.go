package engine

import "sync"

// For a small matrix, faulting in fresh buffers and collecting them again costs
// as much as the search. So a closed workspace leaves its buffers for the next
// one, until the garbage collector wants them.

// leftovers are the buffers of a closed workspace, with arbitrary contents.
type leftovers struct {
	sums, counts      []float64
	scaler            scaler
	screener          screener
	queue             []suspect
	found, candidates []Change
	partition         partition
}

var recycled sync.Pool

// mostRecycled is the most sums to leave. Beyond it, allocating is a small part of the work.
const mostRecycled = 1 << 23

// swapBuffers exchanges the buffers of the sweep and of the first worker.
func (w *Workspace) swapBuffers(l *leftovers) {
	lead := &w.workers[0]
	w.sums, l.sums = l.sums, w.sums
	w.counts, l.counts = l.counts, w.counts
	w.queue, l.queue = l.queue, w.queue
	w.candidates, l.candidates = l.candidates, w.candidates
	w.partition, l.partition = l.partition, w.partition
	lead.scaler, l.scaler = l.scaler, lead.scaler
	lead.screener, l.screener = l.screener, lead.screener
	lead.found, l.found = l.found, lead.found
}

// leaveBuffers is for Close. Under a budget nothing may linger.
func (w *Workspace) leaveBuffers() {
	if w.sums != nil && cap(w.sums) <= mostRecycled && w.plan.lists == 0 {
		l := new(leftovers)
		w.swapBuffers(l)
		recycled.Put(l)
	}
}

// takeBuffers reports whether it found leftovers that hold so many sums, without much waste.
func (w *Workspace) takeBuffers(sums int) bool {
	if w.plan.lists > 0 {
		return false
	}
	l, found := recycled.Get().(*leftovers)
	if !found || cap(l.sums) < sums || cap(l.sums) > sums+sums/2 {
		return false
	}
	w.swapBuffers(l)
	w.sums = w.sums[:sums]
	return true
}
