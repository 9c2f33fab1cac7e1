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
	return change.change(), true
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
	return s.best(worker, in, first, last, s.penalties, math.Inf(-1)).change(), true
}

// Limits rules out the splits that cannot reach the best of a few samples. The dense level
// would need a larger ΣC², and a sparse one sums to at most ΣC² − ν, and needs a series above
// its a². That bound is of use only for a few series, which is also when a split costs the
// most for each value.
func (s *scanScore) Limits() (engine.Limits, bool) {
	const fewSeries, samples = 24, 64
	n, p := s.data.Dims()
	if p > fewSeries || n < 16*samples {
		return engine.Limits{}, false
	}
	best := bestSplit{Score: math.Inf(-1)}
	s.sample(&best, 0, engine.Interval{End: n}, 1, n-1, samples, s.penalties)
	reached := best.Score - 1e-9*(1+math.Abs(best.Score)) // a split that only ties with it must be kept
	sum2 := reached + s.penalties[0] + float64(s.data.Active())
	for k := 1; k < len(s.levels); k++ {
		sum2 = min(sum2, max(s.levels[k].cut, reached+s.penalties[k]+s.levels[k].centre))
	}
	s.hinges = s.hinges[:0]
	return engine.Limits{Sum2: sum2, Sum8: math.Inf(1)}, true
}
