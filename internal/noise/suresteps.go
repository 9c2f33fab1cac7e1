package noise

import (
	"math"

	"github.com/hdcd-go/hdcd/kernels"
)

// dropWander reports whether any series wandered.
func (s *stage) dropWander() bool {
	series := s.where(func(f *fit) bool { return f.wanders })
	s.editSeries(series, func(w *scratch, i int) {
		w.keepSureSteps(&s.fits[series[i]], s.series(series[i]), len(series))
	})
	return len(series) > 0
}

// keepSureSteps reduces a wandering series to the steps that stand out, at some
// time scale, from its own movement at that scale. x holds its residuals.
func (w *scratch) keepSureSteps(f *fit, x []float64, wandering int) {
	f.addLevels(x, 0, 1)
	places := rowsToPlaces(f.breaks, x)
	y := w.gather(x, f.count)
	n := len(y)
	var buffer []float64
	sums := prefixSums(&buffer, y)
	steps := make([]sureStep, len(places))
	for half := 4; half <= n/8; half *= 2 {
		// Student's tail, since a spread that was measured on few blocks may be far too small.
		freedom, rarity := 0.7*float64(n)/float64(half), 2*math.Log(1000*float64(wandering)*float64(n)/float64(half))
		bar := square(w.contrastSpread(sums, half)) * freedom * math.Expm1(rarity/freedom)
		for k, place := range places {
			size, weight := contrast(sums, max(place-half, 0), place, min(place+half, n))
			if score := size * size * weight / bar; score > steps[k].score {
				steps[k] = sureStep{place, half, size, score}
			}
		}
	}
	var sure staircase
	for k, row := range f.breaks {
		if steps[k].score > 1 && !overshadowed(steps, k) {
			sure.extend(row, steps[k].size)
		}
	}
	if f.kind, f.staircase, f.excess = stepsOnly, sure, 1; sure.breaks == nil {
		f.kind = skipped
	}
	clear(y)
	scatter(x, y)
}

// A sureStep is a pilot's step at the time scale where it stands out most. Its
// score is above 1 if that is enough.
type sureStep struct {
	place, half int
	size, score float64
}

// overshadowed reports whether step k is a lesser stair of one ramp.
func overshadowed(steps []sureStep, k int) bool {
	this := steps[k]
	for _, direction := range []int{-1, 1} {
		for i := k + direction; i >= 0 && i < len(steps); i += direction {
			other := steps[i]
			if (other.place-this.place)*direction >= this.half {
				break
			}
			if other.score > this.score && other.size*this.size > 0 {
				return true
			}
		}
	}
	return false
}

// contrastSpread is the robust deviation of the CUSUMs at the middles of windows
// of 2·half rows.
func (w *scratch) contrastSpread(sums []float64, half int) float64 {
	sizes := w.first[:0]
	for t := half; t+half < len(sums); t += half / 4 {
		sizes = append(sizes, math.Abs(sums[t+half]-2*sums[t]+sums[t-half]))
	}
	w.first = sizes
	return max(1, medianToDeviation*kernels.Median(sizes, sized(&w.second, len(sizes)))/math.Sqrt(float64(2*half)))
}

// contrast is the mean of rows split to end−1 less that of start to split−1,
// and the weight by which its square becomes a squared CUSUM.
func contrast(sums []float64, start, split, end int) (step, weight float64) {
	left, right := float64(split-start), float64(end-split)
	return (sums[end]-sums[split])/right - (sums[split]-sums[start])/left, left * right / (left + right)
}
