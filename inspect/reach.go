package inspect

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// A projection is no longer than the vector of CUSUMs. So the longest row of T
// bounds an interval's score, and takes far less time to find.

// squaredFloor is the squared length that a vector needs for a projection of it to
// reach floor. The slack covers the rounding of sums over a million series and more.
func squaredFloor(floor float64) float64 { return floor * floor * (1 - 1e-6) }

// reach returns an upper bound on the squared length of every row of an interval's
// T. If a row reaches floor, it stops and returns +Inf.
func (t *cusums) reach(in engine.Interval, floor float64) (longest float64) {
	t.interval = in
	least, smooth, rise := squaredFloor(floor), len(t.shared.roughness) > 0, 0.0
	if p := t.series; smooth {
		rise = floats.Distance(t.sums[in.Start*p:][:p], t.sums[in.End*p:][:p], 2)
	}
	for split := in.Start + 1; split < in.End && longest < least; {
		if smooth && split%stretchRows == 0 {
			var bound float64
			split, bound = t.passOver(split, least, rise)
			longest = max(longest, bound)
		}
		if split%(64*kernels.BandRows) == 0 && t.shared.isCancelled() {
			break
		}
		_, length := t.measure(t.bandFrom(split), math.Inf(1))
		longest = max(longest, length)
		split += kernels.BandRows
		if smooth {
			split -= split % kernels.BandRows // so as to meet the next stretch
		}
	}
	if longest >= least {
		return math.Inf(1)
	}
	return longest
}

// stretchRows is the length of the stretches of time whose roughness is measured.
const stretchRows = 64

// measureRoughness prepares reach for many long intervals. A stretch's roughness is
// at least the distance of its sums from their own chord: that is ‖T‖·√h for the
// stretch as an interval, where h = left·right/width is at most a quarter of its rows.
func (s *statistic) measureRoughness() {
	t := &s.projectors[0].sparse.cusums
	n, _ := s.data.Dims()
	if t.sums == nil || n < 8*stretchRows {
		return
	}
	roughness := grown(s.roughness, n/stretchRows)
	for k := range roughness {
		stretch := engine.Interval{Start: k * stretchRows, End: (k + 1) * stretchRows}
		roughness[k] = math.Sqrt(t.reach(stretch, math.Inf(1)) * stretchRows / 4)
	}
	s.roughness = roughness
}

// passOver goes on from the start of a stretch for as long as no row can have a
// squared length of least. It returns where it stopped, and a bound on those rows.
//
// In a stretch, the distance y of the sums from the interval's chord is a straight
// line between its values at the edges, plus at most the roughness. A row of T is
// y/√h. Since ‖y‖ is convex along the line and √h is concave, the line's part is
// longest at an edge, and so is 1/√h.
func (t *cusums) passOver(split int, least, rise float64) (next int, longest float64) {
	// Rounding moves y by a few parts in 2⁵³ of itself, which the floor allows for,
	// and of the chord's rise.
	in, rounding := t.interval, 0x1p-46*rise
	edge := func(split int) (length, h float64) {
		row := t.row(split - in.Start - 1)
		return kernels.Dot(row, row), float64(split-in.Start) * float64(in.End-split) / float64(in.Width())
	}
	for before, hBefore := edge(split); split+stretchRows < in.End; split += stretchRows {
		after, hAfter := edge(split + stretchRows)
		bound := math.Sqrt(max(before, after)) + (t.shared.roughness[split/stretchRows]+rounding)/math.Sqrt(min(hBefore, hAfter))
		if bound*bound >= least {
			break
		}
		longest, before, hBefore = max(longest, bound*bound), after, hAfter
	}
	return split, longest
}
