package engine

import "context"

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

// Finish reports that a search made of calls to Choose is complete.
func (w *Workspace) Finish() { w.team.finish() }
