package rivals

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// sumOfSquares is (ΣC² − p)/√(2p), of Horváth and Hušková (2012), in units of unit.
type sumOfSquares struct{ unit float64 }

func newSumOfSquares(_, p int) []statistic {
	return []statistic{sumOfSquares{math.Sqrt(2 * float64(p))}}
}

func (q sumOfSquares) at(s *split, _ float64) (float64, int) {
	return s.excess() / q.unit, s.informative
}

func (q sumOfSquares) limits(floor float64, series int) engine.Limits {
	return limitsOf(float64(series)+floor*q.unit, math.Inf(1))
}

// largest is max |C|, of Jirak (2015).
type largest struct{}

func newLargest(int, int) []statistic { return []statistic{largest{}} }

func (largest) at(s *split, floor float64) (float64, int) {
	floor = max(floor, 0)
	_, above := s.squaresAbove(floor * floor)
	peak := 0.0
	for _, square := range above {
		peak = max(peak, square)
	}
	return math.Sqrt(peak), 1
}

func (largest) limits(floor float64, _ int) engine.Limits {
	return limitsOf(math.Inf(1), math.Pow(floor, 8))
}

// sparsified is Σ|C| over the series with |C| > π, of Cho and Fryzlewicz (2015).
// It is positive as soon as one series passes, so π is a threshold for max |C|.
type sparsified struct{ pi float64 }

func sparsifiedRule(_, _ int, thresholds []float64) (statistic, float64) {
	return sparsified{thresholds[0]}, 0
}

func (q sparsified) at(s *split, _ float64) (float64, int) {
	_, above := s.squaresAbove(q.pi * q.pi)
	sum := 0.0
	for _, square := range above {
		sum += math.Sqrt(square)
	}
	return sum, len(above)
}

func (q sparsified) limits(_ float64, series int) engine.Limits {
	return largest{}.limits(q.pi, series)
}
