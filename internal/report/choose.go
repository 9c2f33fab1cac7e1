package report

import (
	"cmp"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd"
)

// mostAffected returns up to limit series that moved: the clearest of every
// change, from the most prominent down, then the second clearest, and so on.
func mostAffected(r hdcd.Result, limit int) []int {
	changes := slices.SortedStableFunc(slices.Values(r.Changes), func(a, b hdcd.Change) int {
		return cmp.Compare(prominence(r, b), prominence(r, a))
	})
	var chosen []int
	for rank := 0; len(changes) > 0; rank++ {
		changes = slices.DeleteFunc(changes, func(c hdcd.Change) bool { return rank >= len(c.Series) })
		for _, c := range changes {
			if j := c.Series[rank].Column; !slices.Contains(chosen, j) {
				if chosen = append(chosen, j); len(chosen) == limit {
					return chosen
				}
			}
		}
	}
	return chosen
}

// prominence is the shift of a change's clearest series, in noise deviations.
// A narrowest-first search gives a huge change no more score than a small one.
func prominence(r hdcd.Result, c hdcd.Change) float64 {
	if len(c.Series) == 0 {
		return 0
	}
	return math.Abs(c.Series[0].Shift) / r.Scales[c.Series[0].Column]
}

// spread adds evenly spaced series to chosen until it holds limit of them, or
// all p.
func spread(p, limit int, chosen []int) []int {
	rest := make([]int, 0, p)
	for j := range p {
		if !slices.Contains(chosen, j) {
			rest = append(rest, j)
		}
	}
	room := min(limit-len(chosen), len(rest))
	for i := range room {
		chosen = append(chosen, rest[int64(i)*int64(len(rest))/int64(room)])
	}
	return chosen
}

// heatRows returns the series of the heat map, from the top. If not all fit,
// those that moved come first, grouped by their first change and its sign.
func heatRows(r hdcd.Result, limit int) []int {
	if r.P <= limit {
		return spread(r.P, limit, nil)
	}
	waiting := map[int]bool{}
	for _, j := range mostAffected(r, limit) {
		waiting[j] = true
	}
	var rows []int
	for _, c := range r.Changes {
		for _, rising := range []bool{true, false} {
			for _, s := range c.Series {
				if waiting[s.Column] && s.Shift > 0 == rising {
					rows = append(rows, s.Column)
					delete(waiting, s.Column)
				}
			}
		}
	}
	// A few others show what no change looks like.
	return spread(r.P, min(limit, len(rows)+limit/5), rows)
}
