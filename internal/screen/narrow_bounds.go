package screen

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
)

// Why the narrow screen loses nothing.
//
// A split's CUSUMs are y/√h, as in judge.go. The kernel finds ŷ = y − e, where a series'
// |e| is at most its block's unit times simd.LineError, and simd.StepError more for each
// vector along a chain, plus sumsError·S. For ΣC², the triangle inequality asks that
//
//	‖ŷ‖ + ‖e‖ < √(Sum2·h).
//
// For the hinges, let q be ΣC² over a group of series. For any c < ν,
//
//	Σ (C² − ν)₊ ≤ Σ (q − ν)₊ ≤ Σ (q − c)₊² / 4(ν − c),
//
// and the sum is 0 while every q ≤ ν. So Σ (q − c)₊² ≤ L keeps every hinge, with L the least
// of their (ν − c)·max(ν − c, 4·Sum). In a group, |y|² ≤ (1 + δ)|ŷ|² + (1 + 1/δ)|e|² for any
// δ > 0. The kernel takes Φ = √Σ(|ŷ|² − knee·h)₊². With c = (1 + δ)·knee, it is enough that
//
//	Φ < √L·h/(1 + δ) − E²/δ, where E⁴ = Σ|e|⁴ over the groups.
//
// Where a block has gaps, its error is in C and not in y. That takes its own ‖e‖ off √Sum2,
// and its own E²/δ off √L. The float32 sums add a relative error, which is taken off both.

// powers are Σ|e|² over the series, and Σ|e|⁴ over the groups.
type powers struct{ second, fourth float64 }

func (a powers) plus(b powers) powers { return powers{a.second + b.second, a.fourth + b.fourth} }

// roundingErrors are those of so many series: in y for an error of one unit, and in the
// CUSUMs themselves from the blocks that have gaps.
type roundingErrors struct {
	series            int
	inUnits, inCusums powers
}

func (s *Screen) errorsOf(series int, unit float64) roundingErrors {
	inGroup, square := min(series, 2*s.groups.pairs), unit*unit
	ofGroup := float64(inGroup) * square
	return roundingErrors{series: series, inUnits: powers{float64(series) * square, float64(parallel.Tasks(series, inGroup)) * ofGroup * ofGroup}}
}

func (e *roundingErrors) add(other roundingErrors) {
	*e = roundingErrors{e.series + other.series, e.inUnits.plus(other.inUnits), e.inCusums.plus(other.inCusums)}
}

// errorNorms returns ‖e‖ and E in the given vector of a chain, apart from those in the CUSUMs.
func (s *Screen) errorNorms(e roundingErrors, vector int) (two, four float64) {
	units := simd.LineError + simd.StepError*float64(vector)
	inSums := sumsError * s.sumsPeak * math.Sqrt(float64(s.p))
	return units*math.Sqrt(e.inUnits.second) + inSums, units*math.Sqrt(math.Sqrt(e.inUnits.fourth)) + inSums
}

// narrowKeep is the share of a limit that survives the float32 roundings. The kernel's
// running sums hold the knees and the skipped series too, which later cancel.
func (s *Screen) narrowKeep() float64 {
	const others = 32
	additions := float64(s.narrow.block/2 + 2*parallel.Tasks(s.p, s.narrow.block) + len(s.workers) + others)
	return max(0, 1-additions*roundoff32*(1+(s.groups.knee+1)*float64(s.p)/s.limits.Sum2))
}

// hingeLimit is L.
func hingeLimit(hinges []Hinge, c float64) float64 {
	limit := math.Inf(1)
	for _, hinge := range hinges {
		gap := max(0, hinge.Centre-c)
		limit = min(limit, gap*max(gap, 4*hinge.Sum))
	}
	return limit
}

// typicalVector is the place in a chain whose error stands for all, in judging what is worth doing.
const typicalVector = 2

