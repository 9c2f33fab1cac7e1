package report

import (
	"slices"

	"github.com/hdcd-go/hdcd"
)

// namedSeries returns every series that a result names: the first of each event, from
// the strongest down, then the second of each, and so on.
func namedSeries(r hdcd.Result) (named []int) {
	events, seen := strongestFirst(r), map[int]bool{}
	for rank := 0; len(events) > 0; rank++ {
		events = slices.DeleteFunc(events, func(e event) bool { return rank >= len(e.series) })
		for _, e := range events {
			if j := e.series[rank].Column; !seen[j] {
				named, seen[j] = append(named, j), true
			}
		}
	}
	return named
}

// grouped orders named series by their first event, and its sign.
func grouped(r hdcd.Result, named []int) (rows []int) {
	waiting := map[int]bool{}
	for _, j := range named {
		waiting[j] = true
	}
	for _, e := range eventsOf(r) {
		for _, rising := range []bool{true, false} {
			for _, s := range e.series {
				if waiting[s.Column] && s.Shift > 0 == rising {
					rows = append(rows, s.Column)
					delete(waiting, s.Column)
				}
			}
		}
	}
	return rows
}

// sample returns up to count of p series, evenly spaced among those that are not left out.
func sample(p, count int, leftOut []int) (chosen []int) {
	skip := make([]bool, p)
	for _, j := range leftOut {
		skip[j] = true
	}
	rest, passed := p-len(leftOut), 0
	count = min(count, rest)
	for j := 0; len(chosen) < count; j++ {
		if skip[j] {
			continue
		}
		if int64(passed) >= int64(len(chosen))*int64(rest)/int64(count) {
			chosen = append(chosen, j)
		}
		passed++
	}
	return chosen
}

func firstOf[T any](list []T, limit int) []T { return list[:min(len(list), limit)] }
