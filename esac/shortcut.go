package esac

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/simd"
)

// A change leaves a long run of splits to score, of which only the best matters. So
// each is first given a ceiling, which costs a fraction of its score, and is scored
// only if that reaches the best so far.
//
// A sparse level sums to at most G(ν) = Σ(C² − ν)₊. G is convex, so it is taken at three
// knees, and lies below the straight lines between them.

// fewestBounded is the shortest run that is worth it, and boundedAtOnce the most taken together.
const fewestBounded, boundedAtOnce = 2, 128

// A ceilingRule says where a sparse level's ν lies among the knees.
type ceilingRule struct {
	below int     // the index in simd.Hinged of the knee below it
	share float64 // of the way to the next
}

func (s *statistic) setKnees() {
	sparse := s.levels[1:]
	s.knees = simd.Knees{0, sparse[0].centre, sparse[len(sparse)/3].centre, sparse[len(sparse)-1].centre}
	s.rules = slices.Grow(s.rules[:0], len(sparse))
	for _, l := range sparse {
		rule := ceilingRule{below: 1}
		if l.centre > s.knees[2] {
			rule.below = 2
		}
		if low, high := s.knees[rule.below], s.knees[rule.below+1]; high > low {
			rule.share = (l.centre - low) / (high - low)
		}
		s.rules = append(s.rules, rule)
	}
}

// ceilings writes a number that each split's score does not exceed, unless that is below
// floor, and returns where the highest is.
func (s *statistic) ceilings(dst []float64, sums []simd.Hinged, penalties []float64, floor float64) (highest int) {
	_, p := s.data.Dims()
	rounding, beside := 0x1p-48*float64(p+len(s.levels)), float64(p+8)*s.knees[3]+slices.Max(penalties)
	dense, levels := float64(s.data.Active())+penalties[0], s.levels[1:][:len(s.rules)]
	penalties = penalties[1:][:len(s.rules)]
	lowest, top := slices.Min(penalties), math.Inf(-1)
	for i := range sums {
		g := &sums[i]
		slack := rounding * (g[0] + beside)
		dst[i] = math.Inf(-1)
		if g[0]+slack < floor+dense && g[1]+slack < floor+lowest {
			continue
		}
		ceiling := g[0] - dense
		if g[1]-lowest > ceiling {
			loudest := s.knees[2] + g[2] + slack // no C² is above it
			for k := 0; k < len(levels) && loudest >= levels[k].cut; k++ {
				rule := s.rules[k]
				below, above := g[rule.below&3], g[(rule.below+1)&3]
				ceiling = max(ceiling, below+rule.share*(above-below)-penalties[k])
			}
		}
		dst[i] = ceiling + slack
		if dst[i] > top {
			highest, top = i, dst[i]
		}
	}
	return highest
}

// bestOfMany is best, from the workspace's sums, which must have no gaps.
func (s *statistic) bestOfMany(worker int, sums []float64, in engine.Interval, first, last int, penalties []float64, floor float64) bestSplit {
	_, p := s.data.Dims()
	start, end := sums[in.Start*p:][:p], sums[in.End*p:][:p]
	if s.bounded[worker] == nil {
		s.bounded[worker] = new(boundedRun)
	}
	best, me := bestSplit{Score: math.Inf(-1)}, s.bounded[worker]
	if parts := (last - first) / boundedAtOnce; parts > 1 { // scores mostly rise towards the best
		s.sample(&best, worker, in, first, last, min(parts, mostSamples), penalties)
		floor = max(floor, best.Score)
	}
	for ; first <= last; first += boundedAtOnce {
		count := min(boundedAtOnce, last+1-first)
		simd.HingeSums(me.sums[:count], sums[first*p:], start, end, first-in.Start, in.Width(), &s.knees)
		ceilings := me.ceilings[:count]
		highest := s.ceilings(ceilings, me.sums[:count], penalties, floor)
		if ceilings[highest] < floor {
			continue
		}
		s.improve(&best, worker, in, first+highest, penalties)
		floor = max(floor, best.Score)
		for i, ceiling := range ceilings {
			if ceiling >= floor && i != highest {
				s.improve(&best, worker, in, first+i, penalties)
				floor = max(floor, best.Score)
			}
		}
	}
	return best
}

// mostSamples is how many splits of a very long run are scored first, to raise the floor.
const mostSamples = 16

// sample improves best with the splits that divide a run into so many parts.
func (s *statistic) sample(best *bestSplit, worker int, in engine.Interval, first, last, parts int, penalties []float64) {
	for k := range parts + 1 {
		s.improve(best, worker, in, first+k*((last-first)/parts), penalties)
	}
}

// boundedRun is one worker's room for that.
type boundedRun struct {
	sums     [boundedAtOnce]simd.Hinged
	ceilings [boundedAtOnce]float64
}
