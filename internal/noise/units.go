package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/kernels"
)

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

// allowForHolds raises the unit of a series that moves only every few rows, as
// an analyser does. Its jumps last, which frequent spikes do not.
func (w *scratch) allowForHolds(f *fit, u []float64) {
	const lag = 6
	sizes := sized(&w.first, len(u)-lag)
	for t := range sizes {
		sizes[t] = math.Abs(u[t+lag] - u[t])
	}
	held := kernels.Median(sizes, sized(&w.second, len(sizes))) * (medianToDeviation / math.Sqrt2)
	if held > 2.5*f.unit {
		f.quantum *= f.unit / (held / 1.25)
		f.unit = held / 1.25
		w.markJumps(f, u)
	}
}

// allowForWildStretches raises the unit of a series whose noise is far greater in
// some stretch, as after inflation. Compressed one by one, its jumps there would
// add up to a random walk.
func (w *scratch) allowForWildStretches(f *fit, u []float64) {
	const wild, tamed = hugeJump / 30, 3 // in units
	loudest := 0.0
	for _, t := range w.marks {
		if len(u) >= 2*fewRows && math.Abs(u[t]-u[t-1]) > max(wild*f.unit, loudest) {
			loudest = max(loudest, localJump(u, t))
		}
	}
	if loudest > wild*f.unit {
		f.unit, f.quantum = loudest/tamed, 0
		w.markJumps(f, u)
	}
}

// toUnits centres u on its start and divides it by unit, with huge jumps compressed.
func toUnits(u []float64, unit float64) {
	origin, base := middle(window(u, 0, 1)), 0.0
	huge, factor := hugeJump*unit, 1/unit
	if _, largest := kernels.GapNorms(u[1:], u[:len(u)-1]); largest <= huge && finite(factor) {
		standardise(u, origin, factor)
		return
	}
	previous := origin
	for t, v := range u {
		if math.Abs(v-previous) > huge {
			base, origin = base+(previous-origin)/unit+compress(v-previous, unit), v
		}
		if previous = v; finite(factor) {
			u[t] = base + float64((v-origin)*factor)
		} else {
			u[t] = base + (v-origin)/unit
		}
	}
}

// hugeJump is where compress sets in.
const hugeJump = 1e4

// compress returns jump/unit, or about its logarithm if that is huge, so that
// sums keep the digits of the noise beside it.
func compress(jump, unit float64) float64 {
	if math.Abs(jump) <= hugeJump*unit {
		return jump / unit
	}
	return math.Copysign(hugeJump*(1+(math.Log(math.Abs(jump))-math.Log(hugeJump*unit))/8), jump)
}
