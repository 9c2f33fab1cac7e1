package inspect

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
	"gonum.org/v1/gonum/floats"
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
	unconverged atomic.Bool
}

func newStatistic(data *engine.Workspace, nuclear bool) *statistic {
	s := &statistic{data: data, nuclear: nuclear}
	n, p := data.Dims()
	s.pages.plan(n, padded(p))
	for range data.Workers() {
		s.projectors = append(s.projectors, &projector{
			shared: s,
			sparse: sparseCusums{cusums: cusums{data: data, shared: s, width: padded(p)}},
		})
	}
	return s
}

func (s *statistic) begin(ctx context.Context, lambda float64) {
	s.cancelled, s.lambda = ctx.Done(), lambda
	s.unconverged.Store(false)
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

func (p *projector) use(data *engine.Workspace) { p.sparse.data = data }

// belowPeak is how far under the largest entry λ is put, where it would remove them all.
const belowPeak = 1e-10

// direction is steps 1 to 3: the leading singular vector of the solution of (15).
// It returns nil if there is none, or if no projection on it could reach floor.
func (p *projector) direction(in engine.Interval, floor float64, lower bool) []float64 {
	m := &p.sparse
	defer m.release()
	m.build(in, p.shared.lambda, floor)
	lowered := m.columns == 0 && m.live && lower
	if lowered {
		largest := m.largestEntry()
		m.build(in, max(0, min(largest-belowPeak, math.Nextafter(largest, 0))), floor)
	}
	if m.columns == 0 || !m.live || floor > 0 && !m.supportReaches(floor) {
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

// peak is step 4: the first split with the largest projected CUSUM. Given bands,
// it looks only at their live splits.
//
// A gap in every series that matters ties the splits across it, but for the error
// in the direction. With gaps, ties therefore give their median, a half going to even.
func (p *projector) peak(in engine.Interval, direction []float64, bands []band) engine.Change {
	t := &p.sparse.cusums
	t.interval, p.ties = in, p.ties[:0]
	best, tied := engine.Change{Index: in.Start + 1}, 0.0
	for i := range t.splits() {
		if bands != nil && !bands[i/kernels.BandRows].isLive(i%kernels.BandRows) {
			continue
		}
		split := scoredSplit{in.Start + 1 + i, math.Abs(kernels.Dot(t.row(i), direction))}
		if split.score > best.Score {
			best.Index, best.Score, tied = split.index, split.score, split.score*(1-1e-14)-negligible
			p.ties = slices.DeleteFunc(p.ties, func(s scoredSplit) bool { return s.score < tied })
		}
		if split.score >= tied && t.data.Gapped() {
			p.ties = append(p.ties, split)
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
