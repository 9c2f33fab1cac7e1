package model

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/internal/simd/along"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// A step is one that the methods are to see in a series.
type step struct {
	row  int
	size float64
}

// whiten leaves in the panel what the methods are to see.
func (m *Model) whiten() {
	group := m.ofKind(steady)
	m.edit(group, func(w *worker, _ int, s *series, x []float64) {
		u, rows := w.pack(x, s.count)
		w.toInnovations(s, u, rows)
		rows.unpack(x, u)
	})
	factors, redundancy := m.findFactors(group)
	factorLevels := m.decorrelate(group, factors)
	m.Factors, m.Margin = factors, math.Pow(redundancy, redundancyPower)
	loud := m.loudRows(group)
	m.LoudRows = len(loud)

	for _, e := range m.Jumps {
		s := &m.series[e.Series]
		s.shown = append(s.shown, step{e.Start, plainStep})
		slices.SortStableFunc(s.shown, func(a, b step) int { return a.row - b.row })
	}
	m.InUse = make([]float64, m.p)
	m.edit(m.where(func(*series) bool { return true }), func(_ *worker, j int, s *series, x []float64) {
		if s.kind == steady || len(s.shown) > 0 {
			m.InUse[j] = 1
		}
		if s.kind != steady {
			clear(x)
		}
		for _, l := range loud {
			x[l.row] *= l.size
		}
		addSteps(x, s.shown, s.gain)
		for k, slope := range s.slopes {
			kernels.AddScaled(x, s.loadings[k]-float64(slope*s.gain), factorLevels[k])
		}
	})
}

// toInnovations replaces a steady series by the clipped innovations of its residuals, with
// unit variance. It lists the steps that the series then has.
func (w *worker) toInnovations(s *series, u []float64, rows places) {
	p := pilot{worker: w, u: u, limit: s.limit}
	if s.isLoud {
		p.loud = w.loudness(u, 0)
	}
	memory, spread, limit := max(0, s.memory), s.scale, s.limit
	if memory > 0 {
		p.limit *= 2 // a shock is an innovation, and is clipped as one
		limit *= math.Sqrt(1 - square(memory))
	}
	p.allResiduals(u, s)
	if memory > 0 {
		kernels.AddScaled(u[1:], -memory, append(sized(&w.spare, len(u))[:0], u[:len(u)-1]...))
		u[0] *= math.Sqrt(1 - square(memory))
		sum, squares := along.Clip(u, u, 0, 1, limit)
		spread = math.Sqrt(max(squares-sum*sum/float64(len(u)), tiny) / float64(max(1, len(u)-len(s.levels))))
	}
	for _, r := range s.reported { // or a method would find them again, and less exactly
		clear(u[rows.place(r[0]):min(len(u), rows.place(r[1]))])
	}
	if s.traits&Coarse == 0 && len(u) < block*block { // the limit is less sure than the spread
		limit = 0
	}
	spread *= math.Sqrt(s.inflation)
	along.Clip(u, u, 0, 1/max(spread, limit/sparseFloor), farthest)
	for k, at := range s.steps {
		start, _ := bounds(s.steps, k, len(u))
		_, end := bounds(s.steps, k+1, len(u))
		size := (s.levels[k+1] - s.levels[k]) * (1 - memory) / (spread * p.loudOver(start, at, end))
		if len(s.steps) >= 3 && s.company <= 0 { // a search would cut a faint staircase between its steps
			size *= staircaseGain
		}
		s.shown = append(s.shown, step{rows.row(at), clip(size, plainStep)})
	}
}

// addSteps adds steps, times a weight, to a whole series.
func addSteps(x []float64, steps []step, weight float64) {
	level := 0.0
	for k, s := range steps {
		end := len(x)
		if k+1 < len(steps) {
			end = steps[k+1].row
		}
		level += float64(weight * s.size)
		floats.AddConst(level, x[s.row:end])
	}
}

// total returns the sum over a group of what add adds for each series, which must be [exact].
func (m *Model) total(group []int, length int, add func(w *worker, sums []float64, s *series, x []float64)) []float64 {
	for i := range m.workers {
		m.workers[i].totals = m.workers[i].totals[:0]
	}
	m.visit(group, func(w *worker, _ int, s *series, x []float64) {
		if len(w.totals) == 0 {
			clear(sized(&w.totals, length))
		}
		add(w, w.totals, s, x)
	})
	sums := make([]float64, length)
	for i := range m.workers {
		if totals := m.workers[i].totals; len(totals) > 0 {
			floats.Add(sums, totals)
		}
	}
	return sums
}

