package rivals

import "math"

// scan is the statistic of Enikeeva and Harchaoui: the largest, over k, of the sum
// of the k largest C², less k, over a bound that noise seldom exceeds. At k = p it
// is their linear statistic.
//
// The bounds are concave in k, so within a step the ratio peaks at one of the ends.
type scan struct{ bounds []float64 }

// newScan takes the χ² bound 2√(kx) + 2x of Laurent and Massart, where e⁻ˣ shares a
// level of 5% among the sets of k series, the p values of k and the n splits.
func newScan(n, p int) []statistic {
	bounds := make([]float64, p+1)
	for k := range bounds {
		x := logChoose(p, k) + math.Log(float64(n)*float64(p)/0.05)
		bounds[k] = 2*math.Sqrt(float64(k)*x) + 2*x
	}
	return []statistic{ranked{scan{bounds}}}
}

func (q scan) over(steps []step, _ int) (best float64, rank int) {
	best = math.Inf(-1)
	for _, s := range steps {
		if value := (s.sum - float64(s.rank)) / q.bounds[s.rank]; value > best {
			best, rank = value, s.rank
		}
	}
	return best, rank
}

func logChoose(n, k int) float64 { return logFactorial(n) - logFactorial(k) - logFactorial(n-k) }

func logFactorial(n int) float64 {
	value, _ := math.Lgamma(float64(n + 1))
	return value
}
