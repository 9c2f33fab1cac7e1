package ocd

import (
	"math"
	"slices"
)

// A Location says when a change happened, and in which series.
type Location struct {
	// Confidence is an interval for the number of rows before the change. It
	// includes both ends, and is counted from the stream's first row.
	Confidence [2]int64
	// Support lists the series behind the interval, from 0 and in order. Its
	// bar is low, so it usually includes some that did not change. OCD and
	// OCDPrime leave out the anchor, unless that is the only series.
	Support []int
	// Strong lists the series, the anchor among them, that pass the high bar of
	// the paper's section 4.3. It seldom includes one that did not change, and
	// needs Options.ExtraRows to find all that did.
	Strong []int
	// Anchor is the series whose tail gave the best evidence in the others. It
	// need not have changed itself. Grid's is the series with the most evidence.
	Anchor int
	// AnchorTail is the length of that tail, in rows: how far back from the
	// declaration the series in Support and Strong were summed.
	AnchorTail int64
}

// highBar is a value that the largest of p standard normal magnitudes passes with
// a chance below 1 − confidence.
func highBar(p int, confidence float64) float64 {
	return math.Sqrt(2 * math.Log(float64(p)/(1-confidence)))
}

// locate is Algorithm 1 from the declaration on, with ℓ extra rows.
func (m *multiscale) locate(at *position, confidence float64) *Location {
	extraRows := at.rows - at.declared
	now := slices.Clone(m.history.before(0))
	for j, sum := range at.extraSums {
		now[j] += sum
	}
	totals := make([]tailTotals, len(m.tails.slots))
	totals[emptyTail] = m.totals(now, m.history.before(0), float64(extraRows))
	for _, slot := range m.tails.live {
		t := &m.tails.slots[slot]
		totals[slot] = m.totals(now, m.vector(t, atStart), float64(m.history.rows-t.start)+float64(extraRows))
	}
	anchor := m.anchorPair(totals, now)
	location := &Location{Anchor: anchor % m.history.width, AnchorTail: m.tailLength(anchor), Support: []int{}, Strong: []int{}}

	level := math.Log(float64(m.p) / (1 - confidence))
	d1, strongD1 := 0.5*math.Sqrt(level), highBar(m.p, confidence)
	d2 := 4 * d1 * d1
	best := totals[m.tailOf[anchor]]
	root := math.Sqrt(best.span)
	length := float64(at.declared - at.lastAlarm)
	for j := range m.p {
		e := (now[j] - best.start[j]) / root
		if math.Abs(e)-m.scales[0]*root >= strongD1 {
			location.Strong = append(location.Strong, j)
		}
		scale := len(m.scales) - 1
		for scale >= 0 && math.Abs(e)-m.scales[scale]*root < d1 {
			scale--
		}
		if scale < 0 || j == location.Anchor && m.p > 1 {
			continue
		}
		location.Support = append(location.Support, j)
		b := m.scales[scale]
		length = min(length, float64(m.tailLength(m.pair(j, scale, e < 0)))+d2/(b*b))
	}
	location.Confidence = [2]int64{at.declared - int64(length), at.declared}
	return location
}

// anchorPair returns the pair with the largest Q, the first series winning a
// tie. If no pair has any, the one behind the diagonal statistic stands in.
func (m *multiscale) anchorPair(totals []tailTotals, now []float64) int {
	var anchor, strongest int
	var largestQ, largestDiagonal float64
	for j := range m.p {
		for scale, b := range m.scales {
			for _, decrease := range [...]bool{false, true} {
				pair := m.pair(j, scale, decrease)
				if _, q := totals[m.tailOf[pair]].without(j, now); q > largestQ {
					anchor, largestQ = pair, q
				}
				if d := b * m.walks[pair]; d > largestDiagonal {
					strongest, largestDiagonal = pair, d
				}
			}
		}
	}
	if largestQ == 0 {
		return strongest
	}
	return anchor
}

func (m *multiscale) tailLength(pair int) int64 {
	if m.tailOf[pair] == emptyTail {
		return 0
	}
	return m.history.rows - m.tails.slots[m.tailOf[pair]].start
}
