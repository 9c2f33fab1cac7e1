package sparselik

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// scratch holds a batch of windows: a row of deviates for each, and its sum.
type scratch struct {
	deviates, sums []float64
	informative    []int // as many as there are rows
	run            run
	rows           rows
}

func newScratch(n, p int) scratch {
	const mostCells, mostWindows = 1024, 256 // these stay in the first-level cache
	windows := max(1, min(mostWindows, n/8))
	rows := max(1, min(windows, mostCells/p))
	return scratch{deviates: make([]float64, rows*p+kernels.Lanes), sums: make([]float64, windows), informative: make([]int, rows)}
}

// bounding is the engine.Score that fills in the bounds of windows. It finds nothing.
type bounding struct{ *scanner }

func (s bounding) Best(worker int, _ engine.Interval, first, last int) (engine.Change, bool) {
	for first <= last {
		batch := s.surveyedBound(&s.scratch[worker], s.grid, first, last)
		bounds, step := s.bounds[s.grid.split(first):], s.grid.step
		for k, bound := range batch {
			bounds[k*step] = bound
		}
		first += len(batch)
	}
	return engine.Change{}, false
}

// bound returns upper bounds on the penalised scores of a batch of the windows
// from first to last. The batch starts at first.
func (s *scanner) bound(me *scratch, g grid, first, last int) []float64 {
	firstFull, lastFull := g.full()
	switch {
	case first > lastFull:
		return s.boundShortened(me, g, first, last-first+1)
	case first < firstFull:
		return s.boundShortened(me, g, first, min(last, firstFull-1)-first+1)
	}
	w, count := g.window(first), min(last, lastFull)-first+1
	if direct := s.boundDirectly(me, w, g.step, count); len(direct) > 0 {
		return direct
	}
	count = min(count, len(me.informative))
	joins := me.rows.joins(g.step)
	if joins {
		count = me.rows.together(count, g.step)
	}
	sums, informative := me.sums[:count], me.informative[:count]
	if joins {
		me.run.join(&me.rows, w, g.step, count)
		me.run.share(informative, s.model.runDeviates(me.deviates[:count*s.p], &me.run))
	} else {
		s.deviatesOfEach(me, g, first, count)
	}
	idle := s.idle
	if s.p <= parabolaSeries {
		idle = s.lift - parabolaMargin // which a window with no informative series needs too
		parabolaSums(sums, me.deviates, s.p, s.lift)
	} else {
		kernels.CurveSums(sums, me.deviates, s.p, &s.curve)
	}
	p, penalty := s.p, s.penalty(w)
	for k, informative := range informative {
		sums[k] -= float64(p-informative)*idle + penalty
	}
	return sums
}

func (s *scanner) deviatesOfEach(me *scratch, g grid, first, count int) {
	for k := range count {
		me.informative[k] = s.model.deviates(me.deviates[k*s.p:][:s.p], &me.rows, g.window(first+k), g.step)
	}
}

// boundShortened is bound for windows that each have their own shape.
func (s *scanner) boundShortened(me *scratch, g grid, first, count int) []float64 {
	sums := me.sums[:min(count, len(me.informative))]
	s.deviatesOfEach(me, g, first, len(sums))
	kernels.CurveSums(sums, me.deviates, s.p, &s.curve)
	for k := range sums {
		sums[k] -= float64(s.p-me.informative[k])*s.idle + s.penalty(g.window(first+k))
	}
	return sums
}

// boundDirectly bounds some of count windows from w on straight from the sums, or none.
// They must be normal and have no gaps, and the kernel reads a little past a row.
func (s *scanner) boundDirectly(me *scratch, w window, step, count int) []float64 {
	if _, isNormal := s.model.(*normal); !isNormal || !me.rows.plain || s.data.Gapped() || s.p <= parabolaSeries || !me.rows.spans(w, step) {
		return nil
	}
	count = me.rows.together(min(count, len(me.sums)), step)
	rows, _ := me.rows.of(w, step, count)
	beyond := len(rows[2]) - kernels.Padded(s.p) // of the first window's last row
	if beyond < 0 {
		return nil
	}
	sums := me.sums[:min(count, 1+beyond/s.p/step)]
	kernels.WindowCurveSums(sums, rows[0], s.p, step*s.p, (w.split-w.Start)*s.p, fullWeight(w), &s.curve)
	floats.AddConst(-float64(s.p-s.data.Active())*s.idle-s.penalty(w), sums)
	return sums
}
