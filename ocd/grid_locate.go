package ocd

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// The paper dates a change only to its winning lag. Here each lag of the grid gets
// a posterior probability, from a flat prior on those lags and a prior on the change
// that is as vague as the test: a share of the series, from 1/p to all, move by
// Gaussian amounts of any size.

// locate estimates the lag by the posterior mode. The interval reaches back to the
// last lag that is needed for the confidence, and then to just short of the next.
func (g *gridTest) locate(at *position, confidence float64) *Location {
	scores, posterior := make([]float64, g.p), make([]float64, len(g.stored))
	for i := range g.stored {
		g.cusums(scores, &g.stored[i], at)
		posterior[i] = logBayesFactor(scores)
	}
	mode, total := floats.MaxIdx(posterior), floats.LogSumExp(posterior)
	earliest := at.lastAlarm
	for i, beyond := 0, 0.0; i < mode; i++ {
		beyond += math.Exp(posterior[i] - total)
		if beyond > (1-confidence)/2 {
			break
		}
		earliest = at.declared - (g.now.rows - g.stored[i].rows) + 1
	}

	location := &Location{Confidence: [2]int64{earliest, at.declared}, AnchorTail: g.now.rows - g.stored[mode].rows, Support: []int{}, Strong: []int{}}
	g.cusums(scores, &g.stored[mode], at)
	high := highBar(g.p, confidence)
	low := min(math.Sqrt(g.winningCut(scores)), high)
	for j, c := range scores {
		if c > scores[location.Anchor] {
			location.Anchor = j
		}
		if c > low {
			location.Support = append(location.Support, j)
		}
		if c >= high {
			location.Strong = append(location.Strong, j)
		}
	}
	return location
}

// cusums writes |C| for each series, over the rows after z and the extra ones.
func (g *gridTest) cusums(dst []float64, z *prefix, at *position) {
	now, then := g.countsOf(&g.now), g.countsOf(z)
	for j := range dst {
		rows := now[j] - then[j] + float64(at.rows-at.declared)
		dst[j] = math.Abs(g.now.sums[j]-z.sums[j]+at.extraSums[j]) / math.Sqrt(max(rows, 1))
	}
}

// winningCut returns the cut of the sparse level with the largest A/r, or 0 if there is none.
func (g *gridTest) winningCut(scores []float64) (cut float64) {
	best := math.Inf(-1)
	for _, l := range g.levels {
		sum := 0.0
		for _, c := range scores {
			if c*c > l.cut {
				sum += c*c - l.mean
			}
		}
		if sum/l.rate > best {
			best, cut = sum/l.rate, l.cut
		}
	}
	return cut
}

// logBayesFactor weighs a change against none, up to a constant. If a share ε of
// the series move, and their C gain a variance v, the likelihood ratio is
//
//	Π (1 − ε + ε exp(C²/2 · v/(1 + v))/√(1 + v)).
//
// It is summed over geometric grids of ε and v, on a histogram of |C|.
func logBayesFactor(scores []float64) float64 {
	const (
		binsPerUnit, lastBin    = 8, 64 // beyond which the logarithm is linear in C²
		shareStep, varianceStep = 4, 2
		mostVariance            = 256.0
	)
	var bins [lastBin + 1]struct{ count, squares float64 }
	for _, c := range scores {
		bin := &bins[int(min(c*binsPerUnit, lastBin))]
		bin.count, bin.squares = bin.count+1, bin.squares+c*c
	}
	p := float64(len(scores))
	var logRatios []float64
	for share := 1.0; share*p*shareStep > 1; share /= shareStep {
		// Changes much smaller than this do not raise alarms.
		least := min(1/(share*math.Sqrt(p)), 1)
		for v := mostVariance; v >= least; v /= varianceStep {
			sum, stays, moves := 0.0, math.Log1p(-share), math.Log(share/math.Sqrt(1+v))
			for _, bin := range bins {
				if bin.count > 0 {
					sum += bin.count * logAdd(stays, moves+bin.squares/bin.count/2*v/(1+v))
				}
			}
			logRatios = append(logRatios, sum)
		}
	}
	return floats.LogSumExp(logRatios)
}

func logAdd(a, b float64) float64 { return max(a, b) + math.Log1p(math.Exp(-math.Abs(a-b))) }