// leastHeight is that of the splits which must be well resolved. In a long interval, few are lower.
func (s *Screen) leastHeight() float64 {
	const oneSplitIn = 100
	return max(1, float64(s.pass[0].Width)/(2*oneSplitIn))
}

// toleratedError is how much of √Sum2 an error may take before noise starts to pass.
// The norm of noise is within 2.3 of √p in all but one split in 2000.
func (s *Screen) toleratedError() float64 {
	const noiseReach, leastShare, least = 2.3, 0.1, 0.3
	norm := math.Sqrt(s.limits.Sum2)
	return max(norm-math.Sqrt(float64(s.sums.Active()))-noiseReach, min(least, leastShare*norm))
}

// roundedSquare is the largest square of a unit at which the kernel may round the groups
// at a height of 1. That only raises the sums: on average by half a step in each group.
// The norm may take the error that it tolerates, and a hinge with a knee a step of leastStep.
func (s *Screen) roundedSquare() float64 {
	const ofHinge, leastStep = 0.15, 0.8
	groups := float64(parallel.Tasks(s.p, 2*s.groups.pairs))
	forNorm := s.toleratedError() * 2 * math.Sqrt(float64(s.p)) / (groups / 2)
	forHinge := leastStep
	if s.groups.knee == 0 {
		forHinge = max(leastStep, ofHinge*(s.groups.limit-s.groups.noise))
	}
	return min(forNorm, forHinge) / simd.Rounding
}

// hopeless reports whether the errors are already too large for the portion to be of use.
func (s *Screen) hopeless(p *portion, e roundingErrors) bool {
	const units, largest = simd.LineError + typicalVector*simd.StepError, 1e6 // float32 holds its fourth power
	tolerated := s.toleratedError()
	if !(e.inUnits.second < largest && e.inCusums.second < 1) {
		return true
	}
	return !p.coarse && units*units*e.inUnits.second/s.leastHeight()+e.inCusums.second > tolerated*tolerated
}

func (s *Screen) kneeFor(p *portion) float64 {
	switch {
	case p.coarse:
		return s.groups.knee / (1 + s.strides.delta)
	case p.runs[0].kind == rough && len(p.runs) == 1:
		return 0
	}
	return s.groups.knee
}

// narrowBounds returns what the sums of a portion must stay within, unless the errors
// would let too much noise through.
func (s *Screen) narrowBounds(p *portion, e roundingErrors) (b simd.Bounds, usable bool) {
	if e.series < s.p || s.hopeless(p, e) {
		return b, false
	}
	for v := range simd.MaxVectors {
		two, four := s.errorNorms(e, v)
		b.NormErrors[v], b.HingeErrors[v] = float32(two), float32(four)
	}
	keep := s.narrowKeep()
	b.Norm, b.Hinge = float32(keep*s.limitNorms.two-math.Sqrt(e.inCusums.second)/keep), float32(math.Inf(1))
	if len(s.limits.Hinges) == 0 {
		return b, true
	}
	// This δ is the best at the least height.
	const leastDelta, mostDelta, leastRoom = 0.002, 0.5, 0.4
	inCusums := math.Sqrt(e.inCusums.fourth)
	typical := float64(b.HingeErrors[typicalVector]*b.HingeErrors[typicalVector])/s.leastHeight() + inCusums
	delta := max(leastDelta, min(mostDelta, math.Sqrt(typical/s.groups.limit)))
	if p.coarse {
		delta = s.strides.delta
	}
	const kneeRounding = 1 + 16*roundoff32
	hinge := keep * math.Sqrt(hingeLimit(s.limits.Hinges, s.kneeFor(p)*kneeRounding*(1+delta))) / (1 + delta)
	b.Hinge, b.HingeCost = float32(hinge-inCusums/delta/keep), float32(1/delta/keep)
	room := hinge - typical/delta - s.groups.noise
	return b, p.coarse || room > leastRoom*(s.groups.limit-s.groups.noise)
}
