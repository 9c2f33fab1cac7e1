package sparselik

import (
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// The search goes through the sums once for each length, which is slow if they are
// not in cache, and slower if they are in a file. But three in four of its windows
// are short. A survey bounds all of those in one pass, a stretch of rows at a time.
//
// A window that is not shortened has the same score in every segment. So a stretch
// where all those of one reach are below c stays quiet at that reach, however the
// segments are cut.
const (
	stretchRows = 64
	// shortReach is the longest whose windows split at every row.
	shortReach = 41
)

// worthSurveying reports whether reading the sums would take much of the time.
func worthSurveying(n, p int) bool {
	const leastSeries, cachedValues = 64, 1 << 19
	return p >= leastSeries && n > cachedValues/p
}

// survey finds the quiet stretches, and counts the short windows as done.
func (s *search) survey(ctx context.Context) error {
	whole, stretches := engine.Interval{End: s.n}, s.n/stretchRows+1
	for _, l := range s.shortLengths() {
		s.done += s.share(grid{whole, l})
	}
	s.quiet = slices.Grow(s.quiet[:0], stretches)[:stretches]
	_, _, err := s.data.Choose(ctx, whole, 0, s.n, surveying{s}, s.done)
	return err
}

func (s *search) shortLengths() []length {
	if long := slices.IndexFunc(s.lengths, func(l length) bool { return l.reach > shortReach }); long >= 0 {
		return s.lengths[:long]
	}
	return s.lengths
}

// surveyed reports whether the survey has covered a length.
func (s *scanner) surveyed(l length) bool { return len(s.quiet) > 0 && l.reach <= shortReach }

// surveying is the engine.Score that surveys the stretches that start on its rows.
// It finds nothing.
type surveying struct{ *search }

func (s surveying) Best(worker int, whole engine.Interval, first, last int) (engine.Change, bool) {
	for stretch := (first + stretchRows - 1) / stretchRows; stretch <= last/stretchRows; stretch++ {
		s.quiet[stretch] = 0
		for _, l := range s.shortLengths() {
			g := grid{whole, l}
			from, to := g.full()
			if s.below(&s.scratch[worker], g, max(from, stretch*stretchRows), min(to, (stretch+1)*stretchRows-1)) {
				s.quiet[stretch] |= 1 << l.reach
			}
		}
	}
	return engine.Change{}, false
}

// below reports whether every window from first to last is below the critical value.
func (s surveying) below(me *scratch, g grid, first, last int) bool {
	for first <= last {
		batch := s.bound(me, g, first, last)
		if slices.Max(batch) >= s.critical {
			return false
		}
		first += len(batch)
	}
	return true
}

// surveyedBound is bound, but gives −∞ for windows that the survey has ruled out.
func (s *scanner) surveyedBound(me *scratch, g grid, first, last int) []float64 {
	firstFull, lastFull := g.full()
	if !s.surveyed(g.length) || first < firstFull || first > lastFull {
		return s.bound(me, g, first, last)
	}
	split := g.split(first)
	last = min(last, lastFull, first+stretchRows-1-split%stretchRows)
	if s.quiet[split/stretchRows]>>g.reach&1 == 0 {
		return s.bound(me, g, first, last)
	}
	batch := me.sums[:min(len(me.sums), last-first+1)]
	for k := range batch {
		batch[k] = math.Inf(-1)
	}
	return batch
}
