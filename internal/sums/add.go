package sums

import (
	"context"
	"errors"
	"sync"

	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/robust"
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
		err = s.sumByGroups(ctx)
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
	clean := s.peak <= robust.MaxSum
	for _, total := range totals {
		clean = clean && robust.Finite(total)
	}
	if !clean {
		return errUnclean
	}
	return nil
}

func (s *Sums) sumByGroups(ctx context.Context) error {
	clear(s.held(&s.sums, 0))
	for i := range s.workers {
		s.workers[i].peak = 0
	}
	step := parallel.Step{Do: s.sumTask, Count: parallel.Tasks(s.p, s.sumGroup), Cells: 4 * s.Values(), Goal: LoadShare}
	if err := s.pool.Run(ctx, step); err != nil {
		return err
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
	for t := 0; t < s.n && !s.pool.Stopped(); t += step {
		rows, sums := min(step, s.n-t), s.sums.Held[t*s.p+first:]
		values, stride := s.matrix.Block(sums[s.p:], s.p, t, rows, first, count)
		me.peak = max(me.peak, kernels.PrefixSums(sums, s.p, values, stride, rows, centre, factor))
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
