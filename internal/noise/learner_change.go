package noise

import (
	"math"
	"slices"
)

// stormAlarms is the number of alarms, each within a training of the last, that
// show the model itself to be wrong. So does one drift.
const stormAlarms = 3

// Normal returns the level of series j and the deviation of its innovations, in the
// data's units. Before the first fit they are NaN and 0.
func (l *Learner) Normal(j int) (level, deviation float64) {
	if len(l.tracks) == 0 {
		return math.NaN(), 0
	}
	level, variance := l.tracks[j].meanY, l.tracks[j].variance()
	for k, loadings := range l.common.loadings {
		factor := &l.tracks[len(l.scalings)+k]
		level, variance = level+loadings[j]*factor.meanY, variance+square(loadings[j])*factor.variance()
	}
	return l.scalings[j].origin + l.scalings[j].unit*level, l.scalings[j].unit * math.Sqrt(variance)
}

// Rebase goes on after a change, so many rows ago. Every series may have had a
// part in it, so each level is put in doubt by the shift that it showed, and the
// next rows move it accordingly. Those that changed for sure learn their scale anew.
func (l *Learner) Rebase(rows int64, shifts []float64, changed []int, drifts bool) {
	if len(l.tracks) == 0 {
		return
	}
	for j := range l.tracks {
		t, shift := &l.tracks[j], math.NaN() // that of a factor is not known
		if j < len(shifts) {
			shift = shifts[j] / l.scalings[j].unit
		}
		if math.IsNaN(shift) || t.weight == 0 {
			t.restartLevel()
			continue
		}
		// The old level stays an anchor. Among many series, some new ones would start on outliers.
		t.weight, t.run, t.restarted = max(LevelWeight(t.weight, shift*shift/t.variance(), rows), 1), 0, false
	}
	for _, j := range changed {
		l.scalings[j].origin += shifts[j] // or it would stay an outlier to the factors
		l.tracks[j].relearn()
	}

	// The kept rows are from before the change. In a storm they are kept all the
	// same, as alarms would otherwise put off for ever the fit that ends it.
	if l.alarms < stormAlarms && l.seen >= int64(l.firstFit) {
		l.alarms = 0
	}
	l.alarms++
	if drifts {
		l.alarms = max(l.alarms, stormAlarms)
	}
	switch {
	case l.alarms < stormAlarms:
		l.keepRows(l.nextFit)
	case l.alarms == stormAlarms:
		l.keepRows(l.firstFit)
	}
}

// LevelWeight returns the number of values that a mean is still worth after a
// change, if it showed the squared shift, in variances, over so many rows. Below one
// value it is worth none.
func LevelWeight(weight, squaredShift float64, rows int64) float64 {
	left := 1 / (1/weight + max(squaredShift, 1/float64(rows)))
	if left >= 1 {
		return left
	}
	return 0
}

// keepRows starts to keep rows for a fit to n of them, or to the most if n is 0.
func (l *Learner) keepRows(n int) {
	l.nextFit, l.seen, l.kept = n, 0, l.kept[:0]
	if n == 0 {
		l.nextFit = keptRows(len(l.scalings))
	}
}

// endStorm follows a fit. If there were alarms among its rows, its levels are
// those of no one time, and later fits should not see them.
func (l *Learner) endStorm() {
	if l.alarms > stormAlarms {
		for j := range l.tracks {
			l.tracks[j].restartLevel()
		}
		l.keepRows(l.nextFit)
	}
	l.alarms = 0
}

// Widen adds series at the end.
func (l *Learner) Widen(p int) {
	old := len(l.scalings)
	wider := NewLearner(p, l.firstFit, 1)
	wider.horizon, wider.seen, wider.alarms, wider.wasLoud = l.horizon/float64(old)*float64(p), l.seen, l.alarms, l.wasLoud
	wider.nextFit = min(l.nextFit, keptRows(p))
	if l.nextFit > 0 {
		wider.seen = min(l.seen, int64(wider.nextFit-1))
		for row := range slices.Chunk(l.kept[int(l.seen-wider.seen)*old:], old) {
			wider.kept = append(wider.kept, padded(row, p)...)
		}
	}
	copy(wider.scalings, l.scalings)
	if len(l.tracks) > 0 {
		wider.tracks = slices.Concat(l.tracks[:old], make([]track, p-old), l.tracks[old:])
	}
	if c := l.common; len(c.loadings) > 0 {
		wider.common = commonFactors{own: padded(c.own, p), wide: padded(c.wide, p), near: padded(c.near, p)}
		for _, loadings := range c.loadings {
			wider.common.loadings = append(wider.common.loadings, padded(loadings, p))
		}
	}
	*l = *wider
	for j := old; j < p; j++ {
		l.Forget(j)
	}
}

func padded(values []float64, length int) []float64 {
	return slices.Concat(values, make([]float64, length-len(values)))
}

// Forget makes series j a new one. It joins the factors at the next fit.
func (l *Learner) Forget(j int) {
	for i := j; i < len(l.kept); i += len(l.scalings) {
		l.kept[i] = math.NaN()
	}
	if len(l.tracks) == 0 {
		return
	}
	l.scalings[j], l.tracks[j] = scaling{math.NaN(), 1, 1}, l.newTrack()
	for _, loadings := range l.common.loadings {
		loadings[j], l.common.own[j], l.common.wide[j], l.common.near[j] = 0, 1, math.Inf(1), math.Inf(1)
	}
	if l.nextFit == 0 {
		l.keepRows(0)
	}
}

// newTrack returns a track for a series that no fit has seen.
func (l *Learner) newTrack() track {
	k := coefficients{persist: longestRun}
	return track{inUse: k, estimated: k, training: l.firstFit}
}

// train counts a value of a new series. With the last, it takes its own coefficients.
func (l *Learner) train(j int) {
	t := &l.tracks[j]
	t.training--
	if t.training == 0 {
		l.estimateGroup(l.tracks[j : j+1])
		t.inUse = t.estimated
	}
}
