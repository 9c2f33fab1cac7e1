package screen

import (
	"math"

	"github.com/hdcd-go/hdcd/kernels"
)

// A tail jumps at its cut, so rounding must not decide which side a series is on.
// Let every CUSUM be out by at most g = tailGuard.
//
// The screen counts the series whose rounded CUSUMs pass √Cut + g, and all of those
// truly pass. One that it leaves out is below √Cut + 2g, and so below the centre:
// its term is negative, and the sum is the larger without it. What is left is the
// error in the counted squares, which the triangle inequality bounds.
//
// A tail whose cut is its centre is a hinge, and does not jump. The screen moves it
// down to r², with r = √Cut − g. For a rounded CUSUM c ≥ r, the true term is at most
// (c + g)² − (r + g)² = (c − r)(c + r + 2g) ≤ (c² − r²)(1 + g/r).

const tailGuard = 0.01

func (t Tail) isHinge() bool { return t.Cut == t.Centre }

// canScreenTails reports whether the arguments above hold for the limits' tails.
// Weights overstate the CUSUMs, and only a hinge is sure to grow with them.
func (s *Screen) canScreenTails() bool {
	for _, t := range s.limits.Tails {
		guarded := s.sums.Weights() == nil && math.Sqrt(t.Cut)+2*tailGuard <= math.Sqrt(t.Centre)
		if s.sums.Gapped() || !(t.Cut >= 1 && (t.isHinge() || guarded)) {
			return false
		}
	}
	return true
}

// guarded returns the cut and the centre that the screen uses.
func (t Tail) guarded() (cut, centre float32) {
	if t.isHinge() {
		root := math.Sqrt(t.Cut) - tailGuard
		return float32(root * root), float32(root * root)
	}
	root := math.Sqrt(t.Cut) + tailGuard
	return float32(root * root), float32(t.Centre)
}

// tallyTails adds a block to each tail of a piece. It takes the arguments of the
// piece's norm kernel.
func (s *Screen) tallyTails(t *tally, p *piece, tile *kernels.Tile, at int, lines *kernels.Lines, step int) {
	if len(s.limits.Tails) > 0 { // inlined, since few series have pieces by the million
		s.tallyEachTail(t, p, tile, at, lines, step)
	}
}

func (s *Screen) tallyEachTail(t *tally, p *piece, tile *kernels.Tile, at int, lines *kernels.Lines, step int) {
	for k, limit := range s.limits.Tails {
		sums, in := t.tail(k)[p.at:], p.interval
		tail := kernels.Tail{Left: float32(p.first - in.Start), Right: float32(in.End - p.first), Scale: 1 / float32(in.Width())}
		tail.Cut, tail.Centre = limit.guarded()
		if p.kind == sliding {
			kernels.SlideTails(sums, tile, at, in.Width(), &tail)
		} else {
			kernels.SplitTails(sums, p.count, tile, at, lines, step, &tail)
		}
	}
}

// safeTail returns the limit that a tail's rounded sum must stay below, at a split
// whose norms are within theirs.
func (s *Screen) safeTail(t *tally, tail Tail) float64 {
	keep, slack := s.allowance(t)
	share := 1 - keep - s.additionError() + 0x1p-20 // of a norm; the last is for the square and the height
	length := math.Sqrt(s.limits.Sum2)
	if each := math.Sqrt2*slack.eight + share*min(length, s.limitNorms.eight); !(each <= tailGuard) {
		return math.Inf(-1)
	}
	if tail.isHinge() {
		return tail.Sum * (1 - 2*tailGuard - s.additionError())
	}
	all := math.Sqrt2*slack.two + share*length
	counted := min(length*length, s.limits.Sum8/(tail.Cut*tail.Cut*tail.Cut)) // bounds their ΣC²
	adding := s.additionError() * counted * (1 + tail.Centre/tail.Cut)
	return tail.Sum - all*(2*math.Sqrt(counted)+all) - adding
}

// markTails adds the splits of a piece that may pass a tail to its masks, and returns their union.
func (me *worker) markTails(masks []uint16, p *piece, arch kernels.Arch) (union uint16) {
	for k, limit := range me.safeTails {
		var buffer [maxMasks]uint16
		own, sums := buffer[:len(masks)], me.tally.tail(k)[p.at:]
		arch.Limit2, arch.Limit8 = limit, float32(math.Inf(1))
		union |= kernels.Exceeding(own, sums, sums, &arch)
		for g, mask := range own {
			masks[g] |= mask
		}
	}
	return union
}
