package esac

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/screen"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/kernels"
)

// lanes is how many sparse levels one kernel call sums.
const lanes = len(kernels.Thresholds{}.Cut)

// maxLevels is enough for any p that an int32 can count.
const maxLevels = 1 + 3*lanes

// statistic computes the sums of equation (3), before their penalties.
type statistic struct {
	data    *engine.Workspace
	levels  []level
	sparse  []kernels.Thresholds // the sparse levels, as the kernel takes them
	tails   []engine.Tail        // room for those of the limits
	hinges  []screen.Hinge       // and the same limits in the form that the narrow screen takes
	knees   simd.Knees
	rules   []ceilingRule // of the sparse levels
	bounded []*boundedRun // for each worker, once it needs one
	// For each worker, p CUSUMs and room for their squares.
	cusums, squares [][]float64
}

func newStatistic(data *engine.Workspace) *statistic {
	n, p := data.Dims()
	s := &statistic{data: data, bounded: make([]*boundedRun, data.Workers())}
	for range data.Workers() {
		const cacheLine = 8 // keeps the workers apart, and is the room that simd.SumLevels asks for
		s.cusums = append(s.cusums, make([]float64, p, p+cacheLine))
		s.squares = append(s.squares, make([]float64, p, p+cacheLine))
	}
	s.setLevels(n, p)
	return s
}

func (s *statistic) setLevels(n, p int) {
	s.levels, s.sparse = appendLevels(s.levels[:0], n, p), s.sparse[:0]
	s.setKnees()
	s.hinges = slices.Grow(s.hinges[:0], len(s.levels))
	for k, l := range s.levels[1:] {
		if k%lanes == 0 {
			s.sparse = append(s.sparse, kernels.Thresholds{})
			for lane := range lanes {
				s.sparse[k/lanes].Cut[lane] = math.Inf(1)
			}
		}
		s.sparse[k/lanes].Cut[k%lanes], s.sparse[k/lanes].Centre[k%lanes] = l.cut, l.centre
	}
}

// sums writes Σ (C² − ν) over the series with C² > a², for each level that some
// series passes. Those are the leading levels, and it returns their sums.
//
// The dense level has a = 0. Equation (3) then counts every series, but HDCD
// leaves out one whose CUSUM is exactly 0. That is followed where a repeated
// value decides it, in intervals of two rows. In wider ones, HDCD's rounding
// decides, and the paper is followed.
func (s *statistic) sums(dst *[maxLevels]float64, worker int, in engine.Interval, split int) []float64 {
	cusums, squares := s.cusums[worker], s.squares[worker]
	if in.Width() == 2 {
		return s.sumLevels(dst, cusums, squares, s.data.Steps(cusums, squares, split))
	}
	return s.sumLevels(dst, cusums, squares, s.data.Cusums(cusums, in, split))
}

// sumLevels is sums, given the CUSUMs and how many of them the dense level counts.
// squares is scratch, and may be cusums itself.
func (s *statistic) sumLevels(dst *[maxLevels]float64, cusums, squares []float64, counted int) []float64 {
	total, kept := kernels.SquaresAbove(squares, cusums, s.levels[1].cut)
	dst[0] = total - float64(counted)

	passed := 1
	for group := 0; kept > 0 && passed == 1+group*lanes && group < len(s.sparse); group++ {
		sums := (*[lanes]float64)(dst[passed:])
		*sums = [lanes]float64{}
		peak := kernels.ThresholdSums(sums, squares[:kept], &s.sparse[group])
		for _, cut := range &s.sparse[group].Cut {
			if peak > cut {
				passed++
			}
		}
	}
	return dst[:passed]
}

// A bestSplit is the part of an engine.Change that a score sets. It fits in registers.
type bestSplit struct {
	Index, Level int
	Score        float64
}

func (b bestSplit) change() engine.Change {
	return engine.Change{Index: b.Index, Score: b.Score, Level: b.Level}
}

// consider takes a level's score at a split if that is the better.
func (b *bestSplit) consider(split, level int, score float64) {
	if score > b.Score || score == b.Score && split < b.Index {
		b.Index, b.Level, b.Score = split, level, score
	}
}

// best maximises the penalised score (6) over the splits from first to last. A
// tie goes to the earlier split, then the earlier level. If no split scores as
// much as floor, it may return any that scores less.
func (s *statistic) best(worker int, in engine.Interval, first, last int, penalties []float64, floor float64) bestSplit {
	if last+1-first >= fewestBounded {
		if sums, counts := s.data.Held(); sums != nil && counts == nil {
			return s.bestOfMany(worker, sums, in, first, last, penalties, floor)
		}
	}
	best := bestSplit{Score: math.Inf(-1)}
	for split := first; split <= last; split++ {
		s.improve(&best, worker, in, split, penalties)
	}
	return best
}

// improve replaces best with the split, if that scores more.
func (s *statistic) improve(best *bestSplit, worker int, in engine.Interval, split int, penalties []float64) {
	var fused simd.Levels
	if !s.sumAtOnce(&fused, worker, in, split) {
		var buffer [maxLevels]float64
		for k, sum := range s.sums(&buffer, worker, in, split) {
			best.consider(split, k, sum-penalties[k])
		}
		return
	}
	best.consider(split, 0, fused.Total-float64(s.data.Active())-penalties[0])
	for k := 0; k < lanes && fused.Most > s.sparse[0].Cut[k]; k++ {
		best.consider(split, 1+k, fused.Sums[k]-penalties[1+k])
	}
}

// sumAtOnce is sums in one kernel, where that gives the same bits: with the prefix sums at
// hand, no gaps, and no series that might be tied in two rows.
func (s *statistic) sumAtOnce(dst *simd.Levels, worker int, in engine.Interval, split int) bool {
	sums, counts := s.data.Held()
	p := len(s.squares[worker])
	if sums == nil || counts != nil || len(s.sparse) > 1 || !simd.FusesLevels(p) {
		return false
	}
	tau, weight := interval.Interval(in).Weights(split)
	simd.SumLevels(dst, s.squares[worker], sums[in.Start*p:][:p], sums[split*p:], sums[in.End*p:], tau, weight, &s.sparse[0])
	const beyondRounding = 0x1p-90 // of the sums' squares; a tie leaves under 2⁻⁹⁸
	return in.Width() > 2 || dst.Least > beyondRounding*dst.SquaresOfEnds+0x1p-900
}

// countPassing returns how many series pass the level at which a change won.
func (s *statistic) countPassing(c engine.Change) int {
	s.data.Cusums(s.cusums[0], c.Interval, c.Index)
	_, passing := kernels.SquaresAbove(s.squares[0], s.cusums[0], s.levels[c.Level].cut)
	return passing
}

// appendPassing adds the series that countPassing has just counted.
func (s *statistic) appendPassing(series []int, c engine.Change, passing int) []int {
	cusums, cut, kept := s.cusums[0], s.levels[c.Level].cut, len(series)
	series = slices.Grow(series, passing)[:kept+passing]
	for j := 0; kept < len(series); j++ {
		series[kept] = j // and is overwritten unless it passes, which spares a branch
		if cusums[j]*cusums[j] > cut {
			kept++
		}
	}
	return series
}
