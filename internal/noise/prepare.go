package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// prepare rids x of its spikes and units, and fits it. p is the number of
// series, which sets how rare a mistake must be. gap is as outlierGap.
func (w *scratch) prepare(x []float64, p int, gap float64) (f fit) {
	f.count, f.excess, f.scale = len(x), 1, 1
	u := x
	shrunk := 1.0
	if !finite(kernels.Deviations(sized(&w.first, len(x)-1), x, 0)) {
		u = packObserved(sized(&w.observed, len(x)), x)
		if f.count = len(u); f.count < engine.MinRows || !finite(kernels.Deviations(w.first, u, 0)) {
			if f.infinite = 1 + firstInfinite(x); f.infinite > 0 || f.count < engine.MinRows {
				return f
			}
			shrunk = 0x1p-64 // the differences overflow
			if f.count == len(x) {
				u = x
			}
			floats.Scale(shrunk, u)
			kernels.Deviations(w.first, u, 0)
		}
	}
	if w.measureUnit(&f, u); f.kind == noisy {
		w.despike(&f, u, p, gap)
		toUnits(u, f.unit)
		w.fitPilot(&f, u, p)
	}
	f.unit = min(f.unit/shrunk, math.MaxFloat64)
	scatter(x, u)
	return f
}

func firstInfinite(x []float64) int {
	return slices.IndexFunc(x, func(v float64) bool { return math.IsInf(v, 0) })
}

// fitNoiseless fits u exactly if it is a few flat runs. A run of one value is a spike.
func fitNoiseless(f *fit, u []float64, rounding float64) bool {
	n := len(u)
	var breaks []int
	var levels []float64
	spikes, short, start := 0, 0, 0
	for t := 1; t <= n; t++ {
		if t < n && math.Abs(u[t]-u[t-1]) <= rounding {
			continue
		}
		switch {
		case t-start == 1:
			spikes++
		case levels == nil:
			levels = append(levels, u[start])
		case math.Abs(u[start]-levels[len(levels)-1]) > rounding:
			breaks, levels = append(breaks, start), append(levels, u[start])
			if t < n && t-start < 4 {
				short++
			}
		}
		// Many or brief runs are a sensor that flickers, or holds each reading.
		if start = t; len(breaks) > max(4, min(n/8, 2*int(math.Sqrt(float64(n))))) || spikes > min(3, n/6+1) || short > 1 {
			return false
		}
	}
	if f.outliers, f.kind = spikes, skipped; breaks == nil {
		return true
	}
	smallest := math.Inf(1)
	for k := range breaks {
		smallest = min(smallest, math.Abs(levels[k+1]-levels[k]))
	}
	f.kind, f.unit, f.breaks, f.levels = stepsOnly, max(smallest/plainStep, math.SmallestNonzeroFloat64), breaks, make([]float64, len(levels))
	for k := range breaks {
		f.levels[k+1] = f.levels[k] + compress(levels[k+1]-levels[k], f.unit)
		f.checksum += float64(breaks[k]) * (f.levels[k+1] + math.Sqrt(float64(breaks[k])))
	}
	return true
}

// plainStep is a step, in deviations, that every method finds between any two rows.
const plainStep = 64
