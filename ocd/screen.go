package ocd

import (
	"math"

	"github.com/hdcd-go/hdcd/kernels"
)

// The screen proves that a tail cannot reach the floor without reading its p
// sums. If they were A when the tail was last read, they are now A + D, where D
// is the sum of the rows since then and is the same for all tails read on that
// row. So
//
//	Σ (A + D)² ≤ (‖A‖₂ + ‖D‖₂)²,
//
// and, while ‖D‖∞ ≤ r and the cut c has not fallen,
//
//	Σ over |A + D| > c of (A + D)² ≤ Σ over |A| > c − r of (|A| + r)².
//
// D is small beside the sums of a long tail, and most tails are long.

const (
	// screenDepth is the most rows between two readings of a tail.
	screenDepth = 32
	// screenReach is r in units of √t. A larger one lasts longer but lets more
	// series into the sparse bound. It affects only the speed.
	screenReach = 0.65
	// screenMargin shrinks a floor by far more than the rounding of a bound.
	screenMargin = 1 - 1e-9
)

// A bound is what the last reading of a tail found.
type bound struct {
	row    int64   // of that reading
	norm   float64 // ‖A‖₂
	reach  float64 // r
	sparse float64 // the right-hand side of the second inequality
}

// noBound is too old ever to hold.
var noBound = bound{row: -screenDepth}

// A screen holds the norms of D for each lag, worked out when first needed.
type screen struct {
	known         uint64
	norm, largest [screenDepth]float64
	suspects      []int32 // the slots that the screen could not clear
}

// screenTails lists in m.screen.suspects the tails whose sums over all series,
// their owners included, may reach the floor.
func (m *multiscale) screenTails(floor triple) {
	s, now, rows := &m.screen, m.history.before(0), m.history.rows
	s.known, s.suspects = 0, s.suspects[:0]
	denseFloor, sparseFloor := floor[dense]*screenMargin, floor[sparse]*screenMargin
	ignoreSparse := math.IsInf(sparseFloor, 1)
	reach := min(screenReach, m.cut/4)
	for _, slot := range m.tails.live {
		t := &m.tails.slots[slot]
		span, b := m.span(t), &t.bound
		if lag := uint64(rows - b.row); lag < screenDepth {
			if s.known&(1<<lag) == 0 {
				squares, largest := kernels.GapNorms(now, m.history.before(int(lag)))
				s.norm[lag], s.largest[lag] = math.Sqrt(squares), largest
				s.known |= 1 << lag
			}
			norm := b.norm + s.norm[lag]
			if norm*norm < denseFloor*span && (s.largest[lag] < b.reach && b.sparse < sparseFloor*span || ignoreSparse) {
				continue
			}
		}
		root := math.Sqrt(span)
		all, above := kernels.GapSquares(now, m.spanStart(t), (m.cut*screenMargin-reach)*root, reach*root)
		*b = bound{row: rows, norm: math.Sqrt(all), reach: reach * root, sparse: above}
		if all >= denseFloor*span || above >= sparseFloor*span {
			s.suspects = append(s.suspects, slot)
		}
	}
}
