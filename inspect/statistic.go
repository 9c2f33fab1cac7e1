package inspect

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// statistic is what the threads share as they project intervals.
type statistic struct {
	data       *engine.Workspace
	nuclear    bool
	projectors []*projector
	pages      pagePool

	// For the current call. One interval can take long, so the loops watch cancelled.
	cancelled   <-chan struct{}
	lambda      float64
	roughness   []float64 // of each stretch, if it has been measured
	unconverged atomic.Bool
}

func newStatistic(data *engine.Workspace, nuclear bool) *statistic {
	s := &statistic{data: data, nuclear: nuclear}
	n, p := data.Dims()
	s.pages.plan(n, padded(p))
	for range data.Workers() {
		s.projectors = append(s.projectors, &projector{
			shared: s,
			sparse: sparseCusums{cusums: cusums{shared: s, series: p, width: padded(p)}},
		})
	}
	return s
}

func (s *statistic) begin(ctx context.Context, lambda float64) {
	s.cancelled, s.lambda, s.roughness = ctx.Done(), lambda, s.roughness[:0]
	s.unconverged.Store(false)
	s.use(s.data)
}

// use turns every projector to a loaded workspace, or to none if that is nil.
func (s *statistic) use(data *engine.Workspace) {
	for _, p := range s.projectors {
		p.sparse.use(data)
	}
}

func (s *statistic) isCancelled() bool {
	select {
	case <-s.cancelled:
		return true
	default:
		return false
	}
}

// A projector carries out Algorithm 2 on one thread.
type projector struct {
	shared *statistic
	sparse sparseCusums
	eigen  lanczos
	vector []float64 // the direction
	spare  []float64
	ties   []scoredSplit
}

// belowPeak is how far under the largest entry λ is put, where it would remove them all.
const belowPeak = 1e-10

// direction is steps 1 to 3: the leading singular vector of the solution of (15).
// It returns nil if there is none, or if no projection on it could reach floor.
func (p *projector) direction(in engine.Interval, floor float64, lower bool) []float64 {
	m := &p.sparse
	defer m.release()
	live := m.build(in, p.shared.lambda, floor)
	lowered := m.columns == 0 && live && lower
	if lowered {
		largest := m.largestEntry()
		live = m.build(in, max(0, min(largest-belowPeak, math.Nextafter(largest, 0))), floor)
	}
	if m.columns == 0 || !live || floor > 0 && !m.supportReaches(floor) {
		return nil
	}
	p.vector = grown(p.vector, m.width)
	switch {
	case p.shared.nuclear && !lowered: // on one entry, the two norms agree
		p.nuclearDirection()
	case m.rows() < m.width:
		// The shorter singular vector is the cheaper to find, and gives the other.
		p.spare = grown(p.spare, m.rows())
		p.leading(p.spare, splitGram{p})
		m.transposeTimes(p.vector, p.spare)
		normalise(p.vector)
	default:
		p.leading(p.vector, seriesGram{m})
	}
	return p.vector
}

func (p *projector) leading(dst []float64, a operator) {
	if !p.eigen.leading(dst, a, p.shared) {
		p.shared.unconverged.Store(true)
	}
}

// peak is step 4: the first split with the largest projected CUSUM.
//
// A gap in every series that matters ties the splits across it, but for the error
// in the direction. With gaps, ties therefore give their median, a half going to even.
func (p *projector) peak(in engine.Interval, direction []float64) engine.Change {
	p.sparse.interval = in
	return p.peakIn(direction, func(int) bool { return true })
}

// peakOfBuilt is peak on the interval of the last direction, if that reaches floor.
// It passes over the bands too short to reach floor, or to tie with the leader's score.
func (p *projector) peakOfBuilt(direction []float64, floor float64) engine.Change {
	m := &p.sparse
	if len(m.bands) > 1 {
		block := m.band(m.leader)
		for r := range m.rowsIn(m.leader) {
			floor = max(floor, math.Abs(kernels.Dot(m.rowOf(block, r), direction))-2*negligible)
		}
	}
	least := squaredFloor(floor)
	return p.peakIn(direction, func(b int) bool { return m.bands[b].longest >= least })
}

func (p *projector) peakIn(direction []float64, wanted func(band int) bool) engine.Change {
	t, first := &p.sparse.cusums, p.sparse.interval.Start+1
	p.ties = p.ties[:0]
	best, tied, gapped := engine.Change{Index: first}, 0.0, t.data.Gapped()
	for b := range t.rows() / kernels.BandRows {
		if !wanted(b) {
			continue
		}
		block := t.band(b)
		for r := range t.rowsIn(b) {
			split := scoredSplit{first + b*kernels.BandRows + r, math.Abs(kernels.Dot(t.rowOf(block, r), direction))}
			if split.score > best.Score {
				best.Index, best.Score, tied = split.index, split.score, split.score*(1-1e-14)-negligible
				p.ties = slices.DeleteFunc(p.ties, func(s scoredSplit) bool { return s.score < tied })
			}
			if gapped && split.score >= tied {
				p.ties = append(p.ties, split)
			}
		}
	}
	if count := len(p.ties); count > 1 {
		best.Index = int(math.RoundToEven((float64(p.ties[(count-1)/2].index) + float64(p.ties[count/2].index)) / 2))
	}
	return best
}

type scoredSplit struct {
	index int
	score float64
}

// negligible is the most that the iteration leaves in a direction where 0 belongs.
const negligible = 100 * eigenTolerance

// normalise scales x to length 1, unless it is 0, and returns the length it had.
func normalise(x []float64) float64 {
	length := math.Sqrt(kernels.Dot(x, x))
	if length > 0 {
		floats.Scale(1/length, x)
	}
	return length
}

func soft(x, lambda float64) float64 { return x - max(-lambda, min(x, lambda)) }

// padded rounds up to whole vectors, so that the kernels have no remainders.
func padded(count int) int { return (count + kernels.BandRows - 1) &^ (kernels.BandRows - 1) }

// grown returns s with the given length, and arbitrary contents.
func grown[T any](s []T, length int) []T {
	if length > cap(s) {
		return make([]T, length)
	}
	return s[:length]
}
