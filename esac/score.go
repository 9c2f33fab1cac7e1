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
	change := s.best(worker, in, first, last, s.gamma)
	if change.Score <= 0 {
		return engine.Change{}, false
	}
	if s.midpointTest || !s.samePenalty {
		change = s.best(worker, in, in.Start+1, in.End-1, s.lambda)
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
	return s.best(worker, in, first, last, s.penalties), true
}

// Limits rules out the splits that cannot reach the best of a few samples, by their
// bar with c = 0. That bound is of use only for a few series, which is also when a
// split costs the most for each value.
func (s *scanScore) Limits() (engine.Limits, bool) {
	n, p := s.data.Dims()
	if p > fewSeries || n < 16*samples {
		return engine.Limits{}, false
	}
	b := s.barFor(s.reached(0, engine.Interval{End: n}, 1, n-1, s.penalties), s.penalties)
	return engine.Limits{Sum2: min(b.dense, b.sparse), Sum8: math.Inf(1)}, true
}
