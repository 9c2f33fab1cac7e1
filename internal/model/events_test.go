package model

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/ratetest"
)

func starts(events []Event) (rows []int) {
	for _, e := range events {
		rows = append(rows, e.Start)
	}
	return rows
}

// An edit gives the new value of series j.
type edit func(row, j int, v float64) float64

// add raises the first so many series in some rows.
func add(series, start, end int, size float64) edit {
	return func(row, j int, v float64) float64 { return v + size*during(row, start, end)*during(j, 0, series) }
}

func TestEventsAreWhatStandsOut(t *testing.T) {
	type span = [2]int
	for name, c := range map[string]struct {
		n, p   int
		noise  string
		edit   edit
		jumps  []int
		bursts []span
	}{
		"a jump in a walk":                     {n: 600, p: 3, noise: "walk", edit: add(1, 300, 600, 14), jumps: []int{300}},
		"a jump on a steep trend":              {n: 300, p: 1, noise: "trend:20", edit: add(1, 100, 300, 15), jumps: []int{100}},
		"a small jump in each of many walks":   {n: 300, p: 200, noise: "walk", edit: func(row, j int, v float64) float64 { return v + 1.5*during(row, 120, 300)*float64(1-j%2*2) }, jumps: []int{120}},
		"the same, behind a factor":            {n: 300, p: 200, noise: "factor:0.8+walk", edit: func(row, j int, v float64) float64 { return v + during(row, 120, 300)*float64(1-j%2*2) }, jumps: []int{120}},
		"a burst in a walk":                    {n: 600, p: 3, noise: "walk", edit: add(1, 200, 206, 40), bursts: []span{{200, 206}}},
		"a spike in a walk":                    {n: 600, p: 3, noise: "walk", edit: add(1, 200, 201, 40)},
		"a walk's last row":                    {n: 600, p: 3, noise: "walk", edit: add(1, 599, 600, 40), bursts: []span{{599, 600}}},
		"a walk that is far louder for a time": {n: 2000, p: 2, noise: "gaussian", edit: walkOf(func(row int) float64 { return 1 + 19*during(row, 900, 1500) })},
		"walks with clustered volatility":      {n: 500, p: 10, noise: "volatility:0.4:30+walk"},
		"a factor's large moves":               {n: 100, p: 500, noise: "ar:0.9+factor:0.5"},
		"smooth curves":                        {n: 500, p: 10, noise: "curve:50:100"},
		"a burst in noise":                     {n: 300, p: 20, noise: "gaussian", edit: add(1, 100, 103, 50), bursts: []span{{100, 103}}},
		"a level that has lasted":              {n: 300, p: 5, noise: "ar:0.6", edit: add(1, 286, 300, 12), jumps: []int{286}},
		"a burst among spikes":                 {n: 300, p: 20, noise: "spikes:0.01", edit: add(1, 100, 104, 200), bursts: []span{{100, 104}}},
		"spikes that fall side by side":        {n: 100, p: 500, noise: "spikes:0.02"},
		"shocks and their echoes":              {n: 200, p: 200, noise: "t:3+ar:0.6"},
		"spikes that come in spells":           {n: 400, p: 30, noise: "volatility:0.7:10"},
		"a step under strong memory":           {n: 800, p: 1, noise: "ar:0.7", edit: add(1, 400, 800, 4), jumps: []int{400}},
		"a constant's last row":                {n: 50, p: 2, noise: "round:1000", edit: add(1, 49, 50, 1), bursts: []span{{49, 50}}},
		"the last row of rare counts":          {n: 200, p: 200, noise: "poisson:0.01"},
	} {
		t.Run(name, func(t *testing.T) {
			ratetest.AtMost(t, 2*usualMissRate, 20, func(seed uint64) error {
				data := simulate(t, c.n, c.p, c.noise, seed)
				for j := 0; j < c.p && c.edit != nil; j++ {
					rework(data, j, func(row int, v float64) float64 { return c.edit(row, j, v) })
				}
				m := fit(t, data.Matrix(), Options{})
				// A burst may take in a row beside it.
				near := func(e Event, want span) bool {
					return want[0]-1 <= e.Start && e.Start <= want[0] && want[1] <= e.End && e.End <= want[1]+1
				}
				if !slices.Equal(starts(m.Jumps), c.jumps) || !slices.EqualFunc(m.Bursts, c.bursts, near) {
					return fmt.Errorf("jumps %v and bursts %v", m.Jumps, m.Bursts)
				}
				return nil
			})
		})
	}
}

// walkOf sums noise whose size depends on the row.
func walkOf(size func(row int) float64) edit {
	position := 0.0
	return func(row, _ int, v float64) float64 {
		position = position*min(1, float64(row)) + v*size(row)
		return position
	}
}

func TestTheJumpThatStartsALoudStretchIsFound(t *testing.T) {
	ratetest.AtMost(t, 4*usualMissRate, 20, func(seed uint64) error {
		data, walk := simulate(t, 3000, 1, "gaussian", seed), walkOf(func(row int) float64 { return 1 + 11*during(row, 1501, 1700) })
		rework(data, 0, func(row int, v float64) float64 { return walk(row, 0, v) + 45*during(row, 1500, 3000) })
		if m := fit(t, data.Matrix(), Options{}); !slices.Contains(starts(slices.Concat(m.Jumps, m.Bursts)), 1500) {
			return fmt.Errorf("jumps %v and bursts %v", m.Jumps, m.Bursts)
		}
		return nil
	})
}

func TestSeriesThatBurstTogetherNeedLessThanOneAlone(t *testing.T) {
	// Each of the first three series has 20 lesser bursts of its own, which one alone must dwarf.
	for series, want := range map[int]bool{1: false, 2: true} {
		data := simulate(t, 20000, 6, "wander:0.2", 1)
		for j := range 3 {
			rework(data, j, func(row int, v float64) float64 {
				return add(series, 10000, 10003, 16)(row, j, v) + 14*during((row+300*j+150)%1001, 0, 3)*math.Cos(float64(row/1001))
			})
		}
		if got := starts(fit(t, data.Matrix(), Options{}).Bursts); slices.Contains(got, 10000) != want {
			t.Errorf("in %d series: bursts at %v", series, got)
		}
	}
}

func TestARampIsOneJumpOrItsTwoEnds(t *testing.T) {
	chain := func(rows ...int) (jumps []Event) {
		for _, row := range rows {
			jumps = append(jumps, Event{Start: row, End: row, Chance: math.Abs(float64(row - 16)), rises: true})
		}
		return jumps
	}
	if got := starts(mergeRamps(chain(10, 16, 22, 100, 110, 120, 130, 200))); !slices.Equal(got, []int{16, 100, 130, 200}) {
		t.Errorf("kept %v", got)
	}
}

func TestAJumpIsNotBlamedForItsNeighbour(t *testing.T) {
	data := simulate(t, 3000, 2, "walk", 1)
	rework(data, 0, func(row int, v float64) float64 { return v + 1e6*during(row, 1400, 3000) })
	parts, err := fit(t, data.Matrix(), Options{}).Explain(t.Context(), []int{1400, 1500}, nil)
	if err != nil || parts[0][0].Deviate < 100 || math.Abs(float64(parts[1][0].Deviate)) > 4 {
		t.Errorf("the parts are %+v, %v", parts, err)
	}
}
