// Package panel holds a copy of a matrix as whole series, in memory or in a scratch
// file as its budget allows, and lends them to workers one at a time.
package panel

import (
	"cmp"
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/memory"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/scratch"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// A Task works on series j, which is x, on one of the panel's workers.
type Task func(worker, j int, x []float64)

// A Panel does nothing once its context is done or a read or write has failed, so
// callers need check Err only before they rely on what tasks have done.
type Panel struct {
	ctx     context.Context
	source  engine.Matrix
	n, p    int
	need    store.Need
	held    bool
	values  store.Array
	pool    *parallel.Pool
	lent    [][]float64 // a buffer for each worker
	room    int64       // the bytes of series that a worker may copy at once; 0 for any
	failure failure.First
}

const leastRoom = 2 * memory.MiB

// Least returns the smallest budget for series of n rows, given what the tasks need.
func Least(n int, tasks store.Need) int64 { return withLending(n, tasks).Least() }

func withLending(n int, tasks store.Need) store.Need {
	tasks.PerThread += store.Bytes(1, n) + leastRoom
	return tasks
}

var recycled store.Recycler[store.Array]

// New returns a panel for the series of x, to be closed. It has as many workers as the
// budget of x allows beside what the tasks need, and at most threads unless that is 0.
func New(ctx context.Context, x engine.Matrix, threads int, work string, tasks store.Need) (*Panel, error) {
	const valuesPerThread = 1 << 13
	n, p := x.Dims()
	threads = parallel.Threads(threads, min(int64(p), int64(n)*int64(p)/valuesPerThread))
	m := &Panel{ctx: ctx, source: x, n: n, p: p, need: withLending(n, tasks), pool: parallel.New(threads, nil), lent: make([][]float64, threads)}
	m.held = m.fitsInMemory()
	if m.held {
		m.need.Shared += store.Bytes(n, p)
	}
	return m, cmp.Or(kernels.Err(), m.Reserve(work, 0))
}

func (m *Panel) budget() store.Budget { return store.Budget(m.source.Budget()) }

// fitsInMemory reports whether holding the series leaves half of the budget to a method.
func (m *Panel) fitsInMemory() bool {
	return m.budget().Memory == 0 || store.Bytes(m.n, m.p)+m.need.Least() <= m.budget().Memory/2
}

// Reserve keeps as many workers as the budget allows beside so many more bytes.
func (m *Panel) Reserve(work string, bytes int64) error {
	b, need := m.budget(), m.need
	if b.Memory == 0 {
		return nil
	}
	need.Shared += bytes
	m.failure.Note(b.Check(work, need.Least()))
	threads := min(int64(m.pool.Active()), b.Threads(need))
	m.pool.SetActive(int(threads))
	m.room = max(0, (b.Memory-need.Shared)/threads-need.PerThread) + leastRoom + store.Bytes(1, m.n)
	return m.Err()
}

// Workers returns how many there may be.
func (m *Panel) Workers() int { return m.pool.Workers() }

// Err returns why the panel has stopped, or nil.
func (m *Panel) Err() error { return cmp.Or(m.ctx.Err(), m.failure.Err()) }

func (m *Panel) succeeds(err error) bool {
	m.failure.Note(err)
	return err == nil
}

func (m *Panel) each(count int, do func(worker, i int)) {
	if m.Err() != nil {
		return
	}
	batch := max(1, min(16, count/(4*m.pool.Active())))
	m.succeeds(m.pool.Each(m.ctx, parallel.Tasks(count, batch), func(worker, number int) error {
		for i := number * batch; i < min((number+1)*batch, count) && m.failure.Err() == nil; i++ {
			do(worker, i)
		}
		return m.failure.Err()
	}))
}

func (m *Panel) offset(j int) int64 { return int64(j) * int64(m.n) }

// Visit runs a task that reads each of some series.
func (m *Panel) Visit(series []int, do Task) { m.lend(len(series), series, false, do) }

// Edit runs a task that changes each of some series.
func (m *Panel) Edit(series []int, do Task) { m.lend(len(series), series, true, do) }

// lend takes nil for all series.
func (m *Panel) lend(count int, series []int, edit bool, do Task) {
	m.each(count, func(worker, j int) {
		if series != nil {
			j = series[j]
		}
		if m.values.File == nil {
			do(worker, j, m.values.Held[m.offset(j):][:m.n])
			return
		}
		m.lent[worker] = store.Resized(m.lent[worker], m.n)
		x := m.lent[worker]
		if !m.succeeds(m.values.ReadValues(x, m.offset(j))) {
			return
		}
		do(worker, j, x)
		if edit {
			m.succeeds(m.values.WriteValues(x, m.offset(j)))
		}
	})
}

// DropFirstRow shortens every series by its first row.
func (m *Panel) DropFirstRow() {
	x := make([]float64, m.n-1)
	for j := 0; j < m.p && m.Err() == nil; j++ {
		if m.succeeds(m.values.ReadValues(x, m.offset(j)+1)) {
			m.succeeds(m.values.WriteValues(x, m.offset(j)-int64(j)))
		}
	}
	m.n--
}

// Matrix ends the lending. It returns the series, under what they and so many
// other bytes leave of the budget.
func (m *Panel) Matrix(kept int64) engine.Matrix {
	const manySeries, narrowest = 512, 8
	budget := engine.Budget(m.budget().Less(kept + store.Bytes(1, len(m.values.Held))))
	if m.Err() != nil {
		return m.source
	}
	if m.values.File == nil {
		return engine.TimeInColumns(m.values.Held[:m.n*m.p], m.n, m.p).Within(budget)
	}
	defer m.dropBuffers()
	x := engine.BlocksTimeInColumns(scratch.Grid{Reader: m.values.File, Width: m.n}, m.n, m.p)
	strip := int(min(ampleGroup, m.room/16/int64(m.n)))
	if m.p <= manySeries || strip < narrowest {
		return x.Within(budget)
	}
	// Methods read by rows, which would take a read for each series.
	m.each(parallel.Tasks(m.p, strip), func(worker, number int) {
		count := min(strip, m.p-number*strip)
		m.lent[worker] = store.Resized(m.lent[worker], 2*count*m.n)
		series, rows := m.lent[worker][:count*m.n], m.lent[worker][count*m.n:]
		if m.succeeds(m.values.ReadValues(series, m.offset(number*strip))) {
			kernels.Transpose(rows, count, series, m.n, count, m.n)
			m.succeeds(m.values.WriteValues(rows, m.offset(number*strip)))
		}
	})
	return engine.BlocksTimeInRows(scratch.Strips{Reader: m.values.File, Rows: m.n, Width: m.p, Strip: strip}, m.n, m.p).Within(budget)
}

func (m *Panel) dropBuffers() {
	m.budget().Discard(m.lent...)
	clear(m.lent)
}

// Close gives back the memory or the file. It may be called on nil, and twice.
func (m *Panel) Close() {
	if m != nil {
		m.values.CloseFile()
		recycled.Put(m.values, int64(cap(m.values.Held)), m.budget())
		m.values = store.Array{}
	}
}
