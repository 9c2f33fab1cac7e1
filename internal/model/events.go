package model

import (
	"cmp"
	"slices"
)

// An Event is a jump or a burst that the model found itself.
type Event struct {
	// A burst is the rows from Start to End−1. A jump has End equal to Start, and is known to within Doubt rows.
	Start, End, Doubt int
	Series            int     // the one that shows it best
	Chance            float64 // the least rate at which it would be found

	rises  bool
	margin float64 // if a steady series placed it: the log odds for that row
}

// eventsOf collects those that tasks left with some series.
func (m *Model) eventsOf(group []int) (events []Event) {
	for _, j := range group {
		for _, e := range m.series[j].events {
			e.Series = j
			events = append(events, e)
		}
	}
	return events
}

// absorb reports whether a weaker event is part of e. Bursts that start together are one.
func (e *Event) absorb(weaker Event) bool {
	if weaker.Start > e.End || weaker.End < e.Start {
		return false
	}
	if e.Start == e.End || weaker.Start == weaker.End {
		return true
	}
	if max(e.Start-weaker.Start, weaker.Start-e.Start) <= together {
		e.Start, e.End = min(e.Start, weaker.Start), max(e.End, weaker.End)
		return true
	}
	return weaker.Start > e.Start && (weaker.End <= e.End+together || weaker.Series == e.Series)
}

// keepEvents keeps the strongest of the events that touch.
func (m *Model) keepEvents(events []Event) {
	if len(events) == 0 {
		return
	}
	slices.SortStableFunc(events, func(a, b Event) int { return cmp.Compare(a.Chance, b.Chance) })
	near := map[int][]int{} // the kept events that start in each stretch of rows
	var kept []Event
	absorbed := func(e Event) bool {
		for stretch := e.Start/longestBurst - 2; stretch <= e.End/longestBurst+1; stretch++ {
			for _, i := range near[stretch] {
				if kept[i].absorb(e) {
					return true
				}
			}
		}
		return false
	}
	for _, e := range events {
		if e.Start == 0 { // there is no telling what came before
			e.Start = e.End
		}
		if 0 < e.Start && e.Start < m.n && !absorbed(e) {
			near[e.Start/longestBurst] = append(near[e.Start/longestBurst], len(kept))
			kept = append(kept, e)
		}
	}
	for _, e := range kept {
		if e.End > e.Start {
			m.Bursts = append(m.Bursts, e)
		} else if !m.opts.Single || len(m.Jumps) == 0 {
			m.Jumps = append(m.Jumps, e)
		}
	}
	byRow := func(a, b Event) int { return a.Start - b.Start }
	slices.SortFunc(m.Bursts, byRow)
	slices.SortFunc(m.Jumps, byRow)
	m.Jumps = mergeRamps(m.Jumps)
}

// continues reports whether a later jump is the same event as e, or the next part of one ramp.
func (e Event) continues(later Event) bool {
	gap := later.Start - e.Start
	switch {
	case gap > longestBurst+2*(e.Doubt+later.Doubt):
		return false
	case e.Series == later.Series:
		return e.rises == later.rises && e.margin == 0
	}
	return e.Doubt+later.Doubt > 0 || e.margin > 0 && later.margin > 0 || gap <= ShortestSegment && max(e.Chance, later.Chance) > sureApart
}

// mergeRamps keeps the best of each chain of jumps, or its two ends if it is long.
func mergeRamps(jumps []Event) (kept []Event) {
	for first, end := 0, 1; first < len(jumps); first, end = end, end+1 {
		for end < len(jumps) && jumps[end-1].continues(jumps[end]) {
			end++
		}
		if jumps[end-1].Start-jumps[first].Start > 2*longestBurst {
			kept = append(kept, jumps[first], jumps[end-1])
		} else {
			kept = append(kept, slices.MinFunc(jumps[first:end], func(a, b Event) int {
				return cmp.Or(cmp.Compare(b.margin, a.margin), cmp.Compare(a.Chance, b.Chance))
			}))
		}
	}
	return kept
}
