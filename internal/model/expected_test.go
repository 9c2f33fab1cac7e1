package model

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestExpectedFollowsTheStoryAndNotTheNoise(t *testing.T) {
	const n, change = 1200, 700
	stepped := func(t int) float64 { return 100 + 20*float64(t/change) }
	wave := func(t int) float64 { return 10 * math.Sin(2*math.Pi*float64(t)/24) }
	for name, c := range map[string]struct {
		story Story
		usual func(t int) float64
	}{
		"plain":    {Story{}, stepped},
		"trend":    {Story{Traits: Trend}, func(t int) float64 { return stepped(t) + 0.1*float64(t) }},
		"season":   {Story{Traits: Season, Periods: []float64{24}}, func(t int) float64 { return stepped(t) + wave(t) }},
		"relative": {Story{Traits: Season | Relative, Periods: []float64{24}}, func(t int) float64 { return stepped(t) * (1 + wave(t)/20) }},
		"counter":  {Story{Traits: Counter}, stepped},
	} {
		rng, x, total := rand.New(rand.NewPCG(1, 2)), make([]float64, n), 0.0
		for row := range x {
			x[row] = c.usual(row) + rng.NormFloat64()
			if row >= 300 && row < 340 {
				x[row] += 50
			}
			if c.story.Traits&Counter != 0 {
				total += x[row]
				x[row] = total
			}
		}
		x[0], x[500] = math.NaN(), math.NaN()
		c.story.Changes, c.story.Bursts = []int{change}, [][2]int{{300, 340}, {n - 3, n}}
		expected := Expected(x, c.story)
		for row := 2; row < n; row++ {
			// A step of 20 or a burst of 50 in the wrong place would be far beyond this.
			if !(math.Abs(expected[row]-c.usual(row)) < 3) {
				t.Errorf("%s: row %d expects %v, not %v", name, row, expected[row], c.usual(row))
				break
			}
		}
		if !math.IsNaN(expected[0]) || TraitsOf(c.story.Traits.Words()) != c.story.Traits {
			t.Errorf("%s: %v is expected before the first value, and the words are %v", name, expected[0], c.story.Traits.Words())
		}
	}
}
