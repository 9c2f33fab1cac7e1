package model

import (
	"math"
	"math/bits"
	"slices"
)

// shape tells a jump from a burst, and places it, by the series that shows it best.
func (w *worker) shape(s *series, u []float64, rows places, c candidate) Event {
	half, at := 1<<c.level, max(1, min(rows.place(c.row), len(u)-1))
	from, to := max(0, at-2*half-2*longestBurst), min(len(u), at+2*half+2*longestBurst)
	y := sized(&w.jumps, to-from)
	for t := range y {
		y[t] = u[from+t] - u[at] - float64(s.drift*float64(t))
	}
	at -= from
	first := max(0, at-half)
	window := y[first:min(len(y), at+half)]
	at = first + bestSplit(prefixSums(sized(&w.sums, len(window)+1), window))
	event := Event{Chance: c.chance, Doubt: half / 2, rises: mean(y[at:min(len(y), at+half)]) > mean(y[max(0, at-half):at])}

	// The edge may be a burst's start, or its end.
	start, end := w.excursion(s, y, at, half, to == len(u))
	slices.Reverse(y)
	last, past := w.excursion(s, y, len(y)-at, half, from == 0)
	if last < past && (start == end || past-last < end-start) {
		start, end = len(y)-past, len(y)-last
	}
	event.Start, event.End = rows.row(from+start), rows.row(from+end)
	return event
}

// excursion returns the places, from about one on, that leave the level before it and
// soon return, or that end the series if y does. If there are none, both are that place.
func (w *worker) excursion(s *series, y []float64, at, half int, ends bool) (start, end int) {
	base, top := w.median(y[max(0, at-max(half, ShortestSegment)):at]), at
	for t := at; t < min(len(y), at+half); t++ {
		if math.Abs(y[t]-base) > math.Abs(y[top]-base) {
			top = t
		}
	}
	height := y[top] - base
	share := func(t int) float64 { return (y[t] - base) / height }
	end = top + 1
	for end < len(y) && (share(end) > burstEdge || end+1 < len(y) && share(end+1) > 2*burstEdge) {
		end++
	}
	after, level := y[end:min(len(y), end+max(ShortestSegment, end-at))], bits.Len(uint(end-at))-1
	switch {
	case end-at > longestBurst, end == len(y) && (!ends || end-at >= ShortestSegment-1):
		return at, at
	case len(after) > 0 && (w.median(after)-base)/height > burstEdge:
		return at, at
	case level >= 2 && math.Abs(height) < slowReturn*float64(s.widths[min(level, widthsFor(s.count)-1)]):
		return at, at // the return may be the series' own movement
	}
	for start = at; start < top && share(start) < burstEdge/3; {
		start++
	}
	// The rows next to it count if they stand out from the noise around it.
	jumps := sized(&w.spare, len(y)-1)
	for t := range jumps {
		jumps[t] = math.Abs(y[t+1] - y[t])
	}
	bar := secondRow * w.median(jumps) / quartile
	isShoulder := func(t int, beyond []float64) int {
		return count(share(t) > burstEdge || share(t) > leastShoulder && (y[t]-w.median(beyond))/math.Copysign(bar, height) > 1)
	}
	if start > 1 {
		start -= isShoulder(start-1, y[max(0, start-4):start-1])
	}
	if end+1 < len(y) {
		end += isShoulder(end, y[end+1:min(len(y), end+4)])
	}
	return start, end
}

// withoutSpikes drops the events of one row, unless that is the last, or the series
// that have the spike are together clearly off in a neighbouring row too.
func (m *Model) withoutSpikes(group []int, events []Event) []Event {
	isSpike := func(e Event) bool { return e.End == e.Start+1 && e.End < m.n }
	if !slices.ContainsFunc(events, isSpike) {
		return events
	}
	leans := m.total(group, 2*len(events), func(w *worker, sums []float64, s *series, x []float64) {
		u, rows := w.pack(x, s.count)
		for i, e := range events {
			if isSpike(e) {
				w.addLeans(sums[2*i:], s, u, rows.place(e.Start))
			}
		}
	})
	for i := range events {
		e, bar := &events[i], square(secondRow)-1
		e.Start, e.End = e.Start-count(leans[2*i] > bar), e.End+count(leans[2*i+1] > bar)
	}
	return slices.DeleteFunc(events, isSpike)
}

// addLeans adds the squares of how far the rows before and after a spike lean its way, each
// less what chance gives. A series that has no part in the spike adds nothing.
func (w *worker) addLeans(sums []float64, s *series, u []float64, at int) {
	if at < 2 || at+2 >= len(u) || math.Abs(u[at]-u[at-2]/2-u[at+2]/2) < 2*float64(s.widths[0]) {
		return
	}
	for side, near := range [2][]float64{u[max(0, at-longestBurst) : at-1], u[at+2 : min(len(u), at+longestBurst+1)]} {
		base, squares := w.median(near), 0.0
		for _, v := range near {
			squares += square(v - base)
		}
		noise := max(math.Sqrt(squares/float64(max(1, len(near)-3))), leastShoulder/10*math.Abs(u[at]-base), tiny)
		base = w.median([2][]float64{near[max(0, len(near)-3):], near[:min(3, len(near))]}[side]) // the nearest, in case it wanders
		lean := clip((u[at-1+2*side]-base)/math.Copysign(noise, u[at]-base), 2*secondRow)
		sums[side] += exact(square(max(0, lean))) - 1
	}
}
