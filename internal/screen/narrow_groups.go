package screen

import (
	"cmp"
	"math"
	"math/bits"
	"slices"

	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/simd"
)

// Larger groups cost less, and let more noise through to be scored. The screen picks
// the size and the knee from a model of Gaussian noise. A wrong pick loses only time.

// A grouping is the pick for some limits.
type grouping struct {
	pairs        int     // to a group, or 0 if float32 would be quicker
	knee         float64 // of the hinge
	limit, noise float64 // √L, and what noise makes of Φ/h

	reaches bool // clear whole short intervals
	picked  int  // pairs, unless this pass has tightened them

	// What it was picked for.
	hinges []Hinge
	sum2   float64
	active int
	gapped bool
}

// Costs are in vector operations for a pair of series at a vector of splits.
const (
	pairCost, groupCost          = 3.75, 4.0
	float32Cost, tailCost        = 14, 9
	exactCost, exactPerRun       = 200, 15000 // the second is shared among the series
	gappedPairCost, gappedFactor = 20.0, 3    // the second is on the float32 screen, and on exact scores
	mostPairs                    = 8
)

// chooseGroups reports whether the narrow screen is the quicker.
func (s *Screen) chooseGroups() bool {
	g, active := &s.groups, s.sums.Active()
	if g.sum2 == s.limits.Sum2 && g.active == active && g.gapped == s.sums.Gapped() && slices.Equal(g.hinges, s.limits.Hinges) {
		g.pairs = g.picked
		return g.pairs > 0
	}
	*g = grouping{hinges: append(g.hinges[:0], s.limits.Hinges...), sum2: s.limits.Sum2, active: active, gapped: s.sums.Gapped(), limit: math.Inf(1)}
	least := float64(float32Cost + tailCost*min(2, len(s.limits.Tails)))
	perPair, perSplit := pairCost, exactCost+exactPerRun/float64(s.p)
	if g.gapped {
		perPair, perSplit, least = gappedPairCost, perSplit*gappedFactor, least*gappedFactor
	}
	most := mostPairs
	if len(g.hinges) == 0 {
		most *= 2
	}
	for pairs := min(most, parallel.Tasks(s.p, 2)); pairs > 0; pairs = 1 << bits.Len(uint(pairs-1)) / 2 {
		cost := perPair + groupCost/float64(pairs)
		if cost >= least || !g.gapped && !s.resolves(pairs) {
			continue
		}
		if len(g.hinges) == 0 {
			g.pairs, least = pairs, cost
			continue
		}
		const knees = 8
		lowest := slices.MinFunc(g.hinges, func(a, b Hinge) int { return cmp.Compare(a.Centre, b.Centre) }).Centre
		const preferLowKnees = 0.01 // they suit strides
		for k, last := 0.0, math.Inf(1); k < knees && cost+preferLowKnees*lowest*k/knees < least; k++ {
			knee := lowest * k / knees
			limit := hingeLimit(g.hinges, knee)
			mean, passing := s.noiseAgainst(pairs, knee, limit)
			total := cost + passing*perSplit + preferLowKnees*knee
			if total > last && passing < 1 { // past the best knee
				break
			}
			last = total
			if total < least {
				g.pairs, g.knee, g.limit, g.noise, least = pairs, knee, math.Sqrt(limit), math.Sqrt(mean), total
			}
		}
	}
	g.picked, g.reaches = g.pairs, len(g.hinges) == 0 && s.p <= 2*g.pairs && s.reachesClearNoise()
	return g.pairs > 0
}

// tightenGroups is for a pass among thick changes, or after one whose suspects were thick.
// Its data is not the noise of the model, so the smallest groups repay their cost.
func (s *Screen) tightenGroups(segments int, crowded bool) {
	if s.narrowly && len(s.limits.Hinges) > 0 && (crowded || s.manySuspects || s.thick(segments)) {
		s.groups.pairs = 1
	}
}

// thick reports whether the changes between so many segments are.
func (s *Screen) thick(segments int) bool {
	const rowsToEach = 50
	return segments > 1+s.n/rowsToEach
}

// resolves reports whether such groups leave enough bits for noise. Those of several
// pairs must leave enough for changes too.
func (s *Screen) resolves(pairs int) bool {
	const units, forChanges = simd.LineError + typicalVector*simd.StepError, 3
	unit := noiseSpan(min(s.n, s.narrow.shortRows+s.narrow.shortWidth)) / float64(simd.MaxSpan(pairs))
	if pairs > 1 {
		unit *= forChanges
	}
	return units*unit*math.Sqrt(float64(s.p)) < s.toleratedError()
}

// noiseAgainst returns the mean of Σ(q − knee)₊² under noise, and about how often it
// passes the limit. It does so by a broad rise and one loud group together.
func (s *Screen) noiseAgainst(pairs int, knee, limit float64) (mean, passing float64) {
	const fromEstimatedScales = 10 // they make noise as loud as 1 + this over n
	variance := 1 + fromEstimatedScales/float64(s.n)
	groups := float64(parallel.Tasks(max(1, s.sums.Active()), 2*pairs))
	pairs = min(pairs, parallel.Tasks(s.p, 2))
	knee, limit = knee/variance, limit/(variance*variance)
	_, second, fourth := excessMoments(pairs, knee)
	mean, deviation := groups*second, math.Sqrt(groups*(fourth-second*second))
	for rise, chance := range [...]float64{1, 0.16, 0.04, 0.008, 0.001, 0.0001} { // in deviations; the sum is skewed
		if chance <= passing {
			break
		}
		loud := 1.0
		if left := limit - mean - float64(rise)*deviation; left > 0 {
			tail, _, _ := excessMoments(pairs, knee+math.Sqrt(left))
			loud = min(1, groups*tail)
		}
		passing = max(passing, chance*loud)
	}
	return mean * variance * variance, passing
}

// excessMoments returns the moments 0, 2 and 4 of (q − c)₊, where q is χ² on 2·pairs degrees
// of freedom. That is a sum of exponentials, of which a Poisson number are spent below c.
func excessMoments(pairs int, c float64) (zeroth, second, fourth float64) {
	chance := math.Exp(-c / 2)
	for spent := range pairs {
		k := float64(pairs - spent)
		zeroth, second, fourth = zeroth+chance, second+chance*4*k*(k+1), fourth+chance*16*k*(k+1)*(k+2)*(k+3)
		chance *= c / 2 / float64(spent+1)
	}
	return zeroth, second, fourth
}
