package noise

import (
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/pages"
)

// A panel holds whole series of n values, one after another.
type panel struct {
	n      int
	values []float64
	disk   *diskPanel // has them instead, if they do not fit the budget
}

// newPanel makes every intermediate that grows with both rows and series.
func newPanel(n, series int) panel { return panel{n: n, values: pages.Slice(n * series)} }

// series returns series j. If the panel may be on disk, call it only for the
// series that load, eachSeries or editSeries is visiting.
func (m panel) series(j int) []float64 {
	if m.disk != nil {
		return m.disk.lent[j]
	}
	return m.values[j*m.n:][:m.n]
}

func (m panel) width() int {
	if m.disk != nil {
		return len(m.disk.lent)
	}
	return len(m.values) / m.n
}

func (m panel) matrix() engine.Matrix {
	if m.disk != nil {
		return m.diskMatrix()
	}
	return engine.TimeInColumns(m.values, m.n, m.width())
}
