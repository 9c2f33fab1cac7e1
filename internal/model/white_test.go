package model

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

func TestSteadyNoiseBecomesWhite(t *testing.T) {
	for _, noise := range []string{"gaussian", "t:3", "spikes:0.02", "skew:1", "ar:0.7", "factor:0.7+units", "t:3+factor:0.4+ar:0.5", "cycle:50:9", "schedule:60:2:30"} {
		m := fit(t, simulate(t, 4000, 12, noise, 1).Matrix(), Options{})
		a, b := column(m.White, 0), column(m.White, 1)
		variance, serial, cross := stat.Variance(a, nil), stat.Correlation(a[1:], a[:len(a)-1], nil), stat.Correlation(a, b, nil)
		// A correlation has a standard error of 0.016.
		if variance < 0.75 || variance > 1.1 || math.Abs(serial) > 0.08 || math.Abs(cross) > 0.08 || floats.Max(a) > 4.5 {
			t.Errorf("%s: variance %.2f, autocorrelation %.2f, correlation %.2f, largest %.1f", noise, variance, serial, cross, floats.Max(a))
		}
	}
}

func TestRareCountsKeepTheirStepAndLoseTheirTails(t *testing.T) {
	m := fit(t, simulate(t, 4000, 1, "poisson:0.02", 1, sim.Change{Index: 2000, Series: []int{0}, Shifts: []float64{0.08}}).Matrix(), Options{})
	x := column(m.White, 0)
	// The data's own CUSUM is 10.
	if cusum := (mean(x[2000:]) - mean(x[:2000])) * math.Sqrt(1000); cusum < 7 || floats.Max(x)-floats.Min(x) > 3.5 {
		t.Errorf("the CUSUM is %.1f, and the range %.1f", cusum, floats.Max(x)-floats.Min(x))
	}
}

func TestLoudStretchesAreScaledDown(t *testing.T) {
	for p, gain := range map[int]float64{1: 30, 200: 1.3} { // a series' own, and too faint for any one
		data := simulate(t, 600, p, "gaussian", 1)
		for j := range p {
			rework(data, j, func(row int, v float64) float64 { return v * math.Pow(gain, during(row, 200, 320)) })
		}
		m, variance := fit(t, data.Matrix(), Options{}), 0.0
		for j := range p {
			variance += stat.Variance(column(m.White, j)[200:320], nil) / float64(p)
		}
		if variance > 1.1+0.5/float64(p) {
			t.Errorf("in %d series the loud stretch has the variance %.2f", p, variance)
		}
	}
}

func TestDependenceThatIsLeftRaisesTheMargin(t *testing.T) {
	plain := fit(t, simulate(t, 300, 200, "gaussian", 1).Matrix(), Options{})
	chained := fit(t, simulate(t, 300, 200, "neighbours:0.8", 1).Matrix(), Options{})
	if plain.Margin > 1.1 || plain.Factors > 0 || chained.Margin < 1.8 {
		t.Errorf("the margins are %.2f and %.2f", plain.Margin, chained.Margin)
	}
}

func TestMemoryIsPooled(t *testing.T) {
	m := fit(t, simulate(t, 60, 400, "ar:0.4", 1).Matrix(), Options{})
	for j := range m.series {
		if got := m.series[j].memory; math.Abs(got-0.4) > 0.2 { // its own estimate has a standard error of 0.12
			t.Fatalf("series %d has %.2f", j, got)
		}
	}
}

func TestWanderThatNoSeriesShowsAloneIsSeenInAll(t *testing.T) {
	for noise, shape := range map[string][2]int{"wander:0.07": {500, 40}, "ar:0.9+factor:0.5": {100, 6}} {
		t.Run(noise, func(t *testing.T) {
			ratetest.AtMost(t, 2*usualMissRate, 10, func(seed uint64) error {
				m := fit(t, simulate(t, shape[0], shape[1], noise, seed).Matrix(), Options{})
				if left := len(m.ofKind(steady)); 10*left > shape[1] {
					return fmt.Errorf("%d series pass for steady", left)
				}
				return nil
			})
		})
	}
}

func TestManySharpStepsLeaveASeriesSteady(t *testing.T) {
	ratetest.AtMost(t, usualMissRate, 20, func(seed uint64) error {
		data := simulate(t, 3000, 1, "gaussian", seed)
		const want = 40
		rng, level, next := rand.New(rand.NewPCG(seed, 1)), 0.0, 0
		rework(data, 0, func(row int, v float64) float64 {
			if row == next && row < 70*(want+1)-20 {
				level, next = level+4*float64(1-2*rng.IntN(2)), (row+20)/70*70+50+rng.IntN(40)
			}
			return v + level
		})
		if s := fit(t, data.Matrix(), Options{}).series[0]; s.kind != steady || len(s.steps) != want {
			return fmt.Errorf("%d steps of %d, and the traits %v", len(s.steps), want, s.traits.Words())
		}
		return nil
	})
}

func TestWhatMakesASeriesSteady(t *testing.T) {
	for name, c := range map[string]struct {
		n, p  int
		noise string
		edit  edit
		want  kind
	}{
		"a steep ramp":       {600, 1, "gaussian", func(row, _ int, v float64) float64 { return v + 5*float64(max(0, min(row-300, 30))) }, restless},
		"a step on a slope":  {300, 1, "trend:0.04", add(1, 170, 300, 6), restless},
		"a memory that ends": {800, 4, "held:5+ar:0.1", add(0, 0, 0, 0), steady},
		"a step among walks": {500, 20, "gaussian", func(row, j int, v float64) float64 {
			return add(1, 250, 500, 1.5)(row, j, v) + float64(min(j, 1)*row*row)
		}, steady},
		"faint wander in all": {100, 40, "wander:0.3", add(0, 0, 0, 0), restless},
	} {
		t.Run(name, func(t *testing.T) {
			ratetest.AtMost(t, 2*usualMissRate, 20, func(seed uint64) error {
				data := simulate(t, c.n, c.p, c.noise, seed)
				for j := range c.p {
					rework(data, j, func(row int, v float64) float64 { return c.edit(row, j, v) })
				}
				if s := fit(t, data.Matrix(), Options{}).series[0]; s.kind != c.want {
					return fmt.Errorf("the traits are %v", s.traits.Words())
				}
				return nil
			})
		})
	}
}
