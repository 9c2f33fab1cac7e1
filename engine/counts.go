package engine

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// ErrCount is a negative or fractional value where counts were expected.
var ErrCount = errors.New("not a count: Poisson data must be whole numbers from 0")

// LoadCounts is Load for counts. It neither centres nor scales them, so Sums
// holds their exact totals. A series' scale is the root of its mean, and one
// that is constant or has too few observed values is skipped.
func (w *Workspace) LoadCounts(ctx context.Context, m Matrix) (Scaling, error) {
	if err := w.prepare(m); err != nil {
		return Scaling{}, err
	}
	return w.finishLoad(w.loadCounts(ctx))
}

func (w *Workspace) loadCounts(ctx context.Context) error {
	if err := w.findCentres(ctx); err != nil {
		return err
	}
	spare := w.sums // not yet in use
	if w.plan.room > 0 {
		spare = w.workers[0].room
	}
	totals, observed, varies := spare[:w.p], spare[w.p:][:w.p], spare[2*w.p:][:w.p]
	if err := w.surveyCounts(ctx, totals, observed, varies, spare[3*w.p:]); err != nil {
		return err
	}
	s := &w.scaling
	s.Skipped, s.Fallback = s.Skipped[:0], s.Fallback[:0]
	for j := range w.p {
		s.Scales[j], w.centre[j], w.factor[j] = math.Sqrt(totals[j]/observed[j]), 0, 1
		if observed[j] < MinRows || varies[j] == 0 {
			s.Scales[j], w.factor[j], s.Skipped = 0, 0, append(s.Skipped, j)
		}
	}
	w.active = w.p - len(s.Skipped)
	return w.takeSums(ctx)
}

// surveyCounts refuses the first value that is not a count. For each series it
// adds up the values, their number, and their distances from a typical one.
func (w *Workspace) surveyCounts(ctx context.Context, totals, observed, varies, buffer []float64) error {
	for j := range w.p {
		totals[j], observed[j], varies[j] = 0, float64(w.n), 0
	}
	step := w.rowsAtOnce(len(buffer) + w.p)
	var rows []float64
	var stride int
	for t := range w.n {
		if t%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if t%step == 0 {
			rows, stride = w.matrix.block(buffer, w.p, t, min(step, w.n-t), 0, w.p)
		}
		for j, x := range rows[t%step*stride:][:w.p] {
			switch total := totals[j] + x; {
			case x >= 0 && total <= maxSum && x == float64(int64(x)):
				totals[j] = total
				varies[j] += math.Abs(x - w.centre[j])
			case math.IsNaN(x):
				observed[j]--
			default:
				return &DataError{Row: t, Series: j, Value: x, Err: whyNotCounted(x)}
			}
		}
	}
	return nil
}

func whyNotCounted(x float64) error {
	switch {
	case math.IsInf(x, 0):
		return ErrInfinite
	case x < 0 || x != math.Trunc(x):
		return ErrCount
	}
	return fmt.Errorf("%w: counts may add up to at most 2^46", ErrRange)
}
