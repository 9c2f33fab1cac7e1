package noise

import (
	"math"
	"slices"
)

const (
	// suspectJump and outlierGap are in units of a series' noise. A value is
	// looked at after a jump of the first size, and replaced if it lies further
	// than the second from the running median.
	suspectJump = 3 * math.Sqrt2
	outlierGap  = 3.5
)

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
	f.burst = longestBurst(undone, len(u), p)
	gap = max(gap, 1.5*f.quantum) * f.unit
	next := 0
	for _, t := range w.marks {
		from := t
		if t <= f.burst { // a burst at the start has no jump into it
			from = 0
		}
		for next = max(next, from); next < len(u); next++ {
			centre := middle(window(u, next, f.burst))
			away := u[next] - centre
			if math.Abs(away) > gap && math.Abs(away) > 2.5*localJump(u, next) &&
				returns(u[next:], farther(away, u[next]-u[max(next-1, 0)]), f.burst) &&
				!opensLevel(u, next, centre, gap, f.burst) {
				u[next] = centre
				f.outliers++
			} else if next >= t {
				break
			}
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
