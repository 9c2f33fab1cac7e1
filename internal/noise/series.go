package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// A kind is how a series takes part.
type kind uint8

const (
	skipped   kind = iota // constant, nearly empty, a copy, or all wander
	stepsOnly             // its levels are sure, and it has no noise to go with them
	noisy
)

// A fit is the model of one series: levels between breaks, and AR(1) noise.
type fit struct {
	kind     kind
	count    int // observed values
	infinite int // 1 + the row of the first infinity, or 0
	outliers int
	checksum float64 // equal for copies of a series

	// unit is the deviation, in the data's units, that the differences suggest
	// for independent noise. The rest of the fit is in these units until filter
	// divides by scale.
	unit       float64
	quantum    float64 // the smallest jump of a coarse series, or 0
	leastLimit float64 // on the clipping
	longest    int     // the longest burst that counts as outliers

	// The shares of rows with a suspect jump, and with one that is no break. pool
	// raises both to those of all series together.
	jumpRate, strayRate float64
	threshold           float64 // the pilot's

	breaks []int // places among the observed values until filter, and then rows
	levels []float64

	ownPhi, phi     float64 // before and after pooling
	scale           float64 // of the clipped innovations
	unfilteredScale float64 // scale, in a second start without the filter; or 0
	excess          float64 // how much more the noise varies over many rows than over one
	smoothness      float64 // the evidence for a curve and against its steps, for each step
	wanders         bool
	uneven          bool // its variance depends on the time scale, as with a season
}

// segments calls do for each stretch between breaks, among n places.
func (f *fit) segments(n int, do func(k, start, end int)) {
	start := 0
	for k, end := range f.breaks {
		do(k, start, end)
		start = end
	}
	do(len(f.breaks), start, n)
}

// addLevels adds weight times the levels to x, which begins at row first.
func (f *fit) addLevels(x []float64, first int, weight float64) {
	k, _ := slices.BinarySearch(f.breaks, first+1)
	for start := 0; start < len(x); k++ {
		end := len(x)
		if k < len(f.breaks) {
			end = min(end, f.breaks[k]-first)
		}
		if level := weight * f.levels[k]; level != 0 {
			floats.AddConst(level, x[start:end])
		}
		start = end
	}
}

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

// measureUnit sets the kind and unit from the magnitudes of the differences of
// u, which are in w.first.
func (w *scratch) measureUnit(f *fit, u []float64) {
	sizes := w.first[:len(u)-1]
	rounding := 0x1p-51 * math.Abs(middle(window(u, len(u)/2, 2)))
	f.kind = noisy
	if w.fewTies(sizes, rounding) {
		f.unit = kernels.Median(sizes, sized(&w.second, len(sizes))) * (medianToDeviation / math.Sqrt2)
		return
	}
	if fitNoiseless(f, u, rounding) {
		return
	}
	// A coarse sensor. The median would be 0 or one tick, whatever the noise.
	jumps := slices.DeleteFunc(sizes, func(size float64) bool { return size <= rounding })
	tick := slices.Min(jumps)
	usual := kernels.Median(jumps, sized(&w.second, len(jumps)))
	squares := 0.0
	for t := 1; t < len(u); t++ {
		squares += square(clamp((u[t]-u[t-1])/usual, 4))
	}
	f.unit = max(usual*math.Sqrt(squares/float64(2*len(sizes))), math.SmallestNonzeroFloat64)
	f.quantum = tick / f.unit
}

// fewTies reports whether at most an eighth of the sizes are within rounding of 0.
func (w *scratch) fewTies(sizes []float64, rounding float64) bool {
	// Squares that overflow or underflow can only look like more ties.
	if _, above := kernels.SquaresAbove(sized(&w.second, len(sizes)), sizes, rounding*rounding); len(sizes)-above <= len(sizes)/8 {
		return true
	}
	return floats.Count(func(size float64) bool { return size <= rounding }, sizes) <= len(sizes)/8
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
