package kinds

import (
	"cmp"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/describe"
	"github.com/hdcd-go/hdcd/internal/threshold"
)

// A Bend is a change in slope. The series' levels are slopes, in the data's units a row.
type Bend struct {
	describe.Change
	Series []describe.Series
}

func (b Bend) names(column int) bool {
	return slices.ContainsFunc(b.Series, func(s describe.Series) bool { return s.Column == column })
}

// describe reports as one the bends that series found apart but at one place, and names the series of each.
func (s *search) describe(events []*event) (bends []Bend) {
	slices.SortStableFunc(events, func(a, b *event) int { return cmp.Compare(a.logChance, b.logChance) })
	var leaders []*event
	var members [][]*event
	for _, e := range events {
		k := slices.IndexFunc(leaders, func(o *event) bool {
			return o.series != e.series && o.confidence[0] <= e.confidence[1]+1 && e.confidence[0] <= o.confidence[1]+1
		})
		if k < 0 {
			k, leaders, members = len(leaders), append(leaders, e), append(members, nil)
		}
		members[k] = append(members[k], e)
		s.remove(e)
	}
	// Each is put back at its leader's row, in the series that found it.
	for k, leader := range leaders {
		for _, e := range members[k] {
			e.row = leader.row
			s.add(e)
		}
	}
	for k, e := range leaders {
		bends = append(bends, s.nameSeries(e, members[k]))
	}
	slices.SortFunc(bends, func(a, b Bend) int { return a.Index - b.Index })
	return bends
}

// nameSeries measures every series at a bend, which is made of some events.
func (s *search) nameSeries(e *event, members []*event) (b Bend) {
	for _, member := range members {
		s.remove(member)
	}
	var all []int
	for j, one := range s.series {
		if one.end > one.start {
			all = append(all, j)
		}
	}
	clear(s.parts)
	s.measure(all, e)
	for _, member := range members {
		s.add(member)
	}

	scores := make([]float64, len(s.parts))
	for j, p := range s.parts {
		scores[j] = math.Sqrt(p.evidence)
	}
	for _, j := range describe.Moved(scores) {
		p := s.parts[j]
		unit := s.model.Unit(j, p.level)
		b.Series = append(b.Series, moved(j, p.before, p.after, unit, p.sloped))
		b.Score += p.evidence
	}
	b.Index, b.Sparsity, b.Confidence = e.row, len(b.Series), e.confidence
	b.Interval.Start, b.Interval.End = e.window[0], e.window[1]
	b.PValue = max(math.Exp(e.logChance), threshold.LeastPValue)
	return b
}

func moved(column int, before, after, unit float64, relative bool) describe.Series {
	inUnits := func(x float64) float64 { return max(-math.MaxFloat64, min(x*unit, math.MaxFloat64)) }
	return describe.Series{Column: column, Before: inUnits(before), After: inUnits(after), Shift: inUnits(after - before), Relative: relative}
}
