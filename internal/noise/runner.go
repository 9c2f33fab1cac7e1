package noise

import (
	"cmp"
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/parallel"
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

// A runner shares out work whose result does not depend on who does it. Once its
// context is done or a file has failed it does nothing, so callers check that only between steps.
type runner struct {
	ctx     context.Context
	workers []scratch
	room    int64 // the bytes of series that a thread may copy at once; 0 for any
	pool    *parallel.Pool
	failure *failure.First
}

func newRunner(ctx context.Context, threads, n, p int) runner {
	const valuesPerThread = 1 << 13
	threads = parallel.Threads(threads, int64(n)*int64(p)/valuesPerThread)
	return runner{ctx: ctx, workers: make([]scratch, threads), pool: parallel.New(threads, nil), failure: new(failure.First)}
}

// err returns why the runner has stopped, or nil.
func (c runner) err() error { return cmp.Or(c.ctx.Err(), c.failure.Err()) }

// succeeds reports whether err is nil, and otherwise stops the runner.
func (c runner) succeeds(err error) bool {
	c.failure.Note(err)
	return err == nil
}

// each calls do for 0 to count−1.
func (c runner) each(count int, do func(w *scratch, i int)) {
	batch := max(1, min(16, count/(4*len(c.workers))))
	c.succeeds(c.pool.Each(c.ctx, parallel.Tasks(count, batch), func(worker, number int) error {
		for i := number * batch; i < min((number+1)*batch, count) && c.failure.Err() == nil; i++ {
			do(&c.workers[worker], i)
		}
		return c.failure.Err()
	}))
}

// eachStretch calls do for stretches that cover n rows.
func (c runner) eachStretch(n int, do func(from, to int)) {
	const rows = 1024
	c.each((n+rows-1)/rows, func(_ *scratch, i int) { do(i*rows, min(i*rows+rows, n)) })
}
