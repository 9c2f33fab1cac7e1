package ocd

import (
	"math"

	"github.com/hdcd-go/hdcd/kernels"
)

// tailTotals are the sums of A² over all series of a tail: in full, and over
// those with |A| above the cut.
type tailTotals struct {
	start      []float64 // the prefix sums before the rows; nil for a tail left out
	span, cut  float64
	all, above float64
}

func (m *multiscale) totals(now, start []float64, span float64) tailTotals {
	t := tailTotals{start: start, span: max(span, 1)}
	t.cut = m.cut * math.Sqrt(t.span)
	t.all, t.above = kernels.GapSquares(now, start, nil, t.cut, 0)
	return t
}

// without returns the dense and sparse statistics of the pairs of series j that
// own this tail: Σ A²/t over the other series.
func (t *tailTotals) without(j int, now []float64) (dense, sparse float64) {
	own := math.Abs(now[j] - t.start[j])
	square := float64(own * own) // not fused, so that a lone term cancels exactly
	if square > 1e4*t.span && square > t.all/2 {
		// Subtracting so large a term would lose the others to rounding.
		dense, sparse = kernels.GapSquares(now[:j], t.start, nil, t.cut, 0)
		all, above := kernels.GapSquares(now[j+1:], t.start[j+1:], nil, t.cut, 0)
		return (dense + all) / t.span, (sparse + above) / t.span
	}
	dense, sparse = t.all-square, t.above
	if own > t.cut {
		sparse -= square
	}
	return dense / t.span, sparse / t.span
}

func (m *multiscale) measure(floor triple) triple {
	m.screenTails(floor)
	if len(m.exact) < len(m.tails.slots) {
		m.exact = make([]tailTotals, len(m.tails.slots))
	}
	now, reached := m.history.before(0), false
	for _, slot := range m.screen.suspects {
		t := &m.tails.slots[slot]
		totals := m.totals(now, m.spanStart(t), m.span(t))
		if totals.all/totals.span >= floor[dense] || totals.above/totals.span >= floor[sparse] {
			m.exact[slot], reached = totals, true
		}
	}
	result := triple{diagonal: m.diagonal}
	if !reached {
		return result
	}
	for pairs := m.tailOf; len(pairs) > 0; pairs = pairs[m.history.width:] {
		for j, slot := range pairs[:m.p] {
			if totals := &m.exact[slot]; totals.start != nil {
				d, s := totals.without(j, now)
				result[dense], result[sparse] = max(result[dense], d), max(result[sparse], s)
			}
		}
	}
	for _, slot := range m.screen.suspects {
		m.exact[slot].start = nil
	}
	return result
}
