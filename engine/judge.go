package engine

import (
	"math"
	"math/bits"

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
func (w *Workspace) allowance(t *tally) (keep float64, slack norms) {
	const cellError = kernels.NormError * roundoff32
	share := cellError * 2 * endFactor * math.Sqrt(tileRows) * 1.1
	if w.gapped {
		share = kernels.GappedNormError
	}
	keep = 1 - share - w.additionError()
	return keep, norms{
		two:   cellError*math.Sqrt(t.peaks2) + sumsError*w.peak*math.Sqrt(float64(w.p)),
		eight: cellError*eighthRoot(t.peaks8) + sumsError*w.peak*eighthRoot(float64(w.p)),
	}
}

// additionError is the relative error of a tally that its own additions cause.
func (w *Workspace) additionError() float64 {
	const powersAndHeight = 32
	return float64(w.block+2*ceilDiv(w.p, w.block)+len(w.workers)+powersAndHeight) * roundoff32
}

// safeLimits returns the limits that the tally's rounded sums must stay below.
func (w *Workspace) safeLimits(t *tally) (limits Limits, pairSum2 float64) {
	keep, slack := w.allowance(t)
	shrink := func(norm, slack float64) float64 {
		if norm = keep*norm - math.Sqrt2*slack; norm > 0.01 {
			return norm
		}
		return 0 // float32 powers could underflow
	}
	two, pair := shrink(w.limitNorms.two, slack.two), shrink(math.Sqrt(w.pairSum2()), slack.two)
	return Limits{Sum2: two * two, Sum8: eighthPower(shrink(w.limitNorms.eight, slack.eight))}, pair * pair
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
func (w *Workspace) judgeTile(s *screener) {
	limits, pairSum2 := w.safeLimits(&s.tally)
	arch := kernels.Arch{Limit8: float32(limits.Sum8)}
	s.safeTails = s.safeTails[:0]
	for _, tail := range w.limits.Tails {
		s.safeTails = append(s.safeTails, float32(w.safeTail(&s.tally, tail)))
	}
	for i := range s.plan.pieces {
		piece := &s.plan.pieces[i]
		if piece.kind == rough {
			w.noteRoughness(&s.tally, piece)
			continue
		}
		in := piece.interval
		arch.Scale, arch.Limit2 = 1/float32(in.Width()), float32(limits.Sum2)
		if in.Width() == 2 {
			arch.Limit2 = float32(pairSum2)
		}
		switch {
		case w.gapped: // the tally is already weighted
			arch.Left, arch.Right, arch.Scale = 1, 1, 1
		case piece.kind == sliding:
			arch.Left, arch.Right, arch.LaneStep, arch.GranuleStep = 1, float32(in.Width()-1), 0, 1
		default:
			arch.Left, arch.Right = float32(piece.first-in.Start), float32(in.End-piece.first)
			arch.LaneStep, arch.GranuleStep = 1, kernels.Lanes
		}
		masks := s.masks[:piece.size()/kernels.Lanes]
		union := kernels.Exceeding(masks, s.tally.sum2[piece.at:], s.tally.sum8[piece.at:], &arch)
		union |= s.markTails(masks, piece, arch)
		switch {
		case union == 0:
		case piece.kind == sliding:
			s.suspectLanes(piece, masks, union&piece.live)
		default:
			s.suspectSplits(piece, masks, limits, piece.kind == long && !w.gapped)
		}
	}
	if w.plan.lists > 0 && len(s.suspects) > w.plan.lists/len(w.workers) {
		w.flooded.Store(true)
	}
}

// suspectLanes records the marked intervals of a sliding piece, which has a mask
// for each split.
func (s *screener) suspectLanes(p *piece, masks []uint16, lanes uint16) {
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros16(lanes)
		first, last := 0, len(masks)-1
		for masks[first]>>lane&1 == 0 {
			first++
		}
		for masks[last]>>lane&1 == 0 {
			last--
		}
		start := p.interval.Start + lane
		s.suspects = append(s.suspects, suspect{int32(start), int32(p.interval.End + lane), int32(start + 1 + first), int32(start + 1 + last)})
	}
}

// suspectSplits records the span of the marked splits of a short or long piece.
func (s *screener) suspectSplits(p *piece, masks []uint16, limits Limits, endsMatter bool) {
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
	if endsMatter && !(s.nearLimits(p, 0, limits) && s.nearLimits(p, p.count-1, limits)) {
		first, last = 0, p.count-1
	}
	s.suspects = append(s.suspects, suspect{int32(p.interval.Start), int32(p.interval.End), int32(p.first + first), int32(p.first + last)})
}

// nearLimits reports whether the norms of a piece's i-th split are within
// endFactor of the limits.
func (s *screener) nearLimits(p *piece, i int, limits Limits) bool {
	in, split := p.interval, p.first+i
	h := endFactor * endFactor * float64(split-in.Start) * float64(in.End-split) / float64(in.Width())
	return float64(s.tally.sum2[p.at+i]) < limits.Sum2*h && float64(s.tally.sum8[p.at+i]) < limits.Sum8*h*h*h*h
}
