package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// classify loads the series, each in its own units, and sorts them into kinds.
func (m *Model) classify() {
	m.panel.Load(m.on(func(w *worker, _ int, s *series, x []float64) {
		var periods []float64
		if s.suspect || s.traits&(Autocorrelated|Season) != 0 {
			periods = m.periods
		}
		*s = series{memoryDoubt: 2, gain: 1}
		m.prepare(w, s, x, periods, cycleAt)
		if s.count >= engine.MinRows {
			u, rows := w.pack(x, s.count)
			w.standardise(s, u)
			rows.unpack(x, u)
		}
	}))
	m.findCopies()
	noisy := m.ofKind(steady)
	m.poolMemory()
	m.visit(noisy, func(w *worker, _ int, s *series, x []float64) {
		u, rows := w.pack(x, s.count)
		values := float64(s.count) * float64(len(noisy))
		if w.isPlainlyRestless(s, u, values) {
			s.kind = restless
		} else {
			w.examine(s, u, rows, values)
		}
	})
	m.poolMemory()

	for _, j := range noisy {
		m.series[j].measureMisfit()
	}
	m.noteCompany()
	m.wandering = m.wandering || m.stepsAreScattered()

	// Among many series some fit badly by chance. Among many that do, some fit well by chance.
	bar := math.Sqrt(square(wanderAt) + math.Log(float64(max(1, len(noisy)))))
	// Those with a long memory are of another sort, and say nothing of the rest.
	restive := m.count(func(s *series) bool {
		return !s.hasLongMemory() && (s.kind == restless || s.kind == steady && s.misfits(wanderAt, -2*bluntAt))
	})
	among := float64(restive) > max(1, restlessShare*float64(len(noisy)-m.count((*series).hasLongMemory)))
	sharp, blunt := sharpAmong+2*math.Log(float64(max(1, restive))), -math.Log(float64(max(1, len(noisy))))
	for _, j := range noisy {
		s := &m.series[j]
		if s.brief && len(s.steps) > 0 && s.traits&Coarse == 0 || m.wandering && !s.isClearlySteady() || among && s.misfits(wanderAmong, sharp) || s.misfits(bar, blunt) {
			s.kind = restless
		}
		s.suspect = s.kind == restless || len(s.steps) >= 3 || s.memory < -swingMemory || s.excess > bar || s.shortfall > wanderAt
		s.noteTraits()
	}
}

// prepare reads a series, and takes out the caller's season and those of the cycles that reach the bar.
func (m *Model) prepare(w *worker, s *series, x []float64, periods []float64, bar float64) {
	w.read(s, x)
	if s.count < engine.MinRows {
		return
	}
	if w.growsWithLevel(x) {
		s.traits |= Relative
		for t, v := range x {
			x[t] = math.Log(v)
		}
	}
	if m.opts.Season > 0 {
		w.removeCycle(x, float64(m.opts.Season), math.Inf(-1))
	}
	// A series too short for the longest cycle keeps all, since the rest would hide that one's part in it.
	s.brief = len(m.periods) > 0 && float64(span(x)) < twiceCover*twiceAtLeast*slices.Max(m.periods)
	if s.brief {
		periods = nil
	}
	for _, period := range periods {
		if w.removeCycle(x, period, bar) {
			s.periods, s.traits = append(s.periods, period), s.traits|Season
		}
	}
	if m.opts.Season > 0 || len(s.periods) > 0 {
		s.count = observed(x)
	}
}

// isClearlySteady reports whether a series has sharp steps, a memory that ends, or values that mostly tie.
func (s *series) isClearlySteady() bool {
	return len(s.steps) > 0 && s.sharpness > surelySharp*float64(len(s.steps)) || s.forgets || s.traits&Coarse != 0 || s.count < 2*block
}

func (s *series) noteTraits() {
	if s.kind == steady && square(s.memory)*float64(s.count) > square(wanderAt) {
		s.traits |= Autocorrelated
	}
	if s.kind == steady && s.traits&Coarse == 0 && s.spikes.count() > 2+s.count/200 {
		s.traits |= Spiky
	}
	if s.kind == restless && s.isBursty() {
		s.traits |= Bursty
	} else if s.kind == restless {
		s.traits |= Drift
	}
	if s.kind == restless {
		s.steps, s.levels, s.runs, s.events = nil, nil, nil, nil
	}
}

// findCopies sets aside each series that equals an earlier one but for its origin and unit.
func (m *Model) findCopies() {
	const tolerance = 1e-7
	near := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*(math.Abs(a)+1) }
	order := m.where(func(s *series) bool { return s.kind != skipped })
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(m.series[a].variance, m.series[b].variance) })
	var alike []int
	for i, j := range order {
		variance := m.series[j].variance
		if i > 0 && near(variance, m.series[order[i-1]].variance) || i+1 < len(order) && near(variance, m.series[order[i+1]].variance) {
			alike = append(alike, j)
		}
	}
	if len(alike) == 0 {
		return
	}
	// Two random projections tell the rest apart.
	keys := make([][2]float64, m.p)
	m.visit(alike, func(_ *worker, j int, _ *series, x []float64) {
		var a, b float64
		for t, v := range x {
			if hash := uint64(t+1) * 0x9e3779b97f4a7c15; v == v {
				v = v / (1 + math.Abs(v)/plainStep)
				a, b = a+float64(v*float64(int16(hash>>48))), b+float64(v*float64(int16(hash*hash>>40)))
			}
		}
		keys[j] = [2]float64{math.Abs(a), math.Abs(b)}
	})
	slices.SortFunc(alike, func(a, b int) int { return cmp.Or(cmp.Compare(keys[a][0], keys[b][0]), a-b) })
	for first, end := 0, 1; first < len(alike); first, end = end, end+1 {
		key := keys[alike[first]]
		for end < len(alike) && near(keys[alike[end]][0], key[0]) && near(keys[alike[end]][1], key[1]) {
			end++
		}
		original := slices.Min(alike[first:end])
		for _, j := range alike[first:end] {
			if s := &m.series[j]; j != original && s.count == m.series[original].count {
				s.kind, s.original, s.traits = copied, original, s.traits|Copy
			}
		}
	}
}
