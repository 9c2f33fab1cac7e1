package rivals

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// A statistic aggregates the CUSUMs at a split. Threads share it, so it keeps no state.
type statistic interface {
	// at returns its value, and the number of series behind it. Only a value above
	// floor is needed: in place of any other it may return one that is not above floor.
	at(s *split, floor float64) (value float64, series int)
}

// A bounded statistic lets the engine screen the splits.
type bounded interface {
	// limits returns norms of the CUSUMs of that many series within which the value
	// is at most floor, which is not negative.
	limits(floor float64, series int) engine.Limits
}

func limitsOf(sum2, sum8 float64) engine.Limits {
	const keep = 1 - 1e-12 // for the roundings between a limit and its statistic
	return engine.Limits{Sum2: keep * sum2, Sum8: keep * sum8}
}

// A split is one thread's view of the CUSUMs at one split.
type split struct {
	cusums []float64
	// informative counts the series with values on both sides. The other CUSUMs are 0.
	informative int
	scratch     []float64
	ranking
}

// squaresAbove returns ΣC², and the C² that exceed cut.
func (s *split) squaresAbove(cut float64) (total float64, above []float64) {
	total, kept := kernels.SquaresAbove(s.scratch, s.cusums, cut)
	return total, s.scratch[:kept]
}

// excess returns ΣC² less its mean on noise.
func (s *split) excess() float64 {
	total, _ := s.squaresAbove(math.Inf(1))
	return total - float64(s.informative)
}
