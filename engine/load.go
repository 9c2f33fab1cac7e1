package engine

import (
	"context"
	"fmt"
)

// maxSum is the largest scaled prefix sum that still holds its terms to 1/64 of
// a noise deviation. Beyond it, one wild value would erase the rest of its series.
const maxSum = 0x1p46

// loadShare is the part of the progress that loading takes.
const loadShare = 0.15

// loader is the state of Load.
type loader struct {
	matrix         Matrix
	scaling        Scaling
	fellBack       []bool
	centre, factor []float64
	scaleGroup     int // series to a task of scaleSeries
	sumGroup       int // series to a task of sumSeries
}

func (w *Workspace) planLoad() {
	w.scaling.Scales = make([]float64, w.p)
	w.fellBack = make([]bool, w.p)
	w.centre, w.factor = make([]float64, w.p), make([]float64, w.p)

	// A group is turned into series in about 256 KiB, but takes whole cache lines.
	threads := len(w.workers)
	w.scaleGroup = max(1, min(max(8, min(32, 1<<15/w.n&^7)), w.p/threads))
	w.sumGroup = min(max(16, ceilDiv(w.p, threads)+7)&^7, 2048)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

// Load scales m and takes its prefix sums. With nil scales it estimates them.
// Otherwise they give each series' noise deviation, and a 0 skips its series.
// The matrix is not needed afterwards.
func (w *Workspace) Load(ctx context.Context, m Matrix, scales []float64) (Scaling, error) {
	if err := w.prepare(m); err != nil {
		return Scaling{}, err
	}
	err := w.findScales(ctx, scales)
	if err == nil {
		err = w.takeSums(ctx)
	}
	return w.finishLoad(err)
}

// finishLoad lets go of the matrix. A failure to read it is the cause of any other.
func (w *Workspace) finishLoad(err error) (Scaling, error) {
	if unread := w.matrix.Err(); unread != nil {
		err = unread
	}
	if w.matrix = (Matrix{}); err != nil {
		w.closeSpill()
		return Scaling{}, err
	}
	return w.scaling, nil
}

func (w *Workspace) findScales(ctx context.Context, given []float64) error {
	s := &w.scaling
	if given == nil {
		if err := w.estimateScales(ctx); err != nil {
			return err
		}
	} else {
		if err := checkScales(given, w.p); err != nil {
			return err
		}
		copy(s.Scales, given)
		clear(w.fellBack)
	}
	if err := w.findCentres(ctx); err != nil {
		return err
	}
	s.Skipped, s.Fallback = s.Skipped[:0], s.Fallback[:0]
	for j, scale := range s.Scales {
		w.factor[j] = 1 / scale
		if scale == 0 {
			w.factor[j] = 0
			s.Skipped = append(s.Skipped, j)
		}
		if w.fellBack[j] {
			s.Fallback = append(s.Fallback, j)
		}
	}
	w.active = w.p - len(s.Skipped)
	return nil
}

func (w *Workspace) estimateScales(ctx context.Context) error {
	if w.plan.room > 0 {
		return w.scaleInBlocks(ctx)
	}
	// A task borrows its worker's share of the sums, so no more than p may run at once.
	cells := min(8*w.values(), int64(w.p)*cellsPerThread)
	return w.run(ctx, (*Workspace).scaleSeries, ceilDiv(w.p, w.scaleGroup), cells, loadShare*0.7)
}

func (w *Workspace) findCentres(ctx context.Context) error {
	if w.plan.room > 0 {
		return w.centreInBlocks(ctx)
	}
	for j := range w.centre {
		w.centre[j] = w.matrix.typicalValue(j)
	}
	return nil
}

func (w *Workspace) values() int64 { return int64(w.n) * int64(w.p) }

func checkScales(scales []float64, p int) error {
	if len(scales) != p {
		return fmt.Errorf("%w: there are %d Scales for %d series", ErrOption, len(scales), p)
	}
	for j, scale := range scales {
		if scale < 0 || !finite(scale) {
			return fmt.Errorf("%w: the scale of series %d is %v, and must be finite and not negative", ErrOption, j, scale)
		}
	}
	return nil
}

func (w *Workspace) scaleSeries(worker, group int) {
	first := group * w.scaleGroup
	count := min(w.scaleGroup, w.p-first)
	borrowed := w.sums[worker*w.scaleGroup*(w.n+1):] // not yet in use
	series, stride := w.matrix.mirror().block(borrowed, w.n+1, first, count, 0, w.n)
	for i := range count {
		w.scaling.Scales[first+i], w.fellBack[first+i] = w.workers[worker].scale(series[i*stride:][:w.n])
	}
}

// typicalValue is what series j is centred on, so that an offset costs its sums
// no precision. Taking the middle of three values ignores one wild one.
func (m Matrix) typicalValue(j int) float64 {
	observedFrom := func(t int) float64 {
		for range m.n {
			if x := m.At(t, j); finite(x) {
				return x
			}
			t = (t + 1) % m.n
		}
		return 0
	}
	rows := typicalRows(m.n)
	return middleOf(observedFrom(rows[0]), observedFrom(rows[1]), observedFrom(rows[2]))
}

func typicalRows(n int) [3]int { return [3]int{n / 4, n / 2, n - 1 - n/4} }
