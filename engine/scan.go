package engine

import (
	"context"
	"slices"
)

// These serve a method that has no family of intervals, or a search of its own.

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

// Choose returns the best of a method's own candidates in an interval, such as
// a grid of windows. They are numbered from first to last, and each costs about
// as much as a split. The threads share them, so the score must look only at
// the numbers that it is given. A tie goes to the lower Index.
//
// Choose is one step of a method's own search. It takes the progress to done,
// the share of that search which is then complete, and Finish ends the search.
func (w *Workspace) Choose(ctx context.Context, in Interval, first, last int, score Score, done float64) (best Change, found bool, err error) {
	w.queue, w.candidates = w.queue[:0], w.candidates[:0]
	w.queueShares(in, first, last, max(1, cellsPerThread/max(w.p, 64)))
	if err := w.scoreQueue(ctx, score, searchProgress(done)); err != nil {
		return Change{}, false, err
	}
	best, found = w.bestCandidate()
	return best, found, nil
}

// ScoreEach scores a method's own list of intervals, without the screen, and
// returns those that detect in order of their starts. Like [Workspace.Choose], it
// is one step of a search, and takes the progress to done.
func (w *Workspace) ScoreEach(ctx context.Context, intervals []Interval, score Score, done float64) ([]Change, error) {
	w.queue, w.candidates = w.queue[:0], w.candidates[:0]
	if err := w.queueIntervals(intervals); err != nil {
		return nil, err
	}
	if err := w.scoreQueue(ctx, score, searchProgress(done)); err != nil {
		return nil, err
	}
	slices.SortFunc(w.candidates, func(a, b Change) int {
		if a.Interval.Start != b.Interval.Start {
			return a.Interval.Start - b.Interval.Start
		}
		return a.Interval.End - b.Interval.End
	})
	return w.candidates, nil
}

// Finish reports that a search made of calls to Choose or ScoreEach is complete.
func (w *Workspace) Finish() { w.team.finish() }
