package engine

import (
	"context"
	"slices"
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
	if err := w.sweep(ctx, f, score, cutFor(trim)); err != nil {
		return nil, err
	}
	return w.finishSearch(), nil
}

// Greedy is Narrowest, but takes the best interval of any width.
func (w *Workspace) Greedy(ctx context.Context, f Family, score Score, trim bool) ([]Change, error) {
	if err := w.sweep(ctx, f, score, nil); err != nil {
		return nil, err
	}
	w.acceptCandidates(cutFor(trim))
	return w.finishSearch(), nil
}

// Binary finds changes by binary segmentation: it splits a segment at its best
// split, if that detects, and searches both sides. Drawn intervals that lie in
// the segment compete with it, which makes it wild binary segmentation
// (Fryzlewicz 2014). The changes come in order of index.
func (w *Workspace) Binary(ctx context.Context, drawn []Interval, score Score) ([]Change, error) {
	w.resetPartition(w.n)
	w.queue, w.candidates = w.queue[:0], w.candidates[:0]
	if err := w.queueIntervals(drawn); err != nil {
		return nil, err
	}
	for len(w.segments) > 0 {
		for _, segment := range w.segments {
			w.queue = append(w.queue, allSplits(segment))
		}
		// The depth is unknown, so each round takes most of the progress that is left.
		if err := w.scoreQueue(ctx, score, 1-(1-w.team.done)/4); err != nil {
			return nil, err
		}
		w.queue = w.queue[:0]
		w.splitEachSegment()
	}
	return w.finishSearch(), nil
}

// splitEachSegment accepts the best candidate in each segment, and gives up the
// segments that have none.
func (w *Workspace) splitEachSegment() {
	w.candidates = slices.DeleteFunc(w.candidates, func(c Change) bool { return w.isCut(c.Interval) })
	sortByStart(w.candidates)
	live, rest := w.segments[:0], w.candidates
	best := w.workers[0].found[:0]
	for _, segment := range w.segments {
		inside := 0
		for inside < len(rest) && rest[inside].Interval.Start < segment.End {
			inside++
		}
		if inside > 0 {
			live, best = append(live, segment), append(best, slices.MinFunc(rest[:inside], betterFirst))
			rest = rest[inside:]
		}
	}
	w.segments, w.workers[0].found = live, best[:0]
	w.accept(best, cutAtChange)
	w.dropSegmentsBelow(2)
}

func cutFor(trim bool) cutRule {
	if trim {
		return cutWholeInterval
	}
	return cutAtChange
}

func (w *Workspace) acceptCandidates(cut cutRule) {
	// Only intervals that share a split can cut each other, so each chain of those
	// is ranked by itself.
	sortByStart(w.candidates)
	for rest := w.candidates; len(rest) > 0; {
		chain := 1
		for end := rest[0].Interval.End; chain < len(rest) && rest[chain].Interval.Start < end-1; chain++ {
			end = max(end, rest[chain].Interval.End)
		}
		if chain > 1 {
			slices.SortFunc(rest[:chain], betterFirst)
		}
		rest = rest[chain:]
	}
	w.accept(w.candidates, cut)
	w.candidates = w.candidates[:0]
}

func (w *Workspace) finishSearch() []Change {
	w.team.finish()
	return w.changes
}
