package model

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/internal/panel"
	"github.com/hdcd-go/hdcd/internal/store"
)

// Reopen gives back White, and returns an empty panel for the series, to be closed.
// Its tasks may call Reread, and need so much beside.
func (m *Model) Reopen(ctx context.Context, work string, tasks store.Need) (*panel.Panel, error) {
	m.panel.Close()
	tasks.Shared += keptPerSeries * int64(m.p)
	tasks.PerThread += need(m.n, m.p).PerThread
	series, err := panel.New(ctx, m.x, m.opts.Threads, work, tasks)
	if err != nil {
		return nil, err
	}
	m.workers = append(m.workers, make([]worker, max(0, series.Workers()-len(m.workers)))...)
	return series, nil
}

// Reread turns the recorded values of series j into those that were modelled: a counter's
// rate, without cycles, and measured from the series' origin in its unit. It reports false,
// and leaves only gaps, for a series that has no noise to measure anything by.
func (m *Model) Reread(worker, j int, x []float64) bool {
	return m.reread(worker, j, x, m.series[j].periods)
}

// RereadWithCycles is Reread, but leaves in the cycles that the model found.
func (m *Model) RereadWithCycles(worker, j int, x []float64) bool { return m.reread(worker, j, x, nil) }

func (m *Model) reread(worker, j int, x []float64, periods []float64) bool {
	s, w := &m.series[j], &m.workers[worker]
	if fit := m.fitOf(j); fit.kind == skipped || fit.kind == noiseless || fit.traits&Flag != 0 {
		for t := range x {
			x[t] = math.NaN()
		}
		return false
	}
	var again series
	m.prepare(w, &again, x, periods, math.Inf(-1))
	u, rows := w.pack(x, again.count)
	toUnits(u, s.origin, s.unit)
	rows.unpack(x, u)
	return true
}

// Unit is what a small move of 1 from a level that Reread gave is in the data's units.
func (m *Model) Unit(j int, level float64) float64 {
	s := &m.series[j]
	if s.traits&Relative != 0 {
		return min(s.unit*s.restore(level), math.MaxFloat64)
	}
	return min(s.unit*s.shrunk, math.MaxFloat64)
}

// Idle gives back the buffers that Reread took, if they matter to the budget.
func (m *Model) Idle() { m.dropBuffers() }

// Sloping returns up to so many of the series that trend, drift or step again and again.
func (m *Model) Sloping(most int) []int {
	return thinned(m.where(func(s *series) bool { return s.traits&(Trend|Drift) != 0 || s.kind == steady && len(s.steps) > 1 }), most)
}

// RemoveLongCycles takes out of a feature of series j those cycles of the series that repeat too
// seldom to be found again in the feature.
func (m *Model) RemoveLongCycles(worker, j int, x []float64) {
	for _, period := range m.series[j].periods {
		if float64(len(x)) < manyCycles*period {
			m.workers[worker].removeCycle(x, period, math.Inf(-1))
		}
	}
}
