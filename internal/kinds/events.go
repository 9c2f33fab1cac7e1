package kinds

import (
	"math"
	"slices"
)

// An event is a step, or a bend that is on trial or has passed it.
type event struct {
	row    int
	series int // the only one that it concerns, or everyone
	isStep bool

	// Of a bend, as it was last judged:
	judged     bool
	bounds     [2]int // the rows of its neighbours then
	window     [2]int
	logChance  float64
	stands     bool
	confidence [2]int
}

// everyone is the series of an event that several share.
const everyone = -1

func (s *search) listOf(series int) *[]*event {
	if series == everyone {
		return &s.shared
	}
	return &s.series[series].events
}

func firstFrom(events []*event, row int) int {
	i, _ := slices.BinarySearchFunc(events, row, func(e *event, row int) int { return e.row - row })
	return i
}

func (s *search) add(e *event) {
	list := s.listOf(e.series)
	*list = slices.Insert(*list, firstFrom(*list, e.row), e)
}

func (s *search) remove(e *event) {
	list := s.listOf(e.series)
	i := slices.Index(*list, e)
	*list = slices.Delete(*list, i, i+1)
}

// narrowed moves bounds in to the events of a list that are nearest to a row, leaving one out.
func narrowed(bounds [2]int, events []*event, row int, except *event) [2]int {
	at := firstFrom(events, row)
	for i := at - 1; i >= 0; i-- {
		if events[i] != except {
			bounds[0] = max(bounds[0], events[i].row)
			break
		}
	}
	for _, e := range events[at:] {
		if e != except {
			bounds[1] = min(bounds[1], e.row)
			break
		}
	}
	return bounds
}

// boundsOf returns the rows of an event's neighbours. A shared one has only shared ones,
// and each series then has its own within those.
func (s *search) boundsOf(e *event) [2]int {
	bounds := narrowed([2]int{0, s.n}, s.shared, e.row, e)
	if e.series != everyone {
		bounds = narrowed(bounds, s.series[e.series].events, e.row, e)
	}
	return bounds
}

// windowAt returns the rows within bounds by which a bend at a row is judged.
func windowAt(row int, bounds [2]int) [2]int {
	reach := armRatio * min(row-bounds[0], bounds[1]-row)
	return [2]int{max(bounds[0], row-reach), min(bounds[1], row+reach)}
}

// logPlaces is the logarithm of how many bends like this one the data has room for.
func (s *search) logPlaces(e *event) float64 {
	return math.Log(placesPerArm * float64(s.n) / float64(max(1, min(e.row-e.window[0], e.window[1]-e.row))))
}
