package sums

import (
	"context"
	"errors"
	"slices"
	"sync"

	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/kernels"
)

// The sums are first taken on the hope that no value is missing, infinite or wild:
// by groups of series in memory, and otherwise by bands of rows. Every way does
// the same arithmetic in the same order, and so gives the same bits.

var errUnclean = errors.New("the sums need care")

func (s *Sums) takeSums(ctx context.Context) (err error) {
	s.gapped, s.peak = false, 0
	if len(s.rooms) > 0 {
		err = s.sumByBands(ctx)
	} else {
		err = s.sumByGroups(ctx, false)
		if err == errUnclean {
			err = s.sumAroundGaps(ctx)
		}
	}
	if err == errUnclean {
		err = s.sumCarefully(ctx)
	}
	if err == nil && s.plan.Spills {
		s.spill = s.openSpill()
	}
	return err
}

// checkTotals returns errUnclean if the sums met anything that needs care on their
// way to these totals. A NaN or an infinity stays in its sums to the end.
func (s *Sums) checkTotals(totals []float64) error {
	if s.peak > robust.MaxSum || !allFinite(totals) {
		return errUnclean
	}
	return nil
}

func allFinite(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return !robust.Finite(x) })
}

// sumAroundGaps hopes that missing values are all that was wrong.
func (s *Sums) sumAroundGaps(ctx context.Context) error {
	if err := s.makeRows(&s.counts); err != nil {
		return err
	}
	clear(s.held(&s.counts, 0))
	if err := s.sumByGroups(ctx, true); err != nil {
		return err
	}
	for j, count := range s.held(&s.counts, s.n) {
		s.gapped = s.gapped || s.factor[j] != 0 && count < float64(s.n)
	}
	return nil
}

func (s *Sums) sumByGroups(ctx context.Context, counting bool) error {
	s.counting, s.peak = counting, 0
	s.unclean.Store(false)
	clear(s.held(&s.sums, 0))
	for i := range s.workers {
		s.workers[i].peak = 0
	}
	step := parallel.Step{Do: s.sumTask, Count: parallel.Tasks(s.p, s.sumGroup), Cells: 4 * s.Values(), Goal: LoadShare}
	if err := s.pool.Run(ctx, step); err != nil {
		return err
	}
	if s.unclean.Load() {
		return errUnclean
	}
	for i := range s.workers {
		s.peak = max(s.peak, s.workers[i].peak)
	}
	return s.checkTotals(s.held(&s.sums, s.n))
}

func (s *Sums) sumSeries(worker, group int) error {
	first := group * s.sumGroup
	count := min(s.sumGroup, s.p-first)
	centre, factor := s.centre[first:][:count], s.factor[first:][:count]
	step := max(16, 1<<14/count) // a copied block is summed while still in cache
	me := &s.workers[worker]
	var counts []float64
	for t, nextCheck := 0, 0; t < s.n && !s.pool.Stopped() && !s.unclean.Load(); t += step {
		rows, sums := min(step, s.n-t), s.sums.Held[t*s.p+first:]
		values, stride := s.matrix.Block(sums[s.p:], s.p, t, rows, first, count)
		if s.counting {
			counts = s.counts.Held[t*s.p+first:]
		}
		me.peak = max(me.peak, simd.PrefixSums(sums, counts, s.p, values, stride, rows, centre, factor))
		if t >= nextCheck { // ever more rarely, since most data is clean
			nextCheck = 2*t + step
			if !allFinite(sums[rows*s.p:][:count]) {
				s.unclean.Store(true)
			}
		}
	}
	return nil
}

// sumByBands has the workers read and write at the same time, and take turns only
// to carry the totals forward.
func (s *Sums) sumByBands(ctx context.Context) error {
	p, step := s.p, s.rowsAtOnce(s.plan.Room)
	totals := make([]float64, p)
	if err := s.sums.WriteValues(totals, 0); err != nil {
		return err
	}
	turn, changed := 0, sync.NewCond(new(sync.Mutex))
	band := func(worker, number int) error {
		t := number * step
		rows := min(step, s.n-t)
		sums := s.rooms[worker][:(rows+1)*p]
		values, stride := s.matrix.Block(sums[p:], p, t, rows, 0, p)

		changed.L.Lock()
		for turn != number {
			changed.Wait()
		}
		copy(sums, totals)
		s.peak = max(s.peak, kernels.PrefixSums(sums, p, values, stride, rows, s.centre, s.factor))
		copy(totals, sums[rows*p:])
		err := s.checkTotals(totals)
		turn++
		changed.L.Unlock()
		changed.Broadcast()

		if err == nil {
			err = s.matrix.Err()
		}
		if err != nil {
			return err
		}
		return s.sums.WriteValues(sums[p:], int64(t+1)*int64(p))
	}
	return s.pool.Run(ctx, parallel.Step{Do: band, Count: parallel.Tasks(s.n, step), Cells: s.Values(), Goal: LoadShare})
}
