package rivals

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// subset is the score of Tickle, Eckley and Fearnhead (2021): the larger of
// Σ(C² − α)₊ − β and ΣC² − (p + √(2pβ) + β), with α = 2 ln p.
type subset struct{ p, alpha, beta float64 }

func newSubset(p int, beta float64) subset {
	return subset{p: float64(p), alpha: 2 * math.Log(float64(p)), beta: beta}
}

func subsetRule(_, p int, thresholds []float64) (statistic, float64) {
	return newSubset(p, thresholds[0]), 0
}

// subsetPenalty is its authors' default β.
func subsetPenalty(n int) []float64 { return []float64{4 * math.Log(float64(n))} }

// savings returns both sums before β enters, and the number of terms in the sparse one.
func (q subset) savings(s *split) (sparse, dense float64, terms int) {
	total, above := s.squaresAbove(q.alpha)
	for _, square := range above {
		sparse += square - q.alpha
	}
	return sparse, total - float64(s.informative), len(above)
}

func (q subset) at(s *split, _ float64) (float64, int) {
	sparse, dense, terms := q.savings(s)
	dense -= math.Sqrt(2 * q.p * q.beta)
	if dense > sparse {
		return dense - q.beta, s.informative
	}
	return sparse - q.beta, terms
}

// limits uses (C² − α)₊ ≤ 27·C⁸/(256α³), or for a few series Σ(C² − α)₊ ≤ (ΣC² − α)₊.
func (q subset) limits(floor float64, series int) engine.Limits {
	allowed := q.beta + floor
	dense := float64(series) + math.Sqrt(2*q.p*q.beta) + allowed
	if q.p <= 4 {
		return limitsOf(min(dense, q.alpha+allowed), math.Inf(1))
	}
	return limitsOf(dense, q.alpha*q.alpha*q.alpha*max(q.alpha, allowed*256/27))
}

// subsetStatistic is the least β at which subset is not positive.
type subsetStatistic struct{ subset }

func newSubsetStatistic(_, p int) []statistic { return []statistic{subsetStatistic{newSubset(p, 0)}} }

func (q subsetStatistic) at(s *split, _ float64) (float64, int) {
	sparse, dense, terms := q.savings(s)
	root := math.Sqrt(q.p/2+max(dense, 0)) - math.Sqrt(q.p/2) // of β + √(2pβ) = dense
	return max(sparse, root*root), terms
}

func (q subsetStatistic) limits(floor float64, series int) engine.Limits {
	q.beta = floor
	return q.subset.limits(0, series)
}
