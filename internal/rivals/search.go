package rivals

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/engine"
)

// A searcher runs any statistic through one of the engine's searches.
type searcher struct {
	data   *engine.Workspace
	search engine.Search
	family engine.Family
	drawn  []engine.Interval
	// trim is how many splits are left out at each end of an interval, and wholeTrim
	// the same for locating a single change.
	trim, wholeTrim int
	middles         bool    // only an interval's middle is tested
	splits          []split // one for each worker

	statistic statistic
	// critical is what a value must exceed.
	critical float64
	// recording raises critical to each value that exceeds it, and detects nothing.
	// It needs a workspace of one thread.
	recording bool
}

func newSearcher(m Method, n, p int, opts Options) (*searcher, error) {
	data, err := engine.NewWorkspace(n, p, opts.Threads, opts.Progress)
	if err != nil {
		return nil, err
	}
	s := &searcher{data: data, search: opts.Search, splits: make([]split, data.Workers())}
	for i := range s.splits {
		const cacheLine = 8 // keeps the workers apart
		s.splits[i] = split{cusums: make([]float64, p, p+cacheLine), scratch: make([]float64, p, p+cacheLine)}
	}
	s.middles = opts.Search == BottomUp && !opts.EverySplit
	if m.trimmed {
		s.wholeTrim = min(int(math.Round(math.Pow(math.Log(float64(n)), 1.5))), (n-1)/4)
	}
	if opts.Search == engine.Binary || opts.Search == Single {
		s.trim = s.wholeTrim
	}
	if opts.Search == engine.Wild {
		s.drawn = drawIntervals(n, wildDraws, opts.Seed)
	}
	s.family, err = engine.Seeded(n, seeding)
	return s, err
}

// drawIntervals draws uniformly from the intervals that can be split.
func drawIntervals(n, count int, seed uint64) []engine.Interval {
	rng := rand.New(rand.NewPCG(seed, 0x77696c64))
	drawn := make([]engine.Interval, 0, count)
	for len(drawn) < count {
		if in := (engine.Interval{Start: rng.IntN(n + 1), End: rng.IntN(n + 1)}); in.Width() >= 2 {
			drawn = append(drawn, in)
		}
	}
	return drawn
}

// find returns the changes whose values exceed critical. Their Level is the number of series.
func (s *searcher) find(ctx context.Context, q statistic, critical float64) ([]engine.Change, error) {
	s.statistic, s.critical = q, critical
	switch s.search {
	case engine.Greedy:
		return s.data.Greedy(ctx, s.family, s, false)
	case engine.Narrowest:
		return s.data.Narrowest(ctx, s.family, s, false)
	case BottomUp:
		return s.bottomUp(ctx)
	case Single:
		best, detected, err := s.data.Scan(ctx, s)
		if !detected {
			return nil, err
		}
		return []engine.Change{best}, nil
	}
	return s.data.Binary(ctx, s.drawn, s)
}

// locate returns the best split of (0, n], however low its value.
func (s *searcher) locate(ctx context.Context, q statistic) ([]engine.Change, error) {
	whole := *s
	whole.search, whole.middles, whole.trim = Single, false, s.wholeTrim
	return whole.find(ctx, q, math.Inf(-1))
}

// peak returns the largest value that the search meets, or 0.
func (s *searcher) peak(ctx context.Context, q statistic) (float64, error) {
	s.recording = true
	_, err := s.find(ctx, q, 0)
	return s.critical, err
}

// Best implements engine.Score. A tie goes to the earlier split.
func (s *searcher) Best(worker int, in engine.Interval, first, last int) (best engine.Change, detected bool) {
	if s.middles {
		first, last = in.Middle(), in.Middle()
	}
	first, last = max(first, in.Start+1+s.trim), min(last, in.End-1-s.trim)
	me := &s.splits[worker]
	best.Score = s.critical
	for v := first; v <= last; v++ {
		me.informative = s.data.Cusums(me.cusums, in, v)
		if me.informative == 0 {
			continue
		}
		if value, series := s.statistic.at(me, best.Score); value > best.Score {
			best, detected = engine.Change{Index: v, Score: value, Level: series}, true
		}
	}
	if s.recording {
		s.critical = best.Score
		return best, false
	}
	return best, detected
}

// Limits implements engine.Bounded.
func (s *searcher) Limits() (engine.Limits, bool) {
	if q, ok := s.statistic.(bounded); ok && s.critical >= 0 {
		return q.limits(s.critical, s.data.Active()), true
	}
	return engine.Limits{}, false
}
