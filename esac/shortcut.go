package esac

import (
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// With few series, nearly all the cost of a score is in its calls. A weak change is
// found in a long interval with thousands of splits to score, so those that cannot
// reach the best of a few samples are first ruled out by a bound.
const fewSeries, samples = 24, 64

// reached returns a score a little below the best of evenly spaced splits, since a
// split that only ties with it must be kept.
func (s *statistic) reached(worker int, in engine.Interval, first, last int, penalties []float64) float64 {
	best := engine.Change{Score: math.Inf(-1)}
	for split, step := first, max(8, (last-first)/samples); split <= last; split += step {
		s.improve(&best, worker, in, split, penalties)
	}
	return best.Score - 1e-9*(1+math.Abs(best.Score))
}

// A bar is what the CUSUMs of a split must pass to reach some score. The dense level
// needs ΣC² > dense. A sparse level needs a series above its a², and then sums to at
// most Σ(C² − c)₊ + c − ν, for any c up to cut, the least a². So it needs
// Σ(C² − c)₊ + c > sparse.
type bar struct{ dense, sparse, cut float64 }

func (s *statistic) barFor(score float64, penalties []float64) bar {
	b := bar{dense: score + penalties[0] + float64(s.data.Active()), sparse: math.Inf(1), cut: s.levels[1].cut}
	for k := 1; k < len(s.levels); k++ {
		b.sparse = min(b.sparse, max(s.levels[k].cut, score+penalties[k]+s.levels[k].centre))
	}
	return b
}

// next returns the first split, from this one to last, that may pass the bar, or last+1.
// sums are the workspace's, for p series with no gaps.
func (b bar) next(sums []float64, p int, in engine.Interval, split, last int) int {
	const keep = 1 - 1e-12
	start, end, width := sums[in.Start*p:][:p], sums[in.End*p:][:p], float64(in.Width())
	for ; split <= last; split++ {
		tau := float64(split-in.Start) / width
		variance := keep * tau * float64(in.End-split)
		cut, total, hinge := b.cut*variance, 0.0, 0.0
		for j, sum := range sums[split*p:][:p] {
			y := sum - start[j] - float64(tau*(end[j]-start[j])) // rounded as the CUSUM is
			square := y * y
			total += square
			if square > cut {
				hinge += square - cut
			}
		}
		if total > b.dense*variance || hinge > (b.sparse-b.cut)*variance {
			break
		}
	}
	return split
}

// bestOfMany is best, for a long run of splits of a few series.
func (s *statistic) bestOfMany(worker int, sums []float64, in engine.Interval, first, last int, penalties []float64) engine.Change {
	_, p := s.data.Dims()
	best, b := engine.Change{Score: math.Inf(-1)}, s.barFor(s.reached(worker, in, first, last, penalties), penalties)
	for split := b.next(sums, p, in, first, last); split <= last; split = b.next(sums, p, in, split+1, last) {
		s.improve(&best, worker, in, split, penalties)
	}
	return best
}
