package engine

import (
	"cmp"
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/search"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A Search is a way to find several changes. Each method offers some of them, and
// takes the empty Search for its own default.
type Search string

// The searches. Each takes one change, and goes on with both sides of it.
const (
	// Narrowest takes the narrowest seeded interval that detects a change.
	Narrowest Search = "narrowest"
	// Greedy takes the best seeded interval of any width.
	Greedy Search = "greedy"
	// Binary takes the best split of the whole segment.
	Binary Search = "binary"
	// Wild is Binary, with random intervals competing in each segment.
	Wild Search = "wild"
)

// Narrowest finds changes by narrowest-over-threshold (Baranowski, Chen and
// Fryzlewicz 2019). Of the intervals in a segment that detect, it takes the
// narrowest, and of those the best; then it searches both sides of that split.
// With trim, it searches only outside the detecting interval. The changes come
// in order of index.
func (w *Workspace) Narrowest(ctx context.Context, f Family, score Score, trim bool) ([]Change, error) {
	return w.all(w.searcher.Narrowest(ctx, f.family, w.adapt(score), trim))
}

// Greedy is Narrowest, but takes the best interval of any width.
func (w *Workspace) Greedy(ctx context.Context, f Family, score Score, trim bool) ([]Change, error) {
	return w.all(w.searcher.Greedy(ctx, f.family, w.adapt(score), trim))
}

// Binary finds changes by binary segmentation: it splits a segment at its best
// split, if that detects, and searches both sides. Drawn intervals that lie in
// the segment compete with it, which makes it wild binary segmentation
// (Fryzlewicz 2014). The changes come in order of index.
func (w *Workspace) Binary(ctx context.Context, drawn []Interval, score Score) ([]Change, error) {
	return w.all(w.searcher.Binary(ctx, w.convert(drawn), w.adapt(score)))
}

// Sweep scores every interval of the family, and returns those that detect, best first.
func (w *Workspace) Sweep(ctx context.Context, f Family, score Score) ([]Change, error) {
	return w.all(w.searcher.Sweep(ctx, f.family, w.adapt(score)))
}

// Scan returns the best split of (0, n]. It shares the splits among the
// threads, so the score must look only at those that it is given.
func (w *Workspace) Scan(ctx context.Context, score Score) (best Change, detected bool, err error) {
	return w.one(w.searcher.Scan(ctx, w.adapt(score)))
}

// Choose returns the best of a method's own candidates in an interval, such as
// a grid of windows. They are numbered from first to last, and each costs about
// as much as a split. The threads share them, so the score must look only at
// the numbers that it is given. A tie goes to the lower Index.
//
// Choose is one step of a method's own search. It takes the progress to done,
// the share of that search which is then complete, and Finish ends the search.
func (w *Workspace) Choose(ctx context.Context, in Interval, first, last int, score Score, done float64) (best Change, found bool, err error) {
	return w.one(w.searcher.Choose(ctx, interval.Interval(in), first, last, w.adapt(score), done))
}

// ScoreEach scores a method's own list of intervals, without the screen, and
// returns those that detect in order of their starts. Like [Workspace.Choose], it
// is one step of a search, and takes the progress to done.
func (w *Workspace) ScoreEach(ctx context.Context, intervals []Interval, score Score, done float64) ([]Change, error) {
	return w.all(w.searcher.ScoreEach(ctx, w.convert(intervals), w.adapt(score), done))
}

// Finish reports that a search made of calls to Choose or ScoreEach is complete.
func (w *Workspace) Finish() { w.pool.Finish() }

func (w *Workspace) adapt(score Score) search.Score {
	w.adapter.score = score
	return &w.adapter
}

func (w *Workspace) convert(intervals []Interval) []interval.Interval {
	w.intervals = store.Resized(w.intervals, len(intervals))
	for i, in := range intervals {
		w.intervals[i] = interval.Interval(in)
	}
	return w.intervals
}

// one returns a search's answer. A failure to read the sums is the cause of any other.
func (w *Workspace) one(c search.Change, found bool, err error) (Change, bool, error) {
	if err := cmp.Or(w.Err(), exported(err)); err != nil {
		return Change{}, false, err
	}
	return changeOf(c), found, nil
}

func (w *Workspace) all(found []search.Change, err error) ([]Change, error) {
	if err := cmp.Or(w.Err(), exported(err)); err != nil {
		return nil, err
	}
	w.changes = slices.Grow(w.changes[:0], len(found))
	for _, c := range found {
		w.changes = append(w.changes, changeOf(c))
	}
	return w.changes, nil
}

func changeOf(c search.Change) Change {
	return Change{Index: c.Index, Score: c.Score, Interval: Interval(c.Interval), Level: c.Level}
}
