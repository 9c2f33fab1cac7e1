package engine

import (
	"cmp"
	"context"
	"fmt"
	"slices"
)

// A Change is the best split of an interval.
type Change struct {
	Index    int
	Score    float64
	Interval Interval
	// Level is the method's to use, such as for the sparsity that won.
	Level int
}

// A Score is what a method supplies to the searches.
type Score interface {
	// Best returns the best split of an interval, and whether the interval
	// detects a change. Only the splits from first to last can detect one; that
	// is all of them, unless the score is Bounded or is given to Scan.
	//
	// Calls come from several goroutines, each with its own worker number below
	// Workspace.Workers. The result must not depend on that number or on their order.
	Best(worker int, in Interval, first, last int) (Change, bool)
}

// A Bounded score knows that small CUSUMs detect nothing. The sweep then screens
// every split in float32, several times faster, and passes on only those that
// might detect. The screen allows for its own rounding, and never loses one.
type Bounded interface {
	Score
	// Limits returns the bounds, or false to do without the screen. It is asked
	// again before each group of widths.
	Limits() (Limits, bool)
}

// Limits promises that a split detects nothing if the CUSUMs C of its series have
// both ΣC² ≤ Sum2 and ΣC⁸ ≤ Sum8. The first bounds a dense score, and the second
// a sparse one. Either may be +Inf. A series that is not skipped, but has no value
// on one side of the split, counts as C = 1, which is what noise would give.
type Limits struct {
	Sum2, Sum8 float64
	// PairSum2 stands for Sum2 in intervals of two rows.
	PairSum2 float64
}

// A suspect is an interval, and the splits in it that might detect.
type suspect struct{ start, end, first, last int32 }

func allSplits(in Interval) suspect {
	return suspect{int32(in.Start), int32(in.End), int32(in.Start + 1), int32(in.End - 1)}
}

func (s suspect) interval() Interval { return Interval{int(s.start), int(s.end)} }

// sweeper is the state of a sweep.
type sweeper struct {
	score      Score
	queue      []suspect
	batch      int // suspects to a task
	candidates []Change
	whole      [1]layer // the pass of a Scan
	partition
}

// Sweep scores every interval of the family, and returns those that detect, best first.
func (w *Workspace) Sweep(ctx context.Context, f Family, score Score) ([]Change, error) {
	if err := w.sweep(ctx, f, score, nil); err != nil {
		return nil, err
	}
	w.rankCandidates()
	w.team.finish()
	return w.candidates, nil
}

// Scan returns the best split of (0, n]. It shares the splits among the
// threads, so the score must look only at those that it is given.
func (w *Workspace) Scan(ctx context.Context, score Score) (best Change, detected bool, err error) {
	w.queue, w.candidates = w.queue[:0], w.candidates[:0]
	screened := w.takeLimits(score)
	if screened {
		w.whole[0] = layer{width: w.n, step: w.n, count: 1}
		w.resetPartition(w.n)
		if err := w.screen(ctx, w.whole[:], (1+loadShare)/2); err != nil {
			return Change{}, false, err
		}
	}
	if screened && !w.flooded.Load() {
		for i := range w.workers {
			w.queue = append(w.queue, w.workers[i].suspects...)
		}
	} else {
		w.queueShares(Interval{End: w.n}, 1, w.n-1, max(1, cellsPerThread/w.p))
	}
	if err := w.scoreQueue(ctx, score, 1); err != nil {
		return Change{}, false, err
	}
	w.team.finish()
	best, detected = w.bestCandidate()
	return best, detected, nil
}

func (w *Workspace) bestCandidate() (best Change, found bool) {
	if len(w.candidates) == 0 {
		return Change{}, false
	}
	return slices.MinFunc(w.candidates, betterFirst), true
}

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

// searchProgress turns the share of a search that is done into that of the whole call.
func searchProgress(done float64) float64 { return loadShare + (1-loadShare)*min(done, 1) }

// sweep goes through the layers from narrow to wide, and collects candidates.
// With a cut, it accepts each layer's at once, and skips the intervals that they cut.
func (w *Workspace) sweep(ctx context.Context, f Family, score Score, cut cutRule) error {
	if f.n != w.n {
		return fmt.Errorf("%w: the intervals are for %d time points, and the workspace for %d", ErrShape, f.n, w.n)
	}
	w.resetPartition(w.n)
	w.candidates = w.candidates[:0]
	progressAfter := func(layers int) float64 {
		return searchProgress(float64(layers) / float64(len(f.layers)))
	}
	for next, crowded := 0, true; next < len(f.layers); {
		if w.dropSegmentsBelow(f.layers[next].width); len(w.segments) == 0 {
			break
		}
		pass, screened := f.layers[next:next+1], w.takeLimits(score)
		if screened {
			pass = w.choosePass(f.layers[next:], crowded)
			err := w.screen(ctx, pass, progressAfter(next+len(pass)))
			// One layer has fewer suspects, and with no screen it needs no list at all.
			if err == nil && w.flooded.Load() && len(pass) > 1 {
				pass = pass[:1]
				err = w.screen(ctx, pass, progressAfter(next+1))
			}
			if err != nil {
				return err
			}
			screened = !w.flooded.Load()
		}
		known := len(w.changes)
		for _, l := range pass {
			next++
			if err := w.scoreLayer(ctx, l, screened, score, progressAfter(next)); err != nil {
				return err
			}
			if cut != nil {
				w.acceptCandidates(cut)
			}
		}
		const rowsPerChangeWhenCrowded = 100
		crowded = len(w.changes)-known > w.n/rowsPerChangeWhenCrowded
	}
	return nil
}

// takeLimits reports whether the score's next pass can be screened.
func (w *Workspace) takeLimits(score Score) (screened bool) {
	if bounded, ok := score.(Bounded); ok {
		w.limits, screened = bounded.Limits()
	}
	if skipped := float64(w.p - w.active); w.gapped { // the screen counts each as one-sided
		w.limits = Limits{w.limits.Sum2 + skipped, w.limits.Sum8 + skipped, w.limits.PairSum2 + skipped}
	}
	return screened
}

// scoreLayer scores the layer's suspects, or without a screen every uncut interval.
func (w *Workspace) scoreLayer(ctx context.Context, l layer, screened bool, score Score, goal float64) error {
	if screened {
		w.queueSuspects(l)
		return w.scoreQueue(ctx, score, goal)
	}
	const longestQueue = 1 << 14
	w.queue = w.queue[:0]
	from := w.team.done
	for _, segment := range w.segments {
		for i, end := l.inside(segment); i < end; i++ {
			if w.queue = append(w.queue, allSplits(l.interval(i))); len(w.queue) < longestQueue {
				continue
			}
			if err := w.scoreQueue(ctx, score, from+(goal-from)*float64(i)/float64(l.count)); err != nil {
				return err
			}
			w.queue = w.queue[:0]
		}
	}
	return w.scoreQueue(ctx, score, goal)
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

func (w *Workspace) rankCandidates() { slices.SortFunc(w.candidates, betterFirst) }

// betterFirst is a total order, so results do not depend on which thread found what.
// A tie goes to the narrower interval, then the earlier one, then the earlier split.
func betterFirst(a, b Change) int {
	if a.Score != b.Score {
		return cmp.Compare(b.Score, a.Score)
	}
	return cmp.Or(a.Interval.Width()-b.Interval.Width(), a.Interval.Start-b.Interval.Start, a.Index-b.Index)
}
