package sums

import (
	"context"

	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/internal/scratch"
	"github.com/hdcd-go/hdcd/internal/store"
)

func (s *Sums) estimateScales(ctx context.Context) error {
	if len(s.rooms) > 0 {
		return s.scaleInBlocks(ctx)
	}
	// A group is turned into series in about 256 KiB, but takes whole cache lines.
	most := s.p / s.pool.Workers()
	s.scaleGroup = max(1, min(max(8, min(32, 1<<15/s.n&^7)), most))
	if group := min(robust.RowGroup(s.n), most); robust.SuitsRows(s.matrix, group) {
		s.scaleGroup = group
	}
	// A task borrows its worker's share of the sums, so no more than p may run at once.
	cells := min(8*s.Values(), int64(s.p)*parallel.CellsPerThread)
	return s.pool.Run(ctx, parallel.Step{Do: s.scaleTask, Count: parallel.Tasks(s.p, s.scaleGroup), Cells: cells, Goal: scaleShare})
}

func (s *Sums) scaleSeries(worker, group int) error {
	first := group * s.scaleGroup
	count := min(s.scaleGroup, s.p-first)
	borrowed := s.sums.Held[worker*s.scaleGroup*(s.n+1):] // not yet in use
	if robust.SuitsRows(s.matrix, count) {
		s.workers[worker].scaler.ScaleRows(s.scaling.Scales[first:][:count], s.fellBack[first:], s.matrix, first, borrowed[:count*s.n])
		return nil
	}
	series, stride := s.matrix.Mirror().Block(borrowed, s.n+1, first, count, 0, s.n)
	s.scaleEach(&s.workers[worker].scaler, series, stride, first, count)
	return nil
}

func (s *Sums) scaleEach(scaler *robust.Scaler, series []float64, stride, first, count int) {
	for i := range count {
		s.scaling.Scales[first+i], s.fellBack[first+i] = scaler.Scale(series[i*stride:][:s.n])
	}
}

// scaleInBlocks estimates the scales, from as many whole series at a time as fit.
func (s *Sums) scaleInBlocks(ctx context.Context) error {
	const fewPasses, longRun, ampleGroup = 3, 256, 1024
	m, n := s.matrix, s.n
	if whole := len(s.arena) / (1 + store.ScalerVectors) / n; whole > 0 { // quicker than more threads that go in passes
		s.shareArena(min(whole, s.plan.Threads))
		defer s.shareArena(s.plan.Threads)
	}
	fit := len(s.rooms[0])/n - store.ScalerVectors
	group := max(1, min(fit, ampleGroup, parallel.Tasks(s.p, len(s.rooms))))
	if m.InBlocks() && !m.ReadsAlongTime() && s.p > 1 && (fit < 1 || group < longRun && group*fewPasses < s.p) {
		// Each few series would cost a pass over all the rows. The sums' place is still free.
		if err := store.Transpose(ctx, s.pool, s.sums, m, s.rooms, scaleShare/2); err != nil {
			return err
		}
		m = store.ViewBlocks(scratch.Grid{Reader: s.sums, Width: n}, n, s.p, true)
	}
	if m.ReadsAlongTime() {
		group = max(1, min(group, scratch.BufferValues/n)) // it is scaled while still in cache
	}
	scale := func(worker, number int) error {
		first, room := number*group, s.rooms[worker]
		if fit < 1 {
			s.scaling.Scales[first], s.fellBack[first] = robust.ScaleInPasses(ctx, m, first, room)
			return m.Err()
		}
		count, series, scaler := min(group, s.p-first), room[store.ScalerVectors*n:], robust.ScalerIn(room, n)
		m.CopySeries(series, first, count)
		s.scaleEach(&scaler, series, n, first, count)
		return m.Err()
	}
	return s.pool.Run(ctx, parallel.Step{Do: scale, Count: parallel.Tasks(s.p, group), Cells: s.Values(), Goal: scaleShare})
}
