package sparselik

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// search runs Algorithms 1 and 2.
type search struct {
	*scanner
	lengths  []length
	critical float64 // c
	surveys  bool
	windows  float64 // about how many all the lengths have
	pending  []part
	changes  []Change
	done     float64 // the share of all windows that have been scanned or ruled out
}

func newSearch(s *scanner, critical float64) search {
	lengths, windows := windowLengths(s.n), 0.0
	for _, l := range lengths {
		windows += float64(s.n) / float64(l.step)
	}
	return search{scanner: s, lengths: lengths, critical: critical, surveys: worthSurveying(s.n, s.p), windows: windows}
}

// A part is a segment that awaits Algorithm 1.
type part struct {
	engine.Interval
	from int // the first length to try: i₀, counted from 0
	// At that length, the windows that split outside stale are those of the
	// segment that this one was cut from, and their bounds still stand.
	stale engine.Interval
}

// segment is Algorithm 2. It keeps a stack, since changes can nest as deeply as
// they are many.
func (s *search) segment(ctx context.Context) error {
	whole := engine.Interval{End: s.n}
	s.pending, s.done = append(s.pending[:0], part{whole, 0, whole}), 0
	if s.surveys {
		if err := s.survey(ctx); err != nil {
			return err
		}
	}
	for len(s.pending) > 0 {
		next := s.pending[len(s.pending)-1]
		s.pending = s.pending[:len(s.pending)-1]
		if err := s.estimate(ctx, next); err != nil {
			return err
		}
	}
	return nil
}

// estimate is Algorithm 1. It finds the shortest length at which a window
// detects, locates the change in the best such window, and queues both sides.
func (s *search) estimate(ctx context.Context, p part) error {
	for i := p.from; i < len(s.lengths) && s.lengths[i].fits(p.Interval); i++ {
		g := grid{p.Interval, s.lengths[i]}
		after := s.done + s.share(g)
		detecting, _, err := s.best(ctx, g, p.stale, s.critical, after)
		if err != nil {
			return err
		}
		if detecting == 0 {
			p.stale, s.done = p.Interval, after
			continue
		}
		in := g.window(detecting).Interval
		index, err := s.locate(ctx, in, 0)
		s.queueSides(g, i, in, index)
		return err
	}
	return nil
}

// locate adds the best split of an interval to the changes, and returns it.
func (s *search) locate(ctx context.Context, in engine.Interval, done float64) (index int, err error) {
	k, score, err := s.best(ctx, everySplit(in), in, math.Inf(-1), done)
	s.changes = append(s.changes, Change{Index: in.Start + k, Score: score, Interval: in})
	return in.Start + k, err
}

// queueSides cuts the grid's segment at a change that was located in an interval.
// That overwrote the interval's bounds, and shortens the windows that reach the change.
func (s *search) queueSides(g grid, from int, located engine.Interval, index int) {
	cut := g.segment
	left := part{Interval: engine.Interval{Start: cut.Start, End: index}, from: from}
	right := part{Interval: engine.Interval{Start: index, End: cut.End}, from: from}
	left.stale = engine.Interval{Start: min(located.Start, index-g.reach), End: index}
	right.stale = engine.Interval{Start: index, End: max(located.End, index+min(g.reach, right.Width()))}
	if left.Width()%g.step != 0 {
		right.stale = right.Interval // its grid has moved
	}
	s.pending = append(s.pending, right, left)
}

// share is the part of all the windows that a grid holds and no survey has covered.
func (s *search) share(g grid) float64 {
	if s.surveyed(g.length) {
		return 0
	}
	return float64(g.count()) / s.windows
}

// peak returns the largest penalised score of some grids. Those of the whole
// matrix detect a change exactly when it reaches the critical value.
func (s *search) peak(ctx context.Context, grids []grid) (float64, error) {
	peak := math.Inf(-1)
	for _, g := range grids {
		var err error
		_, peak, err = s.best(ctx, g, g.segment, peak, 0)
		if err != nil {
			return 0, err
		}
	}
	return peak, nil
}
