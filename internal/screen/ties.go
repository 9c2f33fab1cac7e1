package screen

import "github.com/hdcd-go/hdcd/kernels"

// Under Limits.CountTies, the screen adds to the ΣC² of two rows the series that
// might be tied there. That is still the square of a norm, of a vector with an
// exact 1 for each of them, so the allowance for rounding carries over.

// pairHeight is the height of the split between two rows.
const pairHeight = 0.5

// pairSum2 returns the limit on that sum.
func (s *Screen) pairSum2() float64 {
	switch {
	case !s.limits.CountTies:
		return s.limits.Sum2
	case s.sums.Gapped(): // nothing counts them, so every series may be tied
		return max(0, s.limits.Sum2-float64(s.sums.Active()))
	}
	return s.limits.Sum2 + float64(s.p-s.sums.Active()) // a skipped series looks tied
}

// tallyTies adds a block's ties to the sums of a sliding piece of two rows. peak is
// the largest magnitude in the block's tile.
func (s *Screen) tallyTies(sum2 []float32, me *worker, tile *kernels.Tile, at int, peak float32) {
	// Beyond twice its error, a y is one that Steps counts too.
	sure := 2*(s.cellError()*float64(peak)+sumsError*s.sumsPeak) + 0x1p-20
	// A tail with a far centre counts. A square large enough to disturb the count
	// adds far more to the sum than it takes.
	const height, each = pairHeight, 0x1p40
	count := kernels.Tail{Left: 1, Right: 1, Scale: height, Cut: float32(sure * sure / height), Centre: -each / height}
	clear(me.moving[:])
	kernels.SlideTails(me.moving[:], tile, at, 2, &count)
	for i, moving := range &me.moving {
		if ties := float32(tile.Runs) - moving/each; ties > 0 {
			sum2[i] += ties * height
		}
	}
}
