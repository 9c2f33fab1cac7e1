package esac

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

// Among very many series, the limits must both clear noise and keep their promise.
func TestLimitsAmongVeryManySeries(t *testing.T) {
	const n = 200
	widths := []int{60_000, 300_000}
	if testing.Short() {
		widths = widths[:1]
	}
	for _, p := range widths {
		// Only the number of series is read from the data.
		data, err := engine.NewWorkspace(engine.MinRows, p, 1, nil)
		if err == nil {
			_, err = data.Load(t.Context(), engine.TimeInRows(make([]float64, engine.MinRows*p), engine.MinRows, p), slices.Repeat([]float64{1}, p))
		}
		if err != nil {
			t.Fatal(err)
		}
		s := newStatistic(data)
		s.setLevels(n, p)
		var penalties []float64
		for _, l := range s.levels {
			penalties = append(penalties, l.penalty)
		}
		limits, worthwhile := s.limits(penalties)
		cusums := make([]float64, p)
		sim.Gaussian{}.Fill(cusums, p, rand.New(rand.NewPCG(1, 1)))
		if !worthwhile || len(limits.Tails) == 0 || !within(limits, cusums) {
			t.Fatalf("p = %d: noise is not cleared by %+v", p, limits)
		}
		// Each level is taken just past its penalty, by series of the size that its ΣC⁸ bound fits.
		for k, l := range s.levels[1:] {
			moved := slices.Clone(cusums)
			var sums [maxLevels]float64
			before := append(s.sumLevels(&sums, cusums, s.squares[0], p), make([]float64, maxLevels)...)[k+1]
			for j, missing := 0, l.penalty-before+1e-6; missing > 0; j++ {
				if moved[j]*moved[j] <= l.cut {
					gain := min(missing, l.centre/3)
					moved[j], missing = math.Sqrt(l.centre+gain), missing-gain
				}
			}
			if sum := s.sumLevels(&sums, moved, s.squares[0], p)[k+1]; sum <= l.penalty || within(limits, moved) {
				t.Errorf("p = %d, t = %d: a sum of %v against %v is within %+v", p, l.t, sum, l.penalty, limits)
			}
		}
	}
}

func within(limits engine.Limits, cusums []float64) bool {
	var sum2, sum8 float64
	tails := make([]float64, len(limits.Tails))
	for _, c := range cusums {
		c *= c
		sum2, sum8 = sum2+c, sum8+c*c*c*c
		for k, tail := range limits.Tails {
			if c > tail.Cut {
				tails[k] += c - tail.Centre
			}
		}
	}
	inside := sum2 <= limits.Sum2 && sum8 <= limits.Sum8
	for k, tail := range limits.Tails {
		inside = inside && tails[k] <= tail.Sum
	}
	return inside
}
