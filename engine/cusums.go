package engine

import (
	"math"

	"github.com/hdcd-go/hdcd/kernels"
)

// Cusums writes the CUSUM of each series to dst, which must hold p values: the
// mean after the split less the mean before it, over the standard error of that.
// Only observed values count. It returns the number of series that have a
// value on both sides; the others get 0.
func (w *Workspace) Cusums(dst []float64, in Interval, split int) (informative int) {
	dst = dst[:w.p]
	if w.spill != nil {
		return w.spilledCusums(dst, in, split)
	}
	start, at, end := w.heldSums(in.Start), w.heldSums(split), w.heldSums(in.End)
	if w.gapped {
		sums := [3][]float64{start, at, end}
		counts := [3][]float64{w.heldCounts(in.Start), w.heldCounts(split), w.heldCounts(in.End)}
		return kernels.GappedCusums(dst, &sums, &counts)
	}
	tau, weight := in.weights(split)
	kernels.Cusums(dst, start, at, end, tau, weight)
	return w.active
}

func (w *Workspace) spilledCusums(dst []float64, in Interval, split int) (informative int) {
	c := w.spill.take()
	defer w.spill.release(c)
	sums := c.sums.three(in, split)
	if w.gapped {
		counts := c.counts.three(in, split)
		return kernels.GappedCusums(dst, &sums, &counts)
	}
	tau, weight := in.weights(split)
	kernels.Cusums(dst, sums[0], sums[1], sums[2], tau, weight)
	return w.active
}

// weights returns how far along the interval a split lies, and what turns the
// sums' distance from their chord into a CUSUM.
func (in Interval) weights(split int) (tau, weight float64) {
	left, right, width := float64(split-in.Start), float64(in.End-split), float64(in.Width())
	return left / width, -math.Sqrt(width / (left * right))
}

// Steps is Cusums for the two rows split-1 and split, but it counts only the
// series whose values there differ. scratch must hold p values.
func (w *Workspace) Steps(dst, scratch []float64, split int) (moving int) {
	pair, cusums := Interval{split - 1, split + 1}, dst[:w.p]
	informative := w.Cusums(cusums, pair, split)
	// Equal values leave a CUSUM that is 0 but for the rounding of the sums.
	const rounding = 0x1p-51
	surely := 3 * rounding * w.peak
	_, moving = kernels.SquaresAbove(scratch, cusums, surely*surely)
	if moving == informative {
		return moving
	}
	var before, at, after []float64
	if w.spill != nil {
		c := w.spill.take()
		defer w.spill.release(c)
		rows := c.sums.three(pair, split)
		before, at, after = rows[0], rows[1], rows[2]
	} else {
		before, at, after = w.heldSums(split-1), w.heldSums(split), w.heldSums(split+1)
	}
	for j, c := range cusums {
		if size := math.Abs(c); size*size <= surely*surely && size > rounding*(math.Abs(before[j])+math.Abs(at[j])+math.Abs(after[j])) {
			moving++
		}
	}
	return moving
}
