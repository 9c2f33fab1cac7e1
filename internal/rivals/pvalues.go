package rivals

import (
	"math"
	"slices"
)

// A tail is a p-value with ln p, which holds where p underflows, and ln(1 − p).
type tail struct{ p, logP, logRest float64 }

func tailFrom(p float64) tail { return tail{p, math.Log(p), math.Log1p(-p)} }

// tailOf returns the chance that a standard normal exceeds size in magnitude.
func tailOf(size float64) tail {
	if size < 30 {
		return tailFrom(math.Erfc(size / math.Sqrt2))
	}
	u := 1 / (size * size) // Mills' ratio, to 1e-10
	logP := -size*size/2 - math.Log(size*math.Sqrt(math.Pi/2)) + math.Log1p(-u*(1-3*u*(1-5*u)))
	return tail{p: math.Exp(logP), logP: logP}
}

func (s *step) pValue() tail {
	if s.tail != nil {
		return *s.tail
	}
	return tailOf(s.size)
}

// higherCriticism is ln(1 + HC), for equation (1) of Hu, Huang, Chen and Chan (2023).
// HC itself overflows for a large change.
type higherCriticism struct{}

func newHigherCriticism(int, int) []statistic { return []statistic{ranked{higherCriticism{}}} }

func (higherCriticism) over(steps []step, series int) (value float64, rank int) {
	n, square := float64(series), 0.0
	hugeValue, hugeRank := 0.0, 0
	for i := range steps {
		k, t := float64(steps[i].rank), steps[i].pValue()
		excess, variance := k-float64(n*t.p), n*t.p*(1-t.p)
		switch {
		case t.p < 1e-200:
			if log := math.Log(k) - (math.Log(n)+t.logP)/2; log > hugeValue {
				hugeValue, hugeRank = log, steps[i].rank
			}
		case excess > 0 && excess*excess > square*variance:
			square, rank = excess*excess/variance, steps[i].rank
		}
	}
	value = math.Log1p(math.Sqrt(square))
	if hugeValue > value {
		return hugeValue, hugeRank
	}
	return value, rank
}

// berkJones is equation (4) of the same paper.
type berkJones struct{ kLogK []float64 }

func berkJonesFor(p int) berkJones {
	q := berkJones{make([]float64, p+1)}
	for k := 1; k <= p; k++ {
		q.kLogK[k] = float64(k) * math.Log(float64(k))
	}
	return q
}

func newBerkJones(_, p int) []statistic { return []statistic{ranked{berkJonesFor(p)}} }

func (q berkJones) over(steps []step, series int) (best float64, rank int) {
	for i := range steps {
		k, t := steps[i].rank, steps[i].pValue()
		if float64(series)*t.p >= float64(k) {
			continue
		}
		entropy := q.kLogK[k] + q.kLogK[series-k] - q.kLogK[series]
		if value := entropy - float64(float64(k)*t.logP) - float64(float64(series-k)*t.logRest); value > best {
			best, rank = value, k
		}
	}
	return best, rank
}

// MixtureStatistics returns the higher criticism and the Berk–Jones statistic of
// independent p-values, which must be above 0.
func MixtureStatistics(pValues []float64) (hc, bj float64) {
	steps, tails := make([]step, len(pValues)), make([]tail, len(pValues))
	for i, p := range slices.Sorted(slices.Values(pValues)) {
		tails[i] = tailFrom(p)
		steps[i] = step{rank: i + 1, tail: &tails[i]}
	}
	hc, _ = higherCriticism{}.over(steps, len(steps))
	bj, _ = berkJonesFor(len(steps)).over(steps, len(steps))
	return math.Expm1(hc), bj
}
