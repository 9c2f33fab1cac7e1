package search

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/internal/interval"
)

// Narrowest finds changes by narrowest-over-threshold (Baranowski, Chen and
// Fryzlewicz 2019). Of the intervals in a segment that detect, it takes the
// narrowest, and of those the best; then it searches both sides of that split.
// With trim, it searches only outside the detecting interval. The changes come
// in order of index.
func (s *Searcher) Narrowest(ctx context.Context, f interval.Family, score Score, trim bool) ([]Change, error) {
	if err := s.sweep(ctx, f, score, cutFor(trim)); err != nil {
		return nil, err
	}
	return s.finishSearch(), nil
}

// Greedy is Narrowest, but takes the best interval of any width.
func (s *Searcher) Greedy(ctx context.Context, f interval.Family, score Score, trim bool) ([]Change, error) {
	if err := s.sweep(ctx, f, score, nil); err != nil {
		return nil, err
	}
	s.acceptCandidates(cutFor(trim))
	return s.finishSearch(), nil
}

// Binary finds changes by binary segmentation: it splits a segment at its best
// split, if that detects, and searches both sides. Drawn intervals that lie in
// the segment compete with it, which makes it wild binary segmentation
// (Fryzlewicz 2014). The changes come in order of index.
func (s *Searcher) Binary(ctx context.Context, drawn []interval.Interval, score Score) ([]Change, error) {
	s.resetPartition(s.n)
	s.queue, s.candidates = s.queue[:0], s.candidates[:0]
	if err := s.queueIntervals(drawn); err != nil {
		return nil, err
	}
	for len(s.segments) > 0 {
		for _, segment := range s.segments {
			s.queue = append(s.queue, allSplits(segment))
		}
		// The depth is unknown, so each round takes most of the progress that is left.
		if err := s.scoreQueue(ctx, score, 1-(1-s.pool.Done())/4); err != nil {
			return nil, err
		}
		s.queue = s.queue[:0]
		s.splitEachSegment()
	}
	return s.finishSearch(), nil
}

// splitEachSegment accepts the best candidate in each segment, and gives up the
// segments that have none.
func (s *Searcher) splitEachSegment() {
	s.candidates = slices.DeleteFunc(s.candidates, func(c Change) bool { return s.isCut(c.Interval) })
	sortByStart(s.candidates)
	live, rest := s.segments[:0], s.candidates
	best := s.workers[0].found[:0]
	for _, segment := range s.segments {
		inside := 0
		for inside < len(rest) && rest[inside].Interval.Start < segment.End {
			inside++
		}
		if inside > 0 {
			live, best = append(live, segment), append(best, slices.MinFunc(rest[:inside], betterFirst))
			rest = rest[inside:]
		}
	}
	s.segments, s.workers[0].found = live, best[:0]
	s.accept(best, cutAtChange)
	s.dropSegmentsBelow(2)
}

func cutFor(trim bool) cutRule {
	if trim {
		return cutWholeInterval
	}
	return cutAtChange
}

func (s *Searcher) acceptCandidates(cut cutRule) {
	// Only intervals that share a split can cut each other, so each chain of those
	// is ranked by itself.
	sortByStart(s.candidates)
	for rest := s.candidates; len(rest) > 0; {
		chain := 1
		for end := rest[0].Interval.End; chain < len(rest) && rest[chain].Interval.Start < end-1; chain++ {
			end = max(end, rest[chain].Interval.End)
		}
		if chain > 1 {
			slices.SortFunc(rest[:chain], betterFirst)
		}
		rest = rest[chain:]
	}
	s.accept(s.candidates, cut)
	s.candidates = s.candidates[:0]
}

func (s *Searcher) finishSearch() []Change {
	s.pool.Finish()
	return s.changes
}
