package engine

import (
	"context"
	"slices"
)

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
