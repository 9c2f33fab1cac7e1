package inspect

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// searchScore is Algorithm 2 on each interval of a search.
type searchScore struct {
	*statistic
	threshold float64
	narrowest bool
}

// lowers reports whether λ gives way where it would empty the matrix. The
// narrowest-first search scores such an interval 0 instead.
func (s *searchScore) lowers() bool { return !s.narrowest }

func (s *searchScore) Best(worker int, in engine.Interval, _, _ int) (engine.Change, bool) {
	if !s.narrowest && in.Width() <= 2 {
		return engine.Change{}, false
	}
	p := s.projectors[worker]
	direction := p.direction(in, s.threshold, s.lowers())
	if direction == nil {
		return engine.Change{}, false
	}
	best := p.peakOfBuilt(direction, s.threshold)
	return best, best.Score > s.threshold || best.Score == s.threshold && !s.narrowest
}

// Limits uses that a projection is no longer than the vector of CUSUMs. It declines
// the screen where noise alone, whose squared length is p ± √(2p), would get through.
func (s *searchScore) Limits() (engine.Limits, bool) {
	limit, p := squaredFloor(s.threshold), float64(s.data.Active())
	return engine.Limits{Sum2: limit, Sum8: math.Inf(1)}, limit > p+2*math.Sqrt(2*p)
}

// peakScore keeps the largest score so far as its threshold, on one thread, so
// that the bounds skip what cannot beat it. It detects nothing.
type peakScore struct{ searchScore }

func (s *peakScore) Best(worker int, in engine.Interval, first, last int) (engine.Change, bool) {
	// The narrowest search has been screened already.
	if _, tight := s.Limits(); tight && !s.narrowest && !math.IsInf(s.projectors[worker].sparse.reach(in, s.threshold), 1) {
		return engine.Change{}, false
	}
	if best, record := s.searchScore.Best(worker, in, first, last); record {
		s.threshold = best.Score
	}
	return engine.Change{}, false
}
