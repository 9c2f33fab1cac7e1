package search

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/screen"
)

func suspect(in interval.Interval, first, last int) screen.Suspect {
	return screen.Suspect{Start: int32(in.Start), End: int32(in.End), First: int32(first), Last: int32(last)}
}

func allSplits(in interval.Interval) screen.Suspect { return suspect(in, in.Start+1, in.End-1) }

// queueShares queues the splits of one interval from first to last, share to a task.
func (s *Searcher) queueShares(in interval.Interval, first, last, share int) {
	for ; first <= last; first += share {
		share = min(share, last-first+1)
		s.queue = append(s.queue, suspect(in, first, first+share-1))
	}
}

// queueIntervals queues every split of a method's own intervals.
func (s *Searcher) queueIntervals(intervals []interval.Interval) error {
	for _, in := range intervals {
		if in.Start < 0 || in.End > s.n || in.End < in.Start+2 {
			return fmt.Errorf("%w: (%d, %d] is not an interval that can be split among %d time points", failure.ErrShape, in.Start, in.End, s.n)
		}
		s.queue = append(s.queue, allSplits(in))
	}
	return nil
}

// queueSuspects queues the layer's uncut suspects, joining what several tiles
// said of one interval.
func (s *Searcher) queueSuspects(l interval.Layer) {
	s.queue = s.queue[:0]
	for worker := range s.pool.Active() {
		for _, next := range s.screen.Suspects(worker) {
			if int(next.End-next.Start) == l.Width && !s.isCut(next.Interval()) {
				s.queue = append(s.queue, next)
			}
		}
	}
	s.sortQueue()
	joined := s.queue[:0]
	for _, next := range s.queue {
		if len(joined) == 0 || joined[len(joined)-1].Start != next.Start {
			joined = append(joined, next)
			continue
		}
		same := &joined[len(joined)-1]
		same.First, same.Last = min(same.First, next.First), max(same.Last, next.Last)
	}
	s.queue = joined
}

// sortQueue orders the queue by start. It comes in a few runs that are in order already,
// so those are merged.
func (s *Searcher) sortQueue() {
	for len(leadingRun(s.queue)) < len(s.queue) {
		merged := s.merged[:0]
		for rest := s.queue; len(rest) > 0; {
			a := leadingRun(rest)
			b := leadingRun(rest[len(a):])
			rest = rest[len(a)+len(b):]
			for len(a) > 0 && len(b) > 0 {
				if b[0].Start < a[0].Start {
					a, b = b, a
				}
				merged, a = append(merged, a[0]), a[1:]
			}
			merged = append(append(merged, a...), b...)
		}
		copy(s.queue, merged)
		s.merged = merged
	}
}

func leadingRun(suspects []screen.Suspect) []screen.Suspect {
	for i := 1; i < len(suspects); i++ {
		if suspects[i].Start < suspects[i-1].Start {
			return suspects[:i]
		}
	}
	return suspects
}

// scoreQueue adds the queued intervals that detect to the candidates, in any order.
func (s *Searcher) scoreQueue(ctx context.Context, score Score, goal float64) error {
	var splits int64
	for _, next := range s.queue {
		splits += int64(next.Last-next.First) + 1
	}
	const costOfASplit = 64 // in cells, beyond its series
	cells := splits * int64(s.p+costOfASplit)
	s.score = score
	s.batch = max(1, int(int64(len(s.queue))/(1+cells/parallel.CellsPerThread)))
	err := s.pool.Run(ctx, parallel.Step{Do: s.scoreTask, Count: parallel.Tasks(len(s.queue), s.batch), Cells: cells, Goal: goal})
	for i := range s.workers {
		me := &s.workers[i]
		s.candidates, me.found = append(s.candidates, me.found...), me.found[:0]
	}
	return cmp.Or(err, s.plan.CheckLists(len(s.candidates)+len(s.changes)))
}

func (s *Searcher) scoreBatch(worker, batch int) error {
	me := &s.workers[worker]
	for _, next := range s.queue[batch*s.batch : min((batch+1)*s.batch, len(s.queue))] {
		if best, detected := s.score.Best(worker, next.Interval(), int(next.First), int(next.Last)); detected {
			me.found = append(me.found, Change{Index: best.Index, Score: best.Score, Interval: next.Interval(), Level: best.Level})
		}
	}
	return nil
}
