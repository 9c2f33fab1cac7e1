package noise

import (
	"cmp"
	"context"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
)

// scratch is one thread's buffers, each at most a series long.
type scratch struct {
	observed, first, second []float64
	lent                    []float64 // series from a file
	periodogram             *periodogram
	marks                   []int
	_                       [64]byte // keeps neighbours off each other's cache lines
}

// sized returns *buffer with the given length and any contents.
func sized(buffer *[]float64, length int) []float64 {
	*buffer = slices.Grow((*buffer)[:0], length)[:length]
	return *buffer
}

// A crew shares out work whose result does not depend on who does it. Once its
// context is done or a file has failed it does nothing, so callers check that only between steps.
type crew struct {
	ctx     context.Context
	workers []scratch
	room    int64 // the bytes of series that a thread may copy at once; 0 for any
	failure *atomic.Pointer[error]
}

func newCrew(ctx context.Context, threads, n, p int) crew {
	const valuesPerThread = 1 << 13
	threads = cmp.Or(threads, runtime.GOMAXPROCS(0))
	workers := make([]scratch, max(1, min(int64(threads), int64(n)*int64(p)/valuesPerThread)))
	return crew{ctx: ctx, workers: workers, failure: new(atomic.Pointer[error])}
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
