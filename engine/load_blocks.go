package engine

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"github.com/hdcd-go/hdcd/internal/scratch"
	"github.com/hdcd-go/hdcd/kernels"
)

// This is Load where the matrix or the sums are not in memory. It does the same
// arithmetic in the same order, in each worker's room, and so gives the same bits.

// A valueStore is an array in memory or in a scratch file.
type valueStore interface {
	scratch.Reader
	WriteValues(src []float64, offset int64) error
}

type heldValues []float64

func (h heldValues) ReadValues(dst []float64, offset int64) error {
	copy(dst, h[offset:])
	return nil
}

func (h heldValues) WriteValues(src []float64, offset int64) error {
	copy(h[offset:], src)
	return nil
}

func (w *Workspace) sumStore() valueStore {
	if w.spill != nil {
		return w.spill.sums
	}
	return heldValues(w.sums)
}

func (w *Workspace) countStore() (_ valueStore, err error) {
	if w.spill != nil {
		w.spill.counts, err = w.spill.newFile()
		return w.spill.counts, err
	}
	w.counts = grown(w.counts, len(w.sums))
	return heldValues(w.counts), nil
}

// runOnBlocks is run for tasks that can fail. The first failure, or the matrix's, stops the rest.
func (w *Workspace) runOnBlocks(ctx context.Context, count int, goal float64, do func(me *worker, number int) error) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var failure firstError
	failure.note(w.run(ctx, func(w *Workspace, worker, number int) {
		err := do(&w.workers[worker], number)
		failure.note(w.matrix.Err()) // the cause of anything else
		if failure.note(err); failure.get() != nil {
			stop()
		}
	}, count, w.values(), goal))
	return failure.get()
}

// seriesRoom is how many series' worth of room scaling one takes.
const seriesRoom = 1 + scalerVectors

// scaleInBlocks estimates the scales, from as many whole series at a time as fit.
func (w *Workspace) scaleInBlocks(ctx context.Context) error {
	const fewPasses, longRun, ampleGroup = 3, 256, 1024
	m, goal := w.matrix, loadShare*0.7
	if whole := len(w.arena) / seriesRoom / w.n; whole > 0 { // quicker than more threads that go in passes
		w.shareArena(min(whole, w.plan.threads))
		defer w.shareArena(w.plan.threads)
	}
	fit := len(w.workers[0].room)/w.n - scalerVectors
	group := max(1, min(fit, ampleGroup, ceilDiv(w.p, len(w.workers))))
	if m.blocks != nil && !m.blocks.timeInColumns && w.p > 1 && (fit < 1 || group < longRun && group*fewPasses < w.p) {
		var err error
		if m, err = w.transpose(ctx, goal/2); err != nil {
			return err
		}
	}
	if m.blocks != nil && m.blocks.timeInColumns {
		group = max(1, min(group, scratch.BufferValues/w.n)) // it is scaled while still in cache
	}
	return w.runOnBlocks(ctx, ceilDiv(w.p, group), goal, func(me *worker, number int) error {
		first := number * group
		if fit < 1 {
			w.scaling.Scales[first], w.fellBack[first] = longSeries{ctx, m, first, me.room}.scale()
			return m.Err()
		}
		count, n := min(group, w.p-first), w.n
		series, s := me.room[scalerVectors*n:], scaler{me.room[:n], me.room[n : 2*n], me.room[2*n : 3*n]}
		m.CopySeries(series, first, count)
		for i := range count {
			w.scaling.Scales[first+i], w.fellBack[first+i] = s.scale(series[i*n:][:n])
		}
		return m.Err()
	})
}

// transpose returns the matrix stored series by series, in the place that the
// sums will take. Otherwise each few series would cost a pass over all the rows.
func (w *Workspace) transpose(ctx context.Context, goal float64) (Matrix, error) {
	const ampleValues, ampleSeries = 1 << 21, 256
	store, room := w.sumStore(), min(w.plan.room, ampleValues)
	width := min(w.p, ampleSeries)
	height, across := min(w.n, room/width), ceilDiv(w.p, width)
	err := w.runOnBlocks(ctx, ceilDiv(w.n, height)*across, goal, func(me *worker, number int) error {
		t, j := number/across*height, number%across*width
		rows, series := min(height, w.n-t), min(width, w.p-j)
		w.matrix.mirror().copyBlock(me.room, rows, j, series, t, rows)
		for i := range series {
			if err := store.WriteValues(me.room[i*rows:][:rows], int64(j+i)*int64(w.n)+int64(t)); err != nil {
				return err
			}
		}
		return nil
	})
	return BlocksTimeInColumns(scratch.Grid{Reader: store, Width: w.n}, w.n, w.p), err
}

