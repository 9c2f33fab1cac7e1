package model

import "math"

// fitNoiseless finds the steps of the series that are a few flat runs, and returns any
// that moved in the last row. A run that lone ticks could make, as often as they occur in that
// series or in all coarse ones, is no step. Where flags are common, one that returns is none.
func (m *Model) fitNoiseless() []Event {
	var ticks, values float64
	for _, j := range m.where(func(s *series) bool { return s.traits&Coarse != 0 }) {
		ticks, values = ticks+float64(m.series[j].loneTicks), values+float64(m.series[j].count)
	}
	group := m.ofKind(noiseless)
	flags := m.count(func(s *series) bool { return s.traits&Flag != 0 })
	m.visit(group, func(w *worker, j int, s *series, x []float64) {
		u, rows := w.pack(x, s.count)
		tickRate := max(ticks/values, float64(s.loneTicks)/float64(len(u)))
		var levels []float64
		for start, end := 0, 1; start < len(u); start, end = end, end+1 {
			for end < len(u) && u[end] == u[start] {
				end++
			}
			open, chance := rows.row(end) == m.n && len(levels) > 0, values*math.Pow(tickRate, float64(end-start))/ownShare
			if open {
				chance /= float64(len(u))
			}
			switch unlikely := chance < m.opts.Rate || 3*(end-start) >= len(u)+3*block; {
			case !unlikely || len(levels) > 0 && u[start] == levels[len(levels)-1]:
			case end-start > 1:
				if len(levels) > 0 {
					s.shown = append(s.shown, step{rows.row(start), math.Copysign(plainStep, u[start]-levels[len(levels)-1])})
				}
				levels = append(levels, u[start])
			case open:
				s.events = append(s.events, Event{Start: rows.row(start), End: m.n, Series: j, Chance: chance})
			}
		}
		if returns := len(levels) > 2 && levels[2] == levels[0]; returns && 2*flags >= len(group) || s.unit == 1 && flags >= max(2, len(group)/(block*block)) {
			s.shown, s.traits = nil, s.traits|Flag
		}
	})
	return m.eventsOf(group)
}
