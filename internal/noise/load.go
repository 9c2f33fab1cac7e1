package noise

import (
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/store"
)

// groupSize is how many series to copy at once: whole cache lines of each row.
const groupSize = 8

// ampleGroup is the same for a matrix in blocks: a page of each row.
const ampleGroup = 512

// load copies x into m, and calls then on each series while it is in cache.
func (c runner) load(m panel, x engine.Matrix, then func(w *scratch, j int)) {
	if m.disk != nil {
		c.loadOnDisk(m, x, then)
		return
	}
	p, size := m.width(), groupSize
	if x.InBlocks() {
		size = ampleGroup
	}
	size = max(1, min(size, p/len(c.workers)))
	c.each((p+size-1)/size, func(w *scratch, group int) {
		first := group * size
		count := min(size, p-first)
		x.CopySeries(m.values[first*m.n:][:count*m.n], first, count)
		for j := first; j < first+count && c.succeeds(x.Err()); j++ {
			then(w, j)
		}
	})
}

// loadOnDisk is load for a panel on disk.
func (c runner) loadOnDisk(m panel, x engine.Matrix, then func(w *scratch, j int)) {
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

// visit calls do with a copy of each series of x.
func (c runner) visit(x engine.Matrix, do func(j int, series []float64)) error {
	n, p := x.Dims()
	if group := c.groupFor(x); group > 0 {
		c.eachGroup(x, group, func(_ *scratch, first int, series []float64) {
			for i := range len(series) / n {
				do(first+i, series[i*n:][:n])
			}
		})
		return c.err()
	}
	m, err := newDiskPanel(n, p, x.Budget().ScratchDir)
	if err != nil {
		return err
	}
	defer m.closeFile()
	c.transpose(m, x)
	c.lend(m, everySeries(p), false, func(_ *scratch, j int) { do(j, m.series(j)) })
	return c.err()
}

// groupFor returns how many series of x to copy at once, or 0 if so few would fit
// that each few would cost a pass over the whole of x.
func (c runner) groupFor(x engine.Matrix) int {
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
func (c runner) eachGroup(x engine.Matrix, group int, do func(w *scratch, first int, series []float64)) {
	n, p := x.Dims()
	c.each((p+group-1)/group, func(w *scratch, g int) {
		block := sized(&w.lent, min(group, p-g*group)*n)
		if x.CopySeries(block, g*group, len(block)/n); c.succeeds(x.Err()) {
			do(w, g*group, block)
		}
	})
}

// transpose copies x into a panel on disk, in one pass over its rows.
func (c runner) transpose(m panel, x engine.Matrix) {
	const ampleValues = 1 << 21
	rooms := make([][]float64, len(c.workers))
	for i := range rooms {
		rooms[i] = make([]float64, min(ampleValues, c.room/8))
	}
	c.succeeds(store.Transpose(c.ctx, c.pool, store.Array{File: m.disk.file}, store.Matrix(x), rooms, 0))
	store.Budget(x.Budget()).Discard(rooms...)
}