// centreInBlocks is typicalValue for every series, reading whole rows.
func (w *Workspace) centreInBlocks(ctx context.Context) error {
	var found [3][]float64
	room := w.workers[0].room
	for i, t := range typicalRows(w.n) {
		found[i], room = room[:w.p], room[w.p:]
		missing := w.p
		for j := range found[i] {
			found[i][j] = math.NaN()
		}
		for left, rows := w.n, 1; left > 0 && missing > 0 && ctx.Err() == nil; rows *= 2 {
			rows = min(rows, left, w.n-t, len(room)/w.p)
			w.matrix.CopyRows(room, t, rows)
			for j, known := range found[i] {
				for r := 0; r < rows && !finite(known); r++ {
					if known = room[r*w.p+j]; finite(known) {
						found[i][j] = known
						missing--
					}
				}
			}
			t, left = (t+rows)%w.n, left-rows
		}
	}
	for j := range w.centre {
		if w.centre[j] = middleOf(found[0][j], found[1][j], found[2][j]); !finite(w.centre[j]) {
			w.centre[j] = 0
		}
	}
	return ctx.Err()
}

// rowsAtOnce returns how many rows to sum at a time, in so many values of room
// that hold the row before them too.
func (w *Workspace) rowsAtOnce(room int) int {
	const cachedValues, longRun = 1 << 16, 1024
	rows := max(4, cachedValues/w.p)
	if b := w.matrix.blocks; b != nil && b.timeInColumns {
		rows = max(rows, longRun)
	}
	return min(rows, room/w.p-1)
}

// sumInBlocks is takeSums. The workers read and write at the same time, and take
// turns only to carry the totals forward.
func (w *Workspace) sumInBlocks(ctx context.Context) error {
	store, p, step := w.sumStore(), w.p, w.rowsAtOnce(w.plan.room)
	totals := make([]float64, p)
	if err := store.WriteValues(totals, 0); err != nil {
		return err
	}
	w.gapped, w.peak = false, 0
	turn, changed := 0, sync.NewCond(new(sync.Mutex))
	err := w.runOnBlocks(ctx, ceilDiv(w.n, step), loadShare, func(me *worker, number int) error {
		t := number * step
		rows := min(step, w.n-t)
		sums := me.room[:(rows+1)*p]
		w.matrix.CopyRows(sums[p:], t, rows)

		changed.L.Lock()
		for turn != number {
			changed.Wait()
		}
		copy(sums, totals)
		w.peak = max(w.peak, kernels.PrefixSums(sums, p, sums[p:], p, rows, w.centre, w.factor))
		copy(totals, sums[rows*p:])
		clean := w.isClean(totals)
		turn++
		changed.L.Unlock()
		changed.Broadcast()

		if !clean {
			return errUnclean
		}
		return store.WriteValues(sums[p:], int64(t+1)*int64(p))
	})
	if err == errUnclean {
		err = w.sumCarefullyInBlocks(ctx)
	}
	if err == nil && w.spill != nil {
		w.spill.openCursors(w.workers, w.gapped)
	}
	return err
}

// sumCarefullyInBlocks is takeSumsCarefully.
func (w *Workspace) sumCarefullyInBlocks(ctx context.Context) error {
	countStore, err := w.countStore()
	if err != nil {
		return err
	}
	room, p := w.workers[0].room, w.p
	sums, counts, step := room[:len(room)/2], room[len(room)/2:], w.rowsAtOnce(len(room)/2)
	clear(sums[:p])
	clear(counts[:p])
	w.peak = 0
	for t := 0; t < w.n; t += step {
		rows := min(step, w.n-t)
		w.matrix.CopyRows(sums[p:], t, rows)
		for r := range rows {
			if err := w.addRowCarefully(t+r, sums[r*p:], counts[r*p:]); err != nil {
				return err
			}
		}
		first := min(t, 1) * p // the row before was written last time
		size, offset := (rows+1)*p, int64(t)*int64(p)+int64(first)
		err := cmp.Or(ctx.Err(), w.matrix.Err(), w.sumStore().WriteValues(sums[first:size], offset), countStore.WriteValues(counts[first:size], offset))
		if err != nil {
			return err
		}
		copy(sums[:p], sums[rows*p:])
		copy(counts[:p], counts[rows*p:])
	}
	return nil
}

// errUnclean stops the quick sums at a missing, infinite or wild value.
var errUnclean = errors.New("the sums need care")
