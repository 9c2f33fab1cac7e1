package engine

import (
	"context"
	"fmt"
	"slices"
)

// A suspect is an interval, and the splits in it that might detect.
type suspect struct{ start, end, first, last int32 }

func allSplits(in Interval) suspect {
	return suspect{int32(in.Start), int32(in.End), int32(in.Start + 1), int32(in.End - 1)}
}

func (s suspect) interval() Interval { return Interval{int(s.start), int(s.end)} }

// queueShares queues the splits of one interval from first to last, share to a task.
func (w *Workspace) queueShares(in Interval, first, last, share int) {
	for ; first <= last; first += share {
		share = min(share, last-first+1)
		w.queue = append(w.queue, suspect{int32(in.Start), int32(in.End), int32(first), int32(first + share - 1)})
	}
}

// queueIntervals queues every split of a method's own intervals.
func (w *Workspace) queueIntervals(intervals []Interval) error {
	for _, in := range intervals {
		if in.Start < 0 || in.End > w.n || in.End < in.Start+2 {
			return fmt.Errorf("%w: (%d, %d] is not an interval that can be split among %d time points", ErrShape, in.Start, in.End, w.n)
		}
		w.queue = append(w.queue, allSplits(in))
	}
	return nil
}

// queueSuspects queues the layer's uncut suspects, joining what several tiles
// said of one interval.
func (w *Workspace) queueSuspects(l layer) {
	w.queue = w.queue[:0]
	for i := range w.workers {
		for _, s := range w.workers[i].suspects {
			if in := s.interval(); in.Width() == l.width && !w.isCut(in) {
				w.queue = append(w.queue, s)
			}
		}
	}
	slices.SortFunc(w.queue, func(a, b suspect) int { return int(a.start - b.start) })
	joined := w.queue[:0]
	for _, s := range w.queue {
		if len(joined) == 0 || joined[len(joined)-1].start != s.start {
			joined = append(joined, s)
			continue
		}
		same := &joined[len(joined)-1]
		same.first, same.last = min(same.first, s.first), max(same.last, s.last)
	}
	w.queue = joined
}

// scoreQueue adds the queued intervals that detect to the candidates, in any order.
func (w *Workspace) scoreQueue(ctx context.Context, score Score, goal float64) error {
	var splits int64
	for _, s := range w.queue {
		splits += int64(s.last-s.first) + 1
	}
	const costOfASplit = 64 // in cells, beyond its series
	cells := splits * int64(w.p+costOfASplit)
	w.score = score
	w.batch = max(1, int(int64(len(w.queue))/(1+cells/cellsPerThread)))
	err := w.run(ctx, (*Workspace).scoreBatch, ceilDiv(len(w.queue), w.batch), cells, goal)
	for i := range w.workers {
		me := &w.workers[i]
		w.candidates, me.found = append(w.candidates, me.found...), me.found[:0]
	}
	if held := len(w.candidates) + len(w.changes); err == nil && w.plan.lists > 0 && held > w.plan.lists {
		return w.tooManyChanges(held)
	}
	return err
}

func (w *Workspace) scoreBatch(worker, batch int) {
	me := &w.workers[worker]
	for _, s := range w.queue[batch*w.batch : min((batch+1)*w.batch, len(w.queue))] {
		if best, detected := w.score.Best(worker, s.interval(), int(s.first), int(s.last)); detected {
			best.Interval = s.interval()
			me.found = append(me.found, best)
		}
	}
}
