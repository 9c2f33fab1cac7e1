package rivals

import "math"

// The three tests of Pilliat, Carpentier and Verzelen (2023). As in the R package
// HDCD, their thresholds do not depend on the interval's width.

// pilliatThresholds returns HDCD's default thresholds for n time points: the leading
// constants of the dense and partial-norm tests, and the level of the Berk–Jones test.
func pilliatThresholds(n int) []float64 { return []float64{4, 4, 2 * math.Log(float64(n))} }

func newPilliatStatistics(n, p int) []statistic {
	q := newPilliat(n, p)
	return []statistic{q.dense, ranked{q.partial}, ranked{q.counts}}
}

// pilliat is the larger of the dense and partial-norm statistics over their
// thresholds, plus 1 if the Berk–Jones test rejects. That test only counts series,
// so it cannot say where a change is.
type pilliat struct {
	dense      sumOfSquares
	partial    partialNorms
	counts     exceedances
	thresholds []float64
}

func newPilliat(n, p int) pilliat {
	rarity := math.Log(2 * float64(n) * float64(n))
	q := pilliat{dense: sumOfSquares{math.Sqrt(float64(p)*rarity) + rarity}, counts: newExceedances(n, p)}
	for t := 1; t <= p; t *= 2 {
		q.partial = append(q.partial, float64(t)*math.Log(2*math.E*float64(p)/float64(t))+rarity)
	}
	return q
}

func pilliatRule(n, p int, thresholds []float64) (statistic, float64) {
	q := newPilliat(n, p)
	q.thresholds = thresholds
	return ranked{q}, 1
}

func (q pilliat) over(steps []step, series int) (float64, int) {
	if len(steps) == 0 {
		return 0, 0
	}
	value, rank := q.partial.over(steps, series)
	value /= q.thresholds[1]
	if dense := (steps[len(steps)-1].sum - float64(series)) / (q.dense.unit * q.thresholds[0]); dense > value {
		value, rank = dense, series
	}
	if rarity, _ := q.counts.over(steps, series); rarity > q.thresholds[2] {
		value++
	}
	return value, rank
}

// partialNorms is the largest, over t = 1, 2, 4, …, of the sum of the t largest C²
// over its rate. It holds those rates.
type partialNorms []float64

func (rates partialNorms) over(steps []step, _ int) (best float64, rank int) {
	level := 0
	for _, s := range steps {
		for ; level < len(rates) && 1<<level <= s.rank; level++ {
			sum := s.sum - float64(float64(s.rank-1<<level)*s.size*s.size)
			if value := sum / rates[level]; value > best {
				best, rank = value, 1<<level
			}
		}
	}
	return best, rank
}

// exceedances is the Berk–Jones test. Entry [x−1][k] is −ln of the chance that k or
// more series have |C| > x, over x's share 6/(πx)² of the level.
type exceedances [][]float64

// newExceedances stops at the x that even one series would rarely exceed.
func newExceedances(n, p int) exceedances {
	var table exceedances
	for x := 1.0; ; x++ {
		t, logShare := tailOf(x), math.Log(6/(math.Pi*math.Pi*x*x))
		row, logTail := make([]float64, p+1), math.Inf(-1)
		for k := p; k > 0; k-- {
			logMass := logChoose(p, k) + float64(k)*t.logP + float64(p-k)*t.logRest
			logTail = max(logTail, logMass) + math.Log1p(math.Exp(-math.Abs(logTail-logMass)))
			row[k] = logShare - logTail
		}
		if row[1] >= pilliatThresholds(n)[2] {
			return table
		}
		table = append(table, row)
	}
}

func (table exceedances) over(steps []step, _ int) (best float64, rank int) {
	count := 0
	for x := len(table); x > 0; x-- {
		for ; len(steps) > 0 && steps[0].size > float64(x); steps = steps[1:] {
			count = steps[0].rank
		}
		if value := table[x-1][count]; value > best {
			best, rank = value, count
		}
	}
	return best, rank
}
