package live

import (
	"math"
	"slices"
)

// A newcomer is a series that no fit has seen. It trains by itself.
type newcomer struct {
	keptRows
	observed int
}

// sparsest is how many rows a newcomer may take for each value that it should have.
const sparsest = 16

// train gives a row to the newcomers, and admits those that have had enough. A fit in
// hand must see no change of readers, so they wait for it.
func (m *Model) train(row []float64) {
	wanted := m.options.newcomerValues()
	m.untracked = slices.DeleteFunc(m.untracked, func(j int) bool {
		if math.IsNaN(row[j]) && m.newcomers[j] == nil {
			return false
		}
		c := m.newcomers[j]
		if c == nil {
			c = &newcomer{keptRows: keptRows{p: 1, first: m.rows, values: make([]float64, 0, wanted)}}
			m.newcomers[j] = c
		}
		c.values = append(c.values, row[j])
		if !math.IsNaN(row[j]) {
			c.observed++
		}
		if m.fit != nil || c.observed < wanted && c.count() < sparsest*wanted {
			return false
		}
		delete(m.newcomers, j)
		return m.admit(j, c)
	})
}

// admit fits a newcomer alone. It joins the factors, and gets its cycles, at a later fit.
func (m *Model) admit(j int, c *newcomer) bool {
	known := newFilter(1)
	known.periods, known.periodRows = m.filter.periods, math.MaxInt32
	options := m.options
	options.Train, options.Patience = min(options.Train, c.observed), int(min(options.horizon(m.kept.p), math.MaxInt32))
	alone := newFit(&c.keptRows, known, order{rows: c.count(), urgent: true}, options)
	alone.advance(math.Inf(1), c.count())
	if !alone.tracked(0) {
		return false
	}
	m.filter.admit(j, alone.filter)
	if len(alone.readers) > 0 {
		m.reread = append(m.reread, j)
	}
	m.joined = true
	return true
}
