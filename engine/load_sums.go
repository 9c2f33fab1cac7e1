package engine

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/internal/pages"
	"github.com/hdcd-go/hdcd/kernels"
)

func (w *Workspace) takeSums(ctx context.Context) error {
	if w.plan.room > 0 {
		return w.sumInBlocks(ctx)
	}
	clear(w.heldSums(0))
	for i := range w.workers {
		w.workers[i].peak = 0
	}
	if err := w.run(ctx, (*Workspace).sumSeries, ceilDiv(w.p, w.sumGroup), 4*w.values(), loadShare); err != nil {
		return err
	}
	w.gapped, w.peak = false, 0
	for i := range w.workers {
		w.peak = max(w.peak, w.workers[i].peak)
	}
	if w.isClean(w.heldSums(w.n)) {
		return nil
	}
	return w.takeSumsCarefully(ctx)
}

// isClean reports whether the sums met nothing that needs care on their way to
// these totals. A NaN or an infinity stays in its sums to the end.
func (w *Workspace) isClean(totals []float64) bool {
	clean := w.peak <= maxSum
	for _, total := range totals {
		clean = clean && finite(total)
	}
	return clean
}

func (w *Workspace) sumSeries(worker, group int) {
	first := group * w.sumGroup
	count := min(w.sumGroup, w.p-first)
	centre, factor := w.centre[first:][:count], w.factor[first:][:count]
	step := max(16, 1<<14/count) // a copied block is summed while still in cache
	me := &w.workers[worker]
	for t := 0; t < w.n && w.team.ctx.Err() == nil; t += step {
		rows := min(step, w.n-t)
		sums := w.sums[t*w.p+first:]
		values, stride := w.matrix.block(sums[w.p:], w.p, t, rows, first, count)
		me.peak = max(me.peak, kernels.PrefixSums(sums, w.p, values, stride, rows, centre, factor))
	}
}

// takeSumsCarefully handles missing values, and finds the first value to refuse.
func (w *Workspace) takeSumsCarefully(ctx context.Context) error {
	if cap(w.counts) < len(w.sums) {
		w.counts = pages.Slice(len(w.sums))
	}
	w.counts, w.peak = w.counts[:len(w.sums)], 0
	clear(w.heldCounts(0))
	const step = 8 // whole cache lines, even if time runs along them
	for t := range w.n {
		if t%step == 0 {
			if err := ctx.Err(); err != nil {
				return err
			}
			w.matrix.CopyRows(w.sums[(t+1)*w.p:], t, min(step, w.n-t))
		}
		if err := w.addRowCarefully(t, w.sums[t*w.p:], w.counts[t*w.p:]); err != nil {
			return err
		}
	}
	return nil
}

// addRowCarefully extends sums and counts from their first row to their second.
// The second row of sums comes holding the values of row t.
func (w *Workspace) addRowCarefully(t int, sums, counts []float64) error {
	nextSums, nextCounts := sums[w.p:][:w.p], counts[w.p:][:w.p]
	sums, counts = sums[:w.p], counts[:w.p]
	centre, factor := w.centre[:w.p], w.factor[:w.p]
	for j, x := range nextSums {
		sum := sums[j] + float64((x-centre[j])*factor[j])
		if sum <= w.peak && -sum <= w.peak && factor[j] != 0 { // nearly always
			nextSums[j], nextCounts[j] = sum, counts[j]+1
			continue
		}
		nextSums[j], nextCounts[j] = sums[j], counts[j]
		switch {
		case math.IsInf(x, 0):
			return &DataError{Row: t, Series: j, Value: x, Err: ErrInfinite}
		case factor[j] == 0:
		case math.IsNaN(x):
			w.gapped = true
		case math.Abs(sum) <= maxSum:
			nextSums[j], nextCounts[j], w.peak = sum, counts[j]+1, math.Abs(sum)
		default:
			return w.rangeError(j)
		}
	}
	return nil
}

// rangeError blames the value of series j that lies furthest out.
func (w *Workspace) rangeError(j int) error {
	worst := &DataError{Series: j, Value: w.centre[j], Err: ErrRange}
	distance := func(x float64) float64 { return math.Abs(x/2 - w.centre[j]/2) }
	for t := range w.n {
		if x := w.matrix.At(t, j); finite(x) && distance(x) > distance(worst.Value) {
			worst.Row, worst.Value = t, x
		}
	}
	return worst
}
