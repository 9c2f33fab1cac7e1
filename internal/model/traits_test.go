package model

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/ratetest"
)

const usualMissRate = 0.05

func TestEachKindOfSeriesHasItsTraits(t *testing.T) {
	for noise, want := range map[string]Traits{
		"gaussian": 0, "uniform": 0, "ar:0.5": Autocorrelated, "spikes:0.03": Spiky, "walk": Drift, "trend:0.1": Trend, "trend:30": Trend,
		"poisson:0.1": Coarse, "counts:400+counter:0.003": Counter, "held:6": Held, "flag:25": Flag, "stuck:0.01:20": Stuck,
		"cycle:12:3": Season, "bursts:0.015:3:15": Bursty, "curve:10:100+relative:0.1": Relative | Drift, "volatility:1:100": Volatile,
	} {
		t.Run(noise, func(t *testing.T) {
			ratetest.AtMost(t, 2*usualMissRate, 20, func(seed uint64) error {
				got := fit(t, simulate(t, 1000, 1, noise, seed).Matrix(), Options{}).Summary(0).Traits
				if want&Drift != 0 && got&Trend != 0 { // one draw may look like either
					got ^= Trend | Drift
				}
				// Others may come with those wanted, unless they change how the series is judged.
				const decisive = Counter | Held | Flag | Stuck | Season | Trend | Drift | Relative
				if got&want != want || got&^want&decisive != 0 || want == 0 && got != 0 {
					return fmt.Errorf("the traits are %v", got.Words())
				}
				return nil
			})
		})
	}
}

func TestACounterIsReadAsItsRate(t *testing.T) {
	for _, every := range []int{1, 4} {
		data := simulate(t, 800, 1, "counts:400", 1)
		total, shown := 0.0, 0.0
		rework(data, 0, func(row int, rise float64) float64 {
			total = total*(1-during(row, 300, 301)) + rise*(1+during(row, 500, 800))
			if row%every == 0 {
				shown = total
			}
			return shown
		})
		parts, err := fit(t, data.Matrix(), Options{}).Explain(t.Context(), []int{501}, nil)
		if got := parts[0][0]; err != nil || math.Abs(got.Before-400) > 8 || math.Abs(got.After-800) > 16 {
			t.Errorf("read every %d rows, the rates are %+v, %v", every, got, err)
		}
	}
}

func TestAnOutageIsNoStuckSensor(t *testing.T) {
	for value, want := range map[float64]Traits{0: 0, 90: 0, 100.5: Stuck} {
		data := simulate(t, 300, 1, "gaussian", 1)
		rework(data, 0, func(row int, v float64) float64 { return (100+v)*during(row, 0, 200) + value*during(row, 200, 300) })
		if got := fit(t, data.Matrix(), Options{}).Summary(0).Traits; got&Stuck != want {
			t.Errorf("staying at %v gives %v", value, got.Words())
		}
	}
}

func TestALimitIsNoStuckSensor(t *testing.T) {
	data := simulate(t, 400, 1, "gaussian", 1)
	rework(data, 0, func(row int, v float64) float64 { return min(100, 90+8*v+40*during(row, 250, 400)) })
	if got := fit(t, data.Matrix(), Options{}).Summary(0).Traits; got&Stuck != 0 {
		t.Errorf("the traits are %v", got.Words())
	}
}

func TestPeriodsAreFoundExactly(t *testing.T) {
	for _, c := range []struct {
		n, p  int
		noise string
		want  []float64
	}{
		{144, 1, "cycle:4:4", []float64{4}},
		{365, 4, "cycle:7:2+cycle:3.5:6", []float64{7}},
		{200, 1, "schedule:2:1:5", []float64{2}},
		{700, 1, "cycle:37:4+trend:0.1", []float64{37}},
		{900, 2, "cycle:7:3+cycle:30:3+walk@0.5", []float64{7, 30}},
		{1000, 1, "cycle:17.3:10", []float64{17.3}},
		{10000, 1, "ar:0.8+cycle:1440:3", []float64{1440}},
		{336, 12, "cycle:24:3+schedule:168:48:4", []float64{24, 168}}, // two periods, which many share
		{600, 10, "curve:30:80", nil},
		{600, 10, "walk", nil},
	} {
		t.Run(c.noise, func(t *testing.T) {
			ratetest.AtMost(t, 2*usualMissRate, 10, func(seed uint64) error {
				got := slices.Sorted(slices.Values(fit(t, simulate(t, c.n, c.p, c.noise, seed).Matrix(), Options{}).periods))
				if !slices.EqualFunc(got, c.want, func(a, b float64) bool { return math.Abs(a-b) < 0.01 }) {
					return fmt.Errorf("found %v", got)
				}
				return nil
			})
		})
	}
}

func TestAStepStaysOutOfTheProfile(t *testing.T) {
	for _, cycles := range []int{2, 4, 20} {
		t.Run(fmt.Sprint(cycles, " cycles"), func(t *testing.T) {
			ratetest.AtMost(t, 2*usualMissRate, 20, func(seed uint64) error {
				n := 288 * cycles
				data, at := simulate(t, n, 8, "cycle:288:5", seed), n-400+int(seed%20)*15
				rework(data, 0, func(row int, v float64) float64 { return v + 8*during(row, at, n) })
				m := fit(t, data.Matrix(), Options{})
				rows := slices.Clone(m.series[0].stepRows)
				if m.series[0].kind == restless {
					rows = starts(m.Jumps)
				}
				if !slices.Equal(rows, []int{at}) || len(m.series[0].periods) != 1 {
					return fmt.Errorf("periods %v, and steps at %v, not %d", m.series[0].periods, rows, at)
				}
				return nil
			})
		})
	}
}

func TestCopiesInOtherUnitsAreSetAside(t *testing.T) {
	data := simulate(t, 200, 10, "t:4+copies:0.5", 1)
	rework(data, 9, func(row int, v float64) float64 { return v + 9*during(row, 120, 200) }) // no longer one
	m := fit(t, data.Matrix(), Options{})
	for j := range data.P {
		if s, want := m.Summary(j), 5 <= j && j < 9; (s.Traits&Copy != 0) != want || (m.InUse[j] == 0) != want {
			t.Errorf("series %d is %+v", j, s)
		}
	}
}