// decorrelate regresses the factors out of the steady series, and puts each back with the
// variance of one series, so that a change along it can still be found. It returns
// what the series' steps add to each factor.
func (m *Model) decorrelate(group []int, factors int) (levels [][]float64) {
	if factors == 0 || m.panel.Reserve(fmt.Sprintf("removing %d common factors", factors), store.Bytes(2*(factors-1), m.n)) != nil {
		return nil
	}
	var scores [][]float64
	for k := range factors {
		score, level := m.factorScore(group, k)
		for earlier := range k {
			overlap := MeanProduct(score, scores[earlier])
			kernels.AddScaled(score, -overlap, scores[earlier])
			kernels.AddScaled(level, -overlap, levels[earlier])
		}
		weight := 1 / math.Sqrt(max(MeanProduct(score, score), tiny))
		floats.Scale(weight, score)
		floats.Scale(weight, level)
		scores, levels = append(scores, score), append(levels, level)
	}
	// A factor and the rest may differ in memory, and then the filter suited neither.
	weights := make([]float64, factors)
	for k, score := range scores {
		weights[k] = 1 / math.Sqrt(longRun(MeanProduct(score[1:], score)))
	}
	m.edit(group, func(_ *worker, _ int, s *series, x []float64) {
		before, free := MeanProduct(x, x), 1.0
		s.slopes = make([]float64, factors)
		for k, score := range scores {
			s.slopes[k] = MeanProduct(x, score)
			kernels.AddScaled(x, -s.slopes[k], score)
			free -= square(s.loadings[k])
		}
		after := max(MeanProduct(x, x), tiny)
		memory := MeanProduct(x[1:], x)/after - 1/math.Sqrt(float64(s.count))
		s.ownMemory = memory
		s.gain = 1 / math.Sqrt(max(after/max(before*free, tiny), leastOwnShare)*longRun(memory))
		floats.Scale(s.gain, x)
		for k, score := range scores {
			s.loadings[k] *= weights[k]
			kernels.AddScaled(x, s.loadings[k], score)
		}
	})
	return levels
}

// factorScore sums the series' residuals, and their steps, by their loadings on factor k.
func (m *Model) factorScore(group []int, k int) (score, level []float64) {
	sums := m.total(group, 2*m.n, func(_ *worker, sums []float64, s *series, x []float64) {
		score, lost, loading := sums[:len(x)], sums[len(x):], s.loadings[k]
		if s.count == len(x) {
			addExactly(score, loading, x)
			return
		}
		for t, v := range x {
			if v == v {
				score[t] += exact(float64(loading * v))
			} else {
				lost[t] += exact(square(loading))
			}
		}
	})
	score, level = sums[:m.n], sums[m.n:]
	for t, lost := range level {
		score[t], level[t] = score[t]/max(1-lost, leastOwnShare), 0
	}
	for _, j := range group {
		for _, step := range m.series[j].shown {
			level[step.row] += float64(m.series[j].loadings[k] * step.size)
		}
	}
	return score, floats.CumSum(level, level)
}

// MeanProduct is the mean of a[t]·b[t] over the rows of a in which both have a value.
func MeanProduct(a, b []float64) float64 {
	if sum := floats.Dot(a, b[:len(a)]); sum == sum {
		return sum / float64(len(a))
	}
	sum, values := 0.0, 0
	for t, v := range a {
		if product := float64(v * b[t]); product == product {
			sum, values = sum+product, values+1
		}
	}
	return sum / float64(max(1, values))
}

// loudRows returns weights for the rows that are loud in many series at once, alone or
// in a stretch. Clipping each series cannot stop those from adding up to a dense change.
func (m *Model) loudRows(group []int) (loud []step) {
	const around = 5
	if len(group) < 4 || m.n < block {
		return nil
	}
	energy := m.total(thinned(group, sampledSeries), m.n, func(_ *worker, sums []float64, s *series, x []float64) {
		if s.count == len(x) {
			along.AddProducts(sums, x, x)
			return
		}
		for t, v := range x {
			if v != v {
				v = 1 // a missing value counts as a typical one
			}
			sums[t] += exact(square(v))
		}
	})
	members := float64(min(len(group), sampledSeries))
	floats.Scale(1/members, energy)
	spread := math.Sqrt(2 / members)
	lone, lasting := 1+outlierAt*spread+2*square(spread), 1+loudAt*spread
	above := along.Outside(energy[:around], 0, lasting) // in the window around t
	for t, e := range energy {
		above += count(t+around < m.n && energy[t+around] > lasting) - count(t > around && energy[t-around-1] > lasting)
		near, variance := energy[max(0, t-around):min(m.n, t+around+1)], 1.0
		if 2*above > len(near) {
			variance = m.workers[0].median(near)
		}
		if e > lone*variance {
			variance = e
		}
		if variance > 1 {
			loud = append(loud, step{t, 1 / math.Sqrt(variance)})
		}
	}
	return loud
}
