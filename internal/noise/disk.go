package noise

import (
	"context"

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

// newDiskPanel makes a file that lasts until the crew's context is done.
func (c crew) newDiskPanel(n, series int, dir string) (panel, error) {
	file, err := files.Create(dir, int64(n)*int64(series))
	if err != nil {
		return panel{}, err
	}
	context.AfterFunc(c.ctx, func() { file.Close() })
	return panel{n: n, disk: &diskPanel{file, make([][]float64, series)}}, nil
}

func (m panel) diskMatrix() engine.Matrix {
	return engine.BlocksTimeInColumns(files.Grid{Reader: m.disk.file, Width: m.n}, m.n, m.width())
}

// byRows returns a finished panel as a matrix. Methods read it by rows, which
// would take a read for each series, so many series are first turned into strips.
func (c crew) byRows(m panel) engine.Matrix {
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

func (c crew) lend(m panel, series []int, edit bool, do func(w *scratch, i int)) {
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
		if m.disk.lent[j] = nil; edit {
			c.succeeds(m.disk.file.WriteValues(x, m.offset(j, 0)))
		}
	})
}

func everySeries(p int) []int {
	series := make([]int, p)
	for j := range series {
		series[j] = j
	}
	return series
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

// groupFor returns how many series of x to copy at once, or 0 if so few would fit
// that each few would cost a pass over the whole of x.
func (c crew) groupFor(x engine.Matrix) int {
	const longRun = 64
	n, p := x.Dims()
	group := ampleGroup
	if c.room > 0 {
		group = int(min(ampleGroup, c.room/8/int64(n)))
	}
	if !x.InBlocks() {
		return max(1, min(group, groupSize, 1<<20/n))
	}
	if group < longRun && 3*group < p {
		return 0
	}
	return min(group, (p+len(c.workers)-1)/len(c.workers))
}

// eachGroup copies x a group of series at a time, for do to use as it likes.
func (c crew) eachGroup(x engine.Matrix, group int, do func(w *scratch, first int, series []float64)) {
	n, p := x.Dims()
	c.each((p+group-1)/group, func(w *scratch, g int) {
		block := sized(&w.lent, min(group, p-g*group)*n)
		if x.CopySeries(block, g*group, len(block)/n); c.succeeds(x.Err()) {
			do(w, g*group, block)
		}
	})
}

// loadOnDisk is load for a panel on disk.
func (c crew) loadOnDisk(m panel, x engine.Matrix, then func(w *scratch, j int)) {
	group := c.groupFor(x)
	if group == 0 {
		c.transpose(m, x)
		c.lend(m, everySeries(m.width()), true, then)
		return
	}
	c.eachGroup(x, group, func(w *scratch, first int, series []float64) {
		for i := range len(series) / m.n {
			m.disk.lent[first+i] = series[i*m.n:][:m.n]
			then(w, first+i)
			m.disk.lent[first+i] = nil
		}
		c.succeeds(m.disk.file.WriteValues(series, m.offset(first, 0)))
	})
}

// transpose copies x into a panel on disk, in one pass over its rows.
func (c crew) transpose(m panel, x engine.Matrix) {
	const ampleValues = 1 << 21
	p := m.width()
	step := max(1, int(min(ampleValues, c.room/16))/p)
	c.each((m.n+step-1)/step, func(w *scratch, band int) {
		count := min(step, m.n-band*step)
		rows, series := sized(&w.first, count*p), sized(&w.second, count*p)
		x.CopyRows(rows, band*step, count)
		kernels.Transpose(series, count, rows, p, count, p)
		for j := 0; j < p && c.succeeds(x.Err()); j++ {
			c.succeeds(m.disk.file.WriteValues(series[j*count:][:count], m.offset(j, band*step)))
		}
	})
	clear(c.workers)
}

// visit calls do with a copy of each series of x.
func (c crew) visit(x engine.Matrix, do func(j int, series []float64)) error {
	n, p := x.Dims()
	if group := c.groupFor(x); group > 0 {
		c.eachGroup(x, group, func(_ *scratch, first int, series []float64) {
			for i := range len(series) / n {
				do(first+i, series[i*n:][:n])
			}
		})
		return c.err()
	}
	m, err := c.newDiskPanel(n, p, x.Budget().ScratchDir)
	if err != nil {
		return err
	}
	defer m.disk.file.Close()
	c.transpose(m, x)
	c.lend(m, everySeries(p), false, func(_ *scratch, j int) { do(j, m.series(j)) })
	return c.err()
}
