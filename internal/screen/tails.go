package screen

import (
	"cmp"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/simd"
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

// takeTails puts the limits' tails in order, and reports whether the arguments above hold for them.
func (s *Screen) takeTails() bool {
	s.tails, s.guardedTails = append(s.tails[:0], s.limits.Tails...), s.guardedTails[:0]
	slices.SortFunc(s.tails, func(a, b Tail) int { return cmp.Compare(a.guarded().Cut, b.guarded().Cut) })
	s.limits.Tails = s.tails
	for _, t := range s.tails {
		if !(t.Cut >= 1 && (t.isHinge() || math.Sqrt(t.Cut)+2*tailGuard <= math.Sqrt(t.Centre))) {
			return false
		}
		s.guardedTails = append(s.guardedTails, t.guarded())
	}
	return len(s.tails) <= simd.MaxTails
}

// guarded returns the cut and the centre that the screen uses.
func (t Tail) guarded() simd.Tail {
	if t.isHinge() {
		root := math.Sqrt(t.Cut) - tailGuard
		return simd.Tail{Cut: float32(root * root), Centre: float32(root * root)}
	}
	root := math.Sqrt(t.Cut) + tailGuard
	return simd.Tail{Cut: float32(root * root), Centre: float32(t.Centre)}
}

// fewTails is the most that are quicker in passes of their own.
const fewTails = 2

// tallyPiece adds a block to the norms and the tails of a piece that has no gaps. It takes
// the arguments of the piece's norm kernel.
func (s *Screen) tallyPiece(t *tally, p *piece, tile *kernels.Tile, at int, lines *kernels.Lines, step int) {
	in, sum2, sum8 := p.interval, t.sum2[p.at:], t.sum8[p.at:]
	switch {
	case len(s.tails) > fewTails && p.kind == sliding:
		s.tallyWithTails(t, p, &simd.Cells{
			Values: tile.Values[at+1:], First: tile.Values[at:], Last: tile.Values[at+in.Width():],
			Stride: tile.Stride, LineStride: tile.Stride, Series: tile.Runs, Step: 1, PerStep: 1 / float32(in.Width()),
		})
		return
	case len(s.tails) > fewTails:
		s.tallyWithTails(t, p, &simd.Cells{
			Values: tile.Values[at:], First: lines.First, Last: lines.Last,
			Stride: tile.Stride, LineStride: lines.Stride, Series: tile.Runs, Step: float32(step), PerStep: 1 / float32(lines.Span),
		})
		return
	case p.kind == sliding:
		kernels.SlideNorms(sum2, sum8, tile, at, in.Width())
	default:
		kernels.SplitNorms(sum2, sum8, p.count, tile, at, lines, step)
	}
	for k, guarded := range s.guardedTails {
		tail := kernels.Tail{
			Left: float32(p.first - in.Start), Right: float32(in.End - p.first), Scale: 1 / float32(in.Width()),
			Cut: guarded.Cut, Centre: guarded.Centre,
		}
		if p.kind == sliding {
			kernels.SlideTails(t.tail(k)[p.at:], tile, at, in.Width(), &tail)
		} else {
			kernels.SplitTails(t.tail(k)[p.at:], p.count, tile, at, lines, step, &tail)
		}
	}
}

// tallyWithTails adds a block to the norms and the tails together, given the piece's first vector.
func (s *Screen) tallyWithTails(t *tally, p *piece, c *simd.Cells) {
	in, along := p.interval, kernels.Lanes
	c.Left, c.Right, c.Scale, c.Sliding = float32(p.first-in.Start), float32(in.End-p.first), 1/float32(in.Width()), p.kind == sliding
	if c.Sliding {
		along = 1
	}
	sums := simd.Tally{TailStride: len(t.sum2)}
	for at := p.at; ; {
		sums.Sum2, sums.Sum8, sums.Tails = t.sum2[at:], t.sum8[at:], t.tails[at:]
		simd.TallyTails(&sums, c, s.guardedTails)
		at += kernels.Lanes
		if at == p.at+p.size() {
			return
		}
		c.Values, c.Step, c.Left, c.Right = c.Values[along:], c.Step+float32(along), c.Left+float32(along), c.Right-float32(along)
		if c.Counts != nil {
			c.Counts = c.Counts[along:]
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
		const belowAnyTerm = 1e-20 // so that a Sum of 0 clears the splits with no term at all
		return max(tail.Sum*(1-2*tailGuard-s.additionError()), math.Copysign(belowAnyTerm, tail.Sum))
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
