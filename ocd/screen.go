package ocd

import (
	"math"
	"slices"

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
	// maxScreenDepth is the most rows between two readings of a tail.
	maxScreenDepth = 64
	// screenReach is r in units of √t. A larger one lasts longer but lets more
	// series into the sparse bound. It affects only the speed.
	screenReach = 0.6
	// screenMargin shrinks a floor by far more than the rounding of a bound.
	screenMargin = 1 - 1e-9
)

// screenDepth balances the cost of one D for each lag against that of reading
// the longest tails, of which there are more as p grows.
func screenDepth(p int) int { return min(maxScreenDepth, 4+2*int(math.Sqrt(float64(p)))) }

// A bound is what the last reading of a tail found.
type bound struct {
	row    int64   // of that reading
	norm   float64 // ‖A‖₂
	reach  float64 // r
	sparse float64 // the right-hand side of the second inequality
}

// noBound is too old ever to hold.
var noBound = bound{row: -maxScreenDepth}

// A screen is scratch space for screenTails.
type screen struct {
	// moved has the norms of D for each lag, and then a norm of +Inf.
	moved    [maxScreenDepth + 1]struct{ norm, largest float64 }
	suspects []int32
}

// screenTails lists in m.screen.suspects the tails whose sums over all series,
// their owners included, may reach the floor.
func (m *multiscale) screenTails(floor triple) {
	denseFloor, sparseFloor := floor[dense]*screenMargin, floor[sparse]*screenMargin
	due := m.dueTails(denseFloor, sparseFloor)
	now, reach := m.history.before(0), min(screenReach, m.cut/4)
	suspects := due[:0]
	for i, slot := range due {
		t, next := &m.tails.slots[slot], &m.tails.slots[due[min(i+1, len(due)-1)]]
		span := m.span(t)
		root := math.Sqrt(span)
		all, above := kernels.GapSquares(now, m.spanStart(t), m.spanStart(next), (m.cut*screenMargin-reach)*root, reach*root)
		t.bound = bound{row: m.history.rows, norm: math.Sqrt(all), reach: reach * root, sparse: above}
		if all >= denseFloor*span || above >= sparseFloor*span {
			suspects = append(suspects, slot)
		}
	}
	m.screen.suspects = suspects
}

// dueTails returns the tails whose bounds no longer keep them below the floors.
func (m *multiscale) dueTails(denseFloor, sparseFloor float64) []int32 {
	moved, now := &m.screen.moved, m.history.before(0)
	depth := m.history.known()
	for lag := range depth {
		squares, largest := kernels.GapNorms(now, m.history.before(lag))
		moved[lag].norm, moved[lag].largest = math.Sqrt(squares), largest
		if math.IsInf(sparseFloor, 1) {
			moved[lag].largest = -1 // nothing can reach that floor
		}
	}
	moved[depth].norm = math.Inf(1)

	// Which tails are due is unpredictable, so the loop does not branch on it.
	rows, slots := m.history.rows, m.tails.slots
	due, count := slices.Grow(m.screen.suspects[:0], len(m.tails.live))[:len(m.tails.live)], 0
	for _, slot := range m.tails.live {
		t := &slots[slot]
		d, span := &moved[min(rows-t.bound.row, int64(depth))], float64(rows-t.spanFrom)
		norm := t.bound.norm + d.norm
		due[count] = slot
		count += oneIf(norm*norm >= denseFloor*span) | oneIf(d.largest >= t.bound.reach) | oneIf(t.bound.sparse >= sparseFloor*span)
	}

	// A short tail's sums are themselves a D, with A = 0 and r the cut.
	return slices.DeleteFunc(due[:count], func(slot int32) bool {
		span := rows - slots[slot].spanFrom
		d := &moved[min(span, int64(depth))]
		return d.norm*d.norm < denseFloor*float64(span) && sparseFloor > 0 && d.largest < m.cut*screenMargin*math.Sqrt(float64(span))
	})
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
