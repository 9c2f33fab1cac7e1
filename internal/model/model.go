package model

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/memory"
	"github.com/hdcd-go/hdcd/internal/panel"
	"github.com/hdcd-go/hdcd/internal/store"
)

// Options are what the caller knows and wants.
type Options struct {
	Season  int     // rows of a cycle that every series has, or 0
	Rate    float64 // the chance of any false event
	Single  bool    // only the strongest jump is wanted
	Threads int     // 0 for GOMAXPROCS
}

// A Model is what each series does by itself, and what that leaves.
type Model struct {
	// White is what a method is to search: steps under independent noise of unit
	// variance and light tails. It has a plain step at each of the Jumps.
	White engine.Matrix
	// InUse is 1 for each series of White, or 0 for one to skip.
	InUse []float64
	// Margin multiplies a threshold on squared CUSUMs, for the dependence that is left.
	Margin float64
	// Jumps and Bursts are the events that the model found itself, in order.
	Jumps, Bursts []Event
	// Factors counts those taken out of White, and LoudRows the rows scaled down.
	Factors, LoudRows int

	opts      Options
	x         engine.Matrix
	n, p      int
	periods   []float64
	wandering bool // the series together showed that few are as steady as each looks
	panel     *panel.Panel
	*buffers
}

// buffers pass from one model to the next.
type buffers struct {
	series  []series
	lists   []int
	workers []worker
	sampled []float64
}

var recycled store.Recycler[*buffers]

// Fit models the series of x, whatever changes they hold. The model is to be closed.
func Fit(ctx context.Context, x engine.Matrix, opts Options) (*Model, error) {
	n, p := x.Dims()
	held, err := panel.New(ctx, x, opts.Threads, "estimating the noise", need(n, p))
	if err != nil {
		return nil, err
	}
	m := &Model{opts: opts, x: x, n: n, p: p, panel: held}
	m.takeBuffers()

	m.classify()
	m.findPeriods()
	if len(m.periods) > 0 {
		m.wandering = false
		m.classify()
	}
	m.separate()
	if !m.wandering && m.wandersInCommon() {
		m.wandering = true
		m.classify()
		m.separate()
	}

	m.dropBuffers()
	m.White = held.Matrix(keptPerSeries * int64(p))
	if err := held.Err(); err != nil {
		m.Close()
		return nil, err
	}
	return m, nil
}

// separate finds the events, and leaves the rest to the methods.
func (m *Model) separate() {
	m.Jumps, m.Bursts = nil, nil
	m.keepEvents(slices.Concat(m.scanRestless(), m.judgeRuns(), m.fitNoiseless(), m.eventsOf(m.ofKind(steady))))
	m.whiten()
}

// Close gives back the model's memory and scratch file. It may be called on nil, and twice.
func (m *Model) Close() {
	if m != nil && m.buffers != nil {
		m.panel.Close()
		recycled.Put(m.buffers, int64(m.n)*int64(m.p), store.Budget(m.x.Budget()))
		m.buffers = nil
	}
}

// A task works on series j, which is x and is modelled by s.
type task func(w *worker, j int, s *series, x []float64)

func (m *Model) on(do task) panel.Task {
	return func(worker, j int, x []float64) { do(&m.workers[worker], j, &m.series[j], x) }
}

func (m *Model) visit(group []int, do task) { m.panel.Visit(group, m.on(do)) }
func (m *Model) edit(group []int, do task)  { m.panel.Edit(group, m.on(do)) }

func (m *Model) count(is func(s *series) bool) (series int) {
	for j := range m.series {
		series += count(is(&m.series[j]))
	}
	return series
}

// where lists the series that pass a test. The list lasts until the model is closed.
func (m *Model) where(is func(s *series) bool) []int {
	if cap(m.lists)-len(m.lists) < m.p {
		m.lists = make([]int, 0, min(max(2*cap(m.lists), 4*m.p), 2*block*m.p))
	}
	start := len(m.lists)
	for j := range m.series {
		if is(&m.series[j]) {
			m.lists = append(m.lists, j)
		}
	}
	return slices.Clip(m.lists[start:])
}

func isSteady(s *series) bool { return s.kind == steady }

func (m *Model) ofKind(k kind) []int { return m.where(func(s *series) bool { return s.kind == k }) }

// What the model takes of a budget.
const (
	keptPerSeries = 896 // a series, its slices and what is reported of it
	workerVectors = 10  // as long as a series
)

func need(n, p int) store.Need {
	sample := store.Bytes(min(p, sampledSeries)+fewestWindows, 4*fewestWindows) + memory.MiB
	// The scan's totals and those of the steady series are not held together.
	return store.Need{Shared: keptPerSeries*int64(p) + sample + scanBytes(n, 1), PerThread: store.Bytes(workerVectors, n) + memory.MiB}
}

// LeastMemory returns the smallest budget under which Fit can start, and how much
// of a budget the model keeps.
func LeastMemory(n, p int) (least, kept int64) {
	kept = keptPerSeries * int64(p)
	return panel.Least(n, need(n, p)) + kept, kept
}

func (m *Model) takeBuffers() {
	m.buffers = recycled.Get(int64(m.n)*int64(m.p), store.Budget(m.x.Budget()))
	if m.buffers == nil {
		m.buffers = new(buffers)
	}
	clear(sized(&m.series, m.p))
	m.lists = m.lists[:0]
	m.workers = append(m.workers, make([]worker, max(0, m.panel.Workers()-len(m.workers)))...)
}

// dropBuffers gives the workers' buffers back at once, if they matter to the budget.
func (m *Model) dropBuffers() {
	if b := store.Budget(m.x.Budget()); b.Memory > 0 {
		for i := range m.workers {
			w := &m.workers[i]
			b.Discard(w.values, w.jumps, w.sums, w.spare, w.ranked, w.scratch, w.totals)
		}
		clear(m.workers)
		m.sampled = nil
	}
}
