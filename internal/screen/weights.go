package screen

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/kernels"
)

// A pass gives each series the largest of its weights at the pass's widths. That
// overstates every CUSUM, and so both norms. The weight multiplies a block once it
// has been converted.

// weightSpread is how far the weights of one pass may overstate ΣC², in its
// deviations under noise.
const weightSpread = 0.5

// weighsAlike reports whether two layers can share a pass without making many suspects.
func (s *Screen) weighsAlike(first, other interval.Layer) bool {
	weights := s.sums.Weights()
	if weights == nil {
		return true
	}
	a, b, excess := weights.At(first.Width), weights.At(other.Width), 0.0
	for j := range a {
		if low, high := min(a[j], b[j]), max(a[j], b[j]); low < high {
			excess += high*high/(low*low) - 1
		}
	}
	return excess <= weightSpread*math.Sqrt(2*float64(s.p))
}

func (s *Screen) takeWeights() {
	s.weights, s.sumsPeak = s.weights[:0], s.sums.Peak()
	weights := s.sums.Weights()
	if weights == nil {
		return
	}
	s.weights = store.Resized(s.weights, s.p)
	clear(s.weights)
	for _, l := range s.pass {
		for j, weight := range weights.At(l.Width) {
			const roundUp = 1 + 4*roundoff32
			s.weights[j] = max(s.weights[j], float32(roundUp*weight))
		}
	}
	s.sumsPeak *= float64(slices.Max(s.weights))
}

// cellError is κu. A weight rounds once more each of the three values behind a y.
func (s *Screen) cellError() float64 {
	if len(s.weights) > 0 {
		return (kernels.NormError + 3) * roundoff32
	}
	return kernels.NormError * roundoff32
}

// weighTile multiplies so many rows of the block's tile, and returns a bound on its
// largest magnitude, which was peak.
func (b block) weighTile(tile *kernels.Tile, rows int, peak float32) float32 {
	if b.weights == nil {
		return peak
	}
	for j, weight := range b.weights {
		run := tile.Values[j*tile.Stride:][:rows]
		for t := range run {
			run[t] *= weight
		}
	}
	return peak * slices.Max(b.weights)
}

// weighEnds multiplies the two ends of each series' line.
func (b block) weighEnds(first, last []float32) {
	for j, weight := range b.weights {
		first[j], last[j] = weight*first[j], weight*last[j]
	}
}
