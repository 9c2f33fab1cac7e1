package search

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/sums"
)

// These serve a method that has no family of intervals, or a search of its own.

// Scan returns the best split of (0, n]. It shares the splits among the
// threads, so the score must look only at those that it is given.
func (s *Searcher) Scan(ctx context.Context, score Score) (best Change, detected bool, err error) {
	s.queue, s.candidates = s.queue[:0], s.candidates[:0]
	screened := s.takeLimits(score)
	if screened {
		s.whole[0] = interval.Whole(s.n)
		s.resetPartition(s.n)
		_, screened, err = s.screen.Run(ctx, s.whole[:], s.segments, false, (1+sums.LoadShare)/2)
		if err != nil {
			return Change{}, false, err
		}
	}
	if screened {
		for worker := range s.pool.Active() {
			s.queue = append(s.queue, s.screen.Suspects(worker)...)
		}
	} else {
		s.queueShares(interval.Interval{End: s.n}, 1, s.n-1, max(1, parallel.CellsPerThread/s.p))
	}
	if err := s.scoreQueue(ctx, score, 1); err != nil {
		return Change{}, false, err
	}
	s.pool.Finish()
	best, detected = s.bestCandidate()
	return best, detected, nil
}

func (s *Searcher) bestCandidate() (best Change, found bool) {
	if len(s.candidates) == 0 {
		return Change{}, false
	}
	return slices.MinFunc(s.candidates, betterFirst), true
}

// Choose returns the best of a method's own candidates in an interval, numbered from
// first to last, and takes the progress to done.
func (s *Searcher) Choose(ctx context.Context, in interval.Interval, first, last int, score Score, done float64) (best Change, found bool, err error) {
	s.queue, s.candidates = s.queue[:0], s.candidates[:0]
	s.queueShares(in, first, last, max(1, parallel.CellsPerThread/max(s.p, 64)))
	if err := s.scoreQueue(ctx, score, searchProgress(done)); err != nil {
		return Change{}, false, err
	}
	best, found = s.bestCandidate()
	return best, found, nil
}

// ScoreEach returns those of the intervals that detect, in order of their starts, and
// takes the progress to done.
func (s *Searcher) ScoreEach(ctx context.Context, intervals []interval.Interval, score Score, done float64) ([]Change, error) {
	s.queue, s.candidates = s.queue[:0], s.candidates[:0]
	if err := s.queueIntervals(intervals); err != nil {
		return nil, err
	}
	if err := s.scoreQueue(ctx, score, searchProgress(done)); err != nil {
		return nil, err
	}
	slices.SortFunc(s.candidates, func(a, b Change) int {
		if a.Interval.Start != b.Interval.Start {
			return a.Interval.Start - b.Interval.Start
		}
		return a.Interval.End - b.Interval.End
	})
	return s.candidates, nil
}
