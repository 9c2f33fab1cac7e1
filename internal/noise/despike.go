package noise

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/kernels"
)

const (
	// suspectJump and outlierGap are in units of a series' noise. A value is
	// looked at after a jump of the first size, and replaced if it lies further
	// than the second from the running median.
	suspectJump = 3 * math.Sqrt2
	outlierGap  = 3.5
	// hugeJump is where compress sets in.
	hugeJump = 1e4
)

// compress returns jump/unit, or about its logarithm if that is huge, so that
// sums keep the digits of the noise beside it.
func compress(jump, unit float64) float64 {
	if math.Abs(jump) <= hugeJump*unit {
		return jump / unit
	}
	return math.Copysign(hugeJump*(1+(math.Log(math.Abs(jump))-math.Log(hugeJump*unit))/8), jump)
}

// despike replaces short bursts in u by the running median.
func (w *scratch) despike(f *fit, u []float64, p int, gap float64) {
	if w.markJumps(f, u); len(w.marks) > len(u)/12 && len(u) >= fewRows {
		w.allowForHolds(f, u)
	}
	w.allowForWildStretches(f, u)
	f.jumpRate = float64(len(w.marks)) / float64(len(u))
	undone := 0
	for _, t := range w.marks {
		if t+1 < len(u) && (u[t]-u[t+1])/(u[t]-u[t-1]) > 0.5 {
			undone++
		}
	}
	f.longest = longestBurst(undone, len(u), p)
	gap = max(gap, 1.5*f.quantum) * f.unit
	next := 0
	for _, t := range w.marks {
		from := t
		if t <= f.longest { // a burst at the start has no jump into it
			from = 0
		}
		for next = max(next, from); next < len(u); next++ {
			centre := middle(window(u, next, f.longest))
			away := u[next] - centre
			if math.Abs(away) > gap && math.Abs(away) > 2.5*localJump(u, next) &&
				returns(u[next:], farther(away, u[next]-u[max(next-1, 0)]), f.longest) &&
				!opensLevel(u, next, centre, gap, f.longest) {
				u[next] = centre
				f.outliers++
			} else if next >= t {
				break
			}
		}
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

func (w *scratch) markJumps(f *fit, u []float64) {
	suspect := max(suspectJump, 1.5*f.quantum) * f.unit
	w.marks = w.marks[:0]
	for t := range placesAbove(jumpSizes(&w.first, u), suspect) {
		w.marks = append(w.marks, t)
	}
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

// localJump is the median size of the differences around u[t]. Where the noise
// has grown, its values are not spikes.
func localJump(u []float64, t int) float64 { return medianJump(window(u, t, 8)) }

// farther is b if it goes the same way as a and further, or else a.
func farther(a, b float64) float64 {
	if b/a > 1 {
		return b
	}
	return a
}

// returns reports whether x, which starts away from its level, jumps most of the
// way back within longest rows, or ends. A shock that decays does not: that is
// autocorrelation, and the filter makes a single outlier of it.
func returns(x []float64, away float64, longest int) bool {
	for t := 1; t <= longest; t++ {
		if t == len(x) || (x[t-1]-x[t])/away > 0.65 {
			return true
		}
	}
	return false
}

// opensLevel reports whether u[t] is the first value of a new level, which only
// a spike just after it made the running median miss. Were u[t] the spike, the
// series would come back to the old level before it moved.
func opensLevel(u []float64, t int, old, gap float64, longest int) bool {
	if t == 0 || t+2*longest+1 >= len(u) {
		return false
	}
	following := u[t+1:][:2*longest+1]
	if math.Abs(u[t]-middle(following)) > min(gap, math.Abs(u[t]-old)/2) {
		return false
	}
	return !slices.ContainsFunc(following[:longest], func(v float64) bool { return math.Abs(v-old) < gap })
}

// longestBurst is the half-width of a running median that outliers, at the rate
// of the spikes seen, are unlikely to outvote anywhere in p series.
func longestBurst(spikes, n, p int) int {
	rate := min(float64(spikes)/float64(2*n), 0.1) // of each sign
	reach := 2
	for expected := 10 * float64(n) * float64(p) * rate * rate * rate; expected > 1e-3 && reach < 12; reach++ {
		expected *= 4 * rate
	}
	return max(1, min(reach, n/8))
}
