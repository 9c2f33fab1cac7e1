package noise

import (
	"github.com/hdcd-go/hdcd/engine"
	files "github.com/hdcd-go/hdcd/internal/scratch"
	"github.com/hdcd-go/hdcd/kernels"
)

// A diskPanel is a panel's series in a scratch file.
type diskPanel struct {
	file *files.File
	// lent has the series that threads are working on. It is what panel.series
	// returns, so that needs eachSeries or editSeries around it.
	lent [][]float64
}

// newDiskPanel makes a file for the caller to close.
func newDiskPanel(n, series int, dir string) (panel, error) {
	file, err := files.Create(dir, int64(n)*int64(series))
	if err != nil {
		return panel{}, err
	}
	return panel{n: n, disk: &diskPanel{file, make([][]float64, series)}}, nil
}

func (m panel) closeFile() {
	if m.disk != nil {
		m.disk.file.Close()
	}
}

func (m panel) diskMatrix() engine.Matrix {
	return engine.BlocksTimeInColumns(files.Grid{Reader: m.disk.file, Width: m.n}, m.n, m.width())
}

// byRows returns a finished panel as a matrix. Methods read it by rows, which
// would take a read for each series, so many series are first turned into strips.
func (c runner) byRows(m panel) engine.Matrix {
	const manySeries, narrowest = 512, 8
	p, strip := m.width(), int(min(ampleGroup, c.room/16/int64(m.n)))
	if m.disk == nil || p <= manySeries || strip < narrowest {
		return m.matrix()
	}
	c.eachGroup(m.matrix(), strip, func(w *scratch, first int, series []float64) {
		count, rows := len(series)/m.n, sized(&w.first, len(series))
		kernels.Transpose(rows, count, series, m.n, count, m.n)
		c.succeeds(m.disk.file.WriteValues(rows, m.offset(first, 0)))
	})
	return engine.BlocksTimeInRows(files.Strips{Reader: m.disk.file, Rows: m.n, Width: p, Strip: strip}, m.n, p)
}

func (m panel) offset(j, t int) int64 { return int64(j)*int64(m.n) + int64(t) }

// eachSeries calls do for 0 to len(series)−1, with s.series(series[i]) to read.
func (s *stage) eachSeries(series []int, do func(w *scratch, i int)) {
	s.lend(s.panel, series, false, do)
}

// editSeries is eachSeries for a do that changes the series.
func (s *stage) editSeries(series []int, do func(w *scratch, i int)) {
	s.lend(s.panel, series, true, do)
}

func (c runner) lend(m panel, series []int, edit bool, do func(w *scratch, i int)) {
	if m.disk == nil {
		c.each(len(series), do)
		return
	}
	c.each(len(series), func(w *scratch, i int) {
		j, x := series[i], sized(&w.lent, m.n)
		if !c.succeeds(m.disk.file.ReadValues(x, m.offset(j, 0))) {
			return
		}
		m.disk.lent[j] = x
		do(w, i)
		m.disk.lent[j] = nil
		if edit {
			c.succeeds(m.disk.file.WriteValues(x, m.offset(j, 0)))
		}
	})
}

// stretch returns the rows from to to−1 of series j, to read. It may use buffer.
func (s *stage) stretch(buffer *[]float64, j, from, to int) []float64 {
	if s.disk == nil {
		return s.series(j)[from:to]
	}
	if !s.succeeds(s.disk.file.ReadValues(sized(buffer, to-from), s.offset(j, from))) {
		clear(*buffer)
	}
	return *buffer
}
