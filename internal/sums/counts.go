package sums

import (
	"context"
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/internal/store"
)

// LoadCounts is Load for counts. It neither centres nor scales them, so the sums are
// their exact totals.
func (s *Sums) LoadCounts(ctx context.Context, m store.Matrix, plan store.Plan) (Scaling, error) {
	return s.load(ctx, m, plan, func() error { return s.keepCounts(ctx) })
}

// keepCounts takes the root of a series' mean as its scale, or 0 if it is constant
// or has too few observed values.
func (s *Sums) keepCounts(ctx context.Context) error {
	if err := s.findCentres(ctx); err != nil {
		return err
	}
	spare, p := s.spare(), s.p
	totals, observed, varies := spare[:p], spare[p:][:p], spare[2*p:][:p]
	if err := s.surveyCounts(ctx, totals, observed, varies, spare[3*p:]); err != nil {
		return err
	}
	for j := range p {
		s.scaling.Scales[j], s.fellBack[j], s.centre[j], s.factor[j] = math.Sqrt(totals[j]/observed[j]), false, 0, 1
		if observed[j] < robust.MinRows || varies[j] == 0 {
			s.scaling.Scales[j] = 0
		}
	}
	return nil
}

// surveyCounts refuses the first value that is not a count. For each series it
// adds up the values, their number, and their distances from a typical one.
func (s *Sums) surveyCounts(ctx context.Context, totals, observed, varies, buffer []float64) error {
	for j := range s.p {
		totals[j], observed[j], varies[j] = 0, float64(s.n), 0
	}
	step := s.rowsAtOnce(len(buffer) + s.p)
	var rows []float64
	var stride int
	for t := range s.n {
		if t%64 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if t%step == 0 {
			rows, stride = s.matrix.Block(buffer, s.p, t, min(step, s.n-t), 0, s.p)
		}
		for j, x := range rows[t%step*stride:][:s.p] {
			switch total := totals[j] + x; {
			case x >= 0 && total <= robust.MaxSum && x == float64(int64(x)):
				totals[j] = total
				varies[j] += math.Abs(x - s.centre[j])
			case math.IsNaN(x):
				observed[j]--
			default:
				return &failure.DataError{Row: t, Series: j, Value: x, Err: whyNotCounted(x)}
			}
		}
	}
	return nil
}

func whyNotCounted(x float64) error {
	switch {
	case math.IsInf(x, 0):
		return failure.ErrInfinite
	case x < 0 || x != math.Trunc(x):
		return failure.ErrCount
	}
	return fmt.Errorf("%w: counts may add up to at most 2^46", failure.ErrRange)
}
