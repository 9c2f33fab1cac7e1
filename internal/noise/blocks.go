package noise

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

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

// scratch is one thread's buffers, each at most a series long.
type scratch struct {
	observed, first, second []float64
	lent                    []float64 // series from a file
	marks                   []int
	_                       [64]byte // keeps neighbours off each other's cache lines
}

// A crew shares out work whose result does not depend on who does it. Once its
// context is done or a file has failed it does nothing, so callers check that only between steps.
type crew struct {
	ctx     context.Context
	workers []scratch
	room    int64 // the bytes of series that a thread may copy at once; 0 for any
	failure *atomic.Pointer[error]
}

// err returns why the crew has stopped, or nil.
func (c crew) err() error {
	if failure := c.failure.Load(); failure != nil && c.ctx.Err() == nil {
		return *failure
	}
	return c.ctx.Err()
}

// succeeds reports whether err is nil, and otherwise stops the crew.
func (c crew) succeeds(err error) bool {
	if err != nil {
		failure := err
		c.failure.CompareAndSwap(nil, &failure)
	}
	return err == nil
}

func newCrew(ctx context.Context, threads, n, p int) crew {
	const valuesPerThread = 1 << 13
	threads = cmp.Or(threads, runtime.GOMAXPROCS(0))
	workers := make([]scratch, max(1, min(int64(threads), int64(n)*int64(p)/valuesPerThread)))
	return crew{ctx: ctx, workers: workers, failure: new(atomic.Pointer[error])}
}

// each calls do for 0 to count−1.
func (c crew) each(count int, do func(w *scratch, i int)) {
	batch := max(1, min(16, count/(4*len(c.workers))))
	var next atomic.Int64
	work := func(w *scratch) {
		for c.err() == nil {
			first := int(next.Add(int64(batch))) - batch
			if first >= count {
				return
			}
			for i := first; i < min(first+batch, count); i++ {
				do(w, i)
			}
		}
	}
	var helpers sync.WaitGroup
	for i := 1; i < min(len(c.workers), count); i++ {
		helpers.Go(func() { work(&c.workers[i]) })
	}
	work(&c.workers[0])
	helpers.Wait()
}

// eachStretch calls do for stretches that cover n rows.
func (c crew) eachStretch(n int, do func(from, to int)) {
	const rows = 1024
	c.each((n+rows-1)/rows, func(_ *scratch, i int) { do(i*rows, min(i*rows+rows, n)) })
}

// groupSize is how many series to copy at once: whole cache lines of each row.
const groupSize = 8

// ampleGroup is the same for a matrix in blocks: a page of each row.
const ampleGroup = 512

// load copies x into m, and calls then on each series while it is in cache.
func (c crew) load(m panel, x engine.Matrix, then func(w *scratch, j int)) {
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

// sized returns *buffer with the given length and any contents.
func sized(buffer *[]float64, length int) []float64 {
	*buffer = slices.Grow((*buffer)[:0], length)[:length]
	return *buffer
}

// spaced returns the i-th of count places spread evenly over 0 to total−1.
func spaced(i, count, total int) int { return int(int64(2*i+1) * int64(total) / int64(2*count)) }

// thinned returns at most limit of the items, evenly spaced.
func thinned(items []int, limit int) []int {
	if len(items) <= limit {
		return items
	}
	kept := make([]int, limit)
	for i := range kept {
		kept[i] = items[spaced(i, limit, len(items))]
	}
	return kept
}
