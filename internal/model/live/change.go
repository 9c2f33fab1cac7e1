package live

import (
	"math"
	"slices"
)

// Normal returns the level of series j and the deviation of its forecast errors, in the
// units of [Model.Measured]. Before it has a track they are NaN and 0.
func (m *Model) Normal(j int) (level, deviation float64) {
	f := m.filter
	if f == nil || !f.tracked(j) {
		return math.NaN(), 0
	}
	level, variance := f.at(j).level(), f.at(j).variance()
	for k, loadings := range f.common.loadings {
		factor := f.at(f.p + k)
		level, variance = level+loadings[j]*factor.level(), variance+square(loadings[j])*factor.variance()
	}
	level, deviation = f.origin[j]+level/f.scale[j], math.Sqrt(variance)/f.scale[j]
	if r := f.reader(j); r.isRelative() {
		return r.restore(level), r.restore(level) * deviation
	}
	return level, deviation
}

// Rebase goes on after a change, so many rows ago. Every series may have had a
// part in it, so each level is put in doubt by the shift that it showed, and the
// next rows move it accordingly. Those that changed for sure learn their scale anew.
func (m *Model) Rebase(rows int64, shifts []float64, changed []int, drifts bool) {
	f := m.filter
	if f == nil {
		return
	}
	shiftOf := func(j int) float64 {
		if f.reader(j).isRelative() {
			level, _ := m.Normal(j)
			return math.Log1p(max(shifts[j]/level, -1+1/float64(plainStep)))
		}
		return shifts[j]
	}
	for j := range f.width() {
		t, shift := f.at(j), math.NaN() // that of a factor is not known
		if j < f.p {
			shift = shiftOf(j) * f.scale[j]
		}
		if math.IsNaN(shift) || t.Weight[t.i] == 0 {
			t.restartLevel()
			continue
		}
		// The old level stays an anchor. Among many series, some new ones would start on outliers.
		t.Weight[t.i], t.run, t.restarted = max(LevelWeight(t.Weight[t.i], shift*shift/t.variance(), rows), 1), 0, false
		t.setGate()
	}
	for _, j := range changed {
		if f.tracked(j) && len(f.common.loadings) > 0 {
			f.origin[j] += orZero(shiftOf(j)) // or it would stay an outlier to the factors
		}
		f.at(j).relearn()
	}
	m.replan(drifts)
}

// replan leaves the rows before an alarm out of the next fit. In a storm they stay, as
// alarms would otherwise put off for ever the fit that ends it.
func (m *Model) replan(drifts bool) {
	quick := min(m.options.Train, settledRows)
	if m.alarms < stormAlarms && (m.due == 0 || m.kept.count()-m.since >= quick) {
		m.alarms = 0
	}
	m.alarms++
	if drifts {
		m.alarms = max(m.alarms, stormAlarms)
	}
	if m.alarms > stormAlarms {
		return
	}
	planned := m.due - m.kept.count()
	m.fit, m.since = nil, m.kept.count()
	switch {
	case m.alarms == stormAlarms:
		m.expect(max(quick, warmUp))
	case m.due > 0 && m.since > m.filter.periodRows: // the alarm may be a habit that these rows will show
		m.expect(max(min(planned, quick), m.options.newcomerValues()))
	default:
		m.expectAsMany()
	}
}

// expectAsMany plans a fit to as many rows as the last had, if there is room to spread it over later ones.
func (m *Model) expectAsMany() {
	if rows := m.filter.rows + estimateLag; 2*rows <= m.options.capacity(m.kept.p) {
		m.expect(rows)
	} else {
		m.stopKeeping()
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

// Widen adds series at the end.
func (m *Model) Widen(p int) {
	old, capacity := m.kept, m.options.capacity(p)
	dropped := max(0, old.count()-capacity+1)
	m.kept = keptRows{p, old.first + int64(dropped), make([]float64, 0, capacity*p)}
	for row := range slices.Chunk(old.values[dropped*old.p:], old.p) {
		m.kept.values = append(m.kept.values, widened(row, p, math.NaN())...)
	}
	if m.due > 0 {
		m.due, m.since = min(max(m.due-dropped, m.kept.count()+1), capacity), max(0, m.since-dropped)
	}
	m.fit = nil
	if m.filter != nil {
		m.filter = m.filter.widened(p)
		m.listUntracked()
	}
}

// Forget makes series j a new one.
func (m *Model) Forget(j int) {
	for i := j; i < len(m.kept.values); i += m.kept.p {
		m.kept.values[i] = math.NaN()
	}
	if m.fit != nil {
		m.fit, m.due = nil, m.kept.count()+1
	}
	delete(m.newcomers, j)
	if place, found := slices.BinarySearch(m.untracked, j); m.filter != nil && !found {
		m.filter.drop(j)
		m.untracked = slices.Insert(m.untracked, place, j)
	}
}
