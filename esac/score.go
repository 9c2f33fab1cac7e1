package esac

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// searchScore is ESAC's part in Algorithm 1: it tests an interval with the
// penalty γ, and locates the change with λ.
type searchScore struct {
	*statistic
	gamma, lambda    []float64
	samePenalty      bool
	midpointTest     bool
	midpointEstimate bool
}

func (s *searchScore) Best(worker int, in engine.Interval, first, last int) (engine.Change, bool) {
	if s.midpointTest {
		first, last = in.Middle(), in.Middle()
	}
	change := s.best(worker, in, first, last, s.gamma, 0)
	if change.Score <= 0 {
		return engine.Change{}, false
	}
	if s.midpointTest || !s.samePenalty {
		change = s.best(worker, in, in.Start+1, in.End-1, s.lambda, math.Inf(-1))
	}
	if s.midpointEstimate {
		change.Index = in.Middle()
	}
	return change, true
}

// Limits declines the screen for the midpoint test, which has fewer splits to
// score than the screen would.
func (s *searchScore) Limits() (engine.Limits, bool) {
	limits, worthwhile := s.limits(s.gamma)
	return limits, worthwhile && !s.midpointTest
}

// scanScore maximises the score over (0, n], whatever its sign.
type scanScore struct {
	*statistic
	penalties []float64
}

func (s *scanScore) Best(worker int, in engine.Interval, first, last int) (engine.Change, bool) {
	return s.best(worker, in, first, last, s.penalties, math.Inf(-1)), true
}
