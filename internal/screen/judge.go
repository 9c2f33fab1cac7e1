package screen

import (
	"math"
	"math/bits"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/kernels"
)

// Why the screen loses nothing.
//
// A split's CUSUMs are y/√h, where y is the distance of the sums from the
// interval's chord and h = (v-s)(e-v)/(e-s) ≥ ½. The limits bound the 2-norm and
// the 8-norm of that vector, so the triangle inequality carries an error in each
// y over to them. With u = 2⁻²⁴ and κ = kernels.NormError, a series' y is out by
// at most
//
//	κu·(M + |y at the piece's first split| + |y at its last|) + sumsError·S,
//
// where M is the largest magnitude in its tile and S that of the float64 sums.
// The M and S terms are taken off the limits outright. The other two arise only
// in long pieces. While both ends are within endFactor of the limits, those are
// a small share of the limits, since h varies by less than tileRows in a piece;
// otherwise the whole piece is suspect.
//
// A huge shift makes M large, and the limits fall to 0 in its tile alone. Every
// split there is then scored in float64.
//
// With missing values, a series has a and b values on the two sides, and
// h = ab/(a+b) ≥ ½. The kernel's bound on its error in y/√h is κu/3 times
//
//	|value|/√h + |first|·√(b/a(a+b)) + |last|·√(a/b(a+b)) ≤ √2·|value| + |first|/√a + |last|/√b.
//
// M then covers those last two terms as well, so the whole is below √2·κu·M.

const (
	roundoff32 = 0x1p-24
	// sumsError covers the float64 roundings in the tile's chord, in the
	// interval's, and in the exact score with which the screen must agree.
	sumsError = 128 * 0x1p-53
	endFactor = 8
)

// allowance returns the share of a norm that survives relative rounding errors,
// and the norms of the absolute errors in y.
func (s *Screen) allowance(t *tally) (keep float64, slack norms) {
	cellError := s.cellError()
	share := cellError * 2 * endFactor * math.Sqrt(tileRows) * 1.1
	if s.sums.Gapped() {
		share = kernels.GappedNormError
	}
	keep = 1 - share - s.additionError()
	return keep, norms{
		two:   cellError*math.Sqrt(t.peaks2) + sumsError*s.sumsPeak*math.Sqrt(float64(s.p)),
		eight: cellError*eighthRoot(t.peaks8) + sumsError*s.sumsPeak*eighthRoot(float64(s.p)),
	}
}

// additionError is the relative error of a tally that its own additions cause.
func (s *Screen) additionError() float64 {
	const powersAndHeight = 32
	return float64(s.block+2*parallel.Tasks(s.p, s.block)+len(s.workers)+powersAndHeight) * roundoff32
}

// safeLimits returns the limits that the tally's rounded sums must stay below.
func (s *Screen) safeLimits(t *tally) (limits Limits, pairSum2 float64) {
	keep, slack := s.allowance(t)
	shrink := func(norm, slack float64) float64 {
		norm = keep*norm - math.Sqrt2*slack
		if norm > 0.01 {
			return norm
		}
		return 0 // float32 powers could underflow
	}
	two, pair := shrink(s.limitNorms.two, slack.two), shrink(math.Sqrt(s.pairSum2()), slack.two)
	return Limits{Sum2: two * two, Sum8: eighthPower(shrink(s.limitNorms.eight, slack.eight))}, pair * pair
}

func eighthRoot(x float64) float64 { return math.Sqrt(math.Sqrt(math.Sqrt(x))) }

func eighthPower(x float64) float64 {
	x *= x
	x *= x
	return x * x
}

// maxMasks is the most granules in a piece.
const maxMasks = max(maxSliding, tileRows/kernels.Lanes)

// judgeTile turns a complete tally into suspects.
func (s *Screen) judgeTile(me *worker) {
	limits, pairSum2 := s.safeLimits(&me.tally)
	arch := kernels.Arch{Limit8: float32(limits.Sum8)}
	me.safeTails = me.safeTails[:0]
	for _, tail := range s.limits.Tails {
		me.safeTails = append(me.safeTails, float32(s.safeTail(&me.tally, tail)))
	}
	for i := range me.plan.pieces {
		piece := &me.plan.pieces[i]
		if piece.kind == rough {
			s.noteRoughness(&me.tally, piece)
			continue
		}
		in := piece.interval
		arch.Scale, arch.Limit2 = 1/float32(in.Width()), float32(limits.Sum2)
		if in.Width() == 2 {
			arch.Limit2 = float32(pairSum2)
		}
		switch {
		case s.sums.Gapped(): // the tally is already weighted
			arch.Left, arch.Right, arch.Scale = 1, 1, 1
		case piece.kind == sliding:
			arch.Left, arch.Right, arch.LaneStep, arch.GranuleStep = 1, float32(in.Width()-1), 0, 1
		default:
			arch.Left, arch.Right = float32(piece.first-in.Start), float32(in.End-piece.first)
			arch.LaneStep, arch.GranuleStep = 1, kernels.Lanes
		}
		masks := me.masks[:piece.size()/kernels.Lanes]
		union := kernels.Exceeding(masks, me.tally.sum2[piece.at:], me.tally.sum8[piece.at:], &arch)
		union |= me.markTails(masks, piece, arch)
		switch {
		case union == 0:
		case piece.kind == sliding:
			me.suspectLanes(piece.interval, masks, union&piece.live)
		default:
			me.suspectSplits(piece, masks, limits, piece.kind == long && !s.sums.Gapped())
		}
	}
	s.checkFlood(me)
}

// suspectLanes records the marked intervals of a sliding piece, which has a mask
// for each split. in is that of lane 0.
func (me *worker) suspectLanes(in interval.Interval, masks []uint16, lanes uint16) {
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros16(lanes)
		var splits uint64 // gathered without a branch, which would be mispredicted
		for k, mask := range masks {
			splits |= uint64(mask>>(lane&15)&1) << (k & 63)
		}
		first, last := bits.TrailingZeros64(splits), bits.Len64(splits)-1
		start := in.Start + lane
		me.suspects = append(me.suspects, Suspect{int32(start), int32(in.End + lane), int32(start + 1 + first), int32(start + 1 + last)})
	}
}

// suspectSplits records the span of the marked splits of a short or long piece.
func (me *worker) suspectSplits(p *piece, masks []uint16, limits Limits, endsMatter bool) {
	masks[len(masks)-1] &= math.MaxUint16 >> (p.size() - p.count) // the rest is padding
	first, last := p.count, -1
	for g, mask := range masks {
		if mask != 0 {
			first = min(first, g*kernels.Lanes+bits.TrailingZeros16(mask))
			last = g*kernels.Lanes + bits.Len16(mask) - 1
		}
	}
	if last < 0 {
		return
	}
	if endsMatter && !(me.nearLimits(p, 0, limits) && me.nearLimits(p, p.count-1, limits)) {
		first, last = 0, p.count-1
	}
	me.suspects = append(me.suspects, Suspect{int32(p.interval.Start), int32(p.interval.End), int32(p.first + first), int32(p.first + last)})
}

// nearLimits reports whether the norms of a piece's i-th split are within
// endFactor of the limits.
func (me *worker) nearLimits(p *piece, i int, limits Limits) bool {
	in, split := p.interval, p.first+i
	h := endFactor * endFactor * float64(split-in.Start) * float64(in.End-split) / float64(in.Width())
	return float64(me.tally.sum2[p.at+i]) < limits.Sum2*h && float64(me.tally.sum8[p.at+i]) < limits.Sum8*h*h*h*h
}
