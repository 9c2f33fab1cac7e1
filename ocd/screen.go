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
	// screenMargin shrinks a floor by far more than the rounding of a bound.
	screenMargin = 1 - 1e-9
)

// A larger r lasts longer, but lets more series into the sparse bound. So each
// tail's r/√t moves by steps, to keep that bound a little below the floor. These
// affect only the speed.
const (
	firstReach, leastReach, reachStep = 0.6, 0.1, 0.1

	mostReach  = 0.4 // as a share of the cut
	slackShare = 0.3 // r grows while the bound is below this share of the floor
)

// screenDepth balances the cost of one D for each lag against that of reading
// the longest tails, of which there are more as p grows.
func screenDepth(p int) int { return min(maxScreenDepth, 4+2*int(math.Sqrt(float64(p)))) }

// A bound is how far the stream may move before a tail must be read again.
type bound struct {
	row           int64   // of the last reading
	norm, largest float64 // limits on ‖D‖₂ and ‖D‖∞
}

// noBound is too old ever to hold.
var noBound = bound{row: -maxScreenDepth}

// A screen is what screenTails keeps from row to row.
type screen struct {
	dense, sparse float64 // the floors, less the margin; every bound holds for these
	// moved has the norms of D for each lag below depth, and then norms of +Inf.
	depth    int64
	moved    [maxScreenDepth + 1]struct{ norm, largest float64 }
	suspects []int32
}

// screenTails lists in m.screen.suspects the tails whose sums over all series,
// their owners included, may reach the floor.
func (m *multiscale) screenTails(floor triple) {
	s := &m.screen
	if min(floor[dense], floor[sparse]) <= 0 {
		s.suspects = append(s.suspects[:0], m.tails.live...)
		return
	}
	denseFloor, sparseFloor := floor[dense]*screenMargin, floor[sparse]*screenMargin
	if denseFloor < s.dense || sparseFloor < s.sparse {
		m.tails.forgetBounds()
	}
	s.dense, s.sparse = denseFloor, sparseFloor

	m.measureMoves()
	due := m.dueTails()
	suspects := due[:0]
	for i, slot := range due {
		// A short tail's sums are themselves a D, with A = 0 and r the cut.
		if span := m.history.rows - m.tails.slots[slot].spanFrom; span < s.depth {
			d, cut := &s.moved[span], m.cut*screenMargin
			if d.norm*d.norm < s.dense*float64(span) && (d.largest*d.largest < cut*cut*float64(span) || math.IsInf(s.sparse, 1)) {
				continue
			}
		}
		if !m.readTail(slot, due[min(i+1, len(due)-1)]) {
			suspects = append(suspects, slot)
		}
	}
	s.suspects = suspects
}

func (m *multiscale) measureMoves() {
	moved, now, depth := &m.screen.moved, m.history.before(0), m.history.known()
	for lag := 1; lag < depth; lag++ {
		squares, largest := kernels.GapNorms(now, m.history.before(lag))
		moved[lag].norm, moved[lag].largest = math.Sqrt(squares), largest
	}
	moved[depth].norm, moved[depth].largest = math.Inf(1), math.Inf(1)
	m.screen.depth = int64(depth)
}

// dueTails returns the tails whose bounds have run out. Which those are is
// unpredictable, so the loop does not branch on it.
func (m *multiscale) dueTails() []int32 {
	moved, depth := &m.screen.moved, m.screen.depth
	rows, bounds, live := m.history.rows, m.tails.bounds, m.tails.live
	due, count := slices.Grow(m.screen.suspects[:0], len(live))[:len(live)], 0
	for _, slot := range live {
		b := &bounds[slot]
		d := &moved[min(rows-b.row, depth)]
		due[count] = slot
		count += oneIf(d.norm >= b.norm) | oneIf(d.largest >= b.largest)
	}
	return due[:count]
}

// readTail renews a tail's bound, and reports whether the tail is below the floors.
// next is the one that will be read after it.
func (m *multiscale) readTail(slot, next int32) (below bool) {
	s, t := &m.screen, &m.tails.slots[slot]
	span, reach := m.span(t), t.reach
	if reach > mostReach*m.cut {
		reach = mostReach * m.cut
	}
	root := math.Sqrt(span)
	all, above := kernels.GapSquares(m.history.before(0), m.spanStart(t), m.spanStart(&m.tails.slots[next]), (m.cut*screenMargin-reach)*root, reach*root)

	b := &m.tails.bounds[slot]
	d := &s.moved[min(m.history.rows-b.row, s.depth)]
	outgrown := d.norm < b.norm // so it was r that ran out
	b.row, b.norm, b.largest = m.history.rows, s.dense*span, reach*root
	if !math.IsInf(b.norm, 1) {
		b.norm = math.Sqrt(b.norm) - math.Sqrt(all)
	}
	switch limit := s.sparse * span; {
	case math.IsInf(limit, 1):
		b.largest = limit
	case above >= limit:
		b.largest, t.reach = 0, max(reach-reachStep, leastReach)
		return false
	case outgrown && above < slackShare*limit:
		t.reach = reach + reachStep
	}
	return b.norm > 0
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}
