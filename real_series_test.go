package hdcd_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/sim"
)

// These tests run the defaults on kinds of series that users have. Where a comment gives
// z, it is the step in deviations times √(ab/(a+b)), for segments of a and b rows.
// About 4.5 is needed.

func TestWhatSeriesDoByThemselvesIsNotReported(t *testing.T) {
	for _, noise := range []string{
		"trend:0.05", "curve:5:60", "walk", "wander:0.2", "cycle:24:5", "cycle:7:3+cycle:30:3", "schedule:7:2:6",
		"skew:1", "modes:0.3:20", "volatility:0.7:20", "flag:30@0.3", "trend:0.02+relative:0.2",
		"poisson:0.05", "poisson:3", "counts:500+counter:0.005", "zeros:0.9", "binary:0.1",
		"held:15@0.3", "stuck:0.005:40", "late@0.5+early@0.5", "copies:0.5", "totals:0.2",
	} {
		scenario{n: 400, p: 10, noise: noise}.run(t, noise)
	}
}

func TestAClearStepStandsOutFromWhatSeriesDo(t *testing.T) {
	for noise, size := range map[string]float64{
		"trend:0.05": 6, "curve:5:60": 10, "walk": 12, "wander:0.2": 10, "cycle:24:5": 3, "cycle:7:3+cycle:30:3": 3, "schedule:7:2:6": 3,
		"skew:1": 3, "volatility:0.7:20": 8, "trend:0.02+relative:0.2": 6, "poisson:3": 6, "counts:500+counter:0.005": 4,
		"zeros:0.9": 4, "binary:0.1": 4, "copies:0.5": 3, "totals:0.2": 3,
	} {
		scenario{n: 400, p: 10, noise: noise, changes: shift(230, size), tolerance: 3, missRate: 0.1, runs: 20}.run(t, noise)
	}
}

// drawn is an edit that replaces every value with a fresh draw.
func drawn(value func(row, series int, rng *rand.Rand) float64) func(*sim.Data, *rand.Rand) {
	return func(data *sim.Data, rng *rand.Rand) {
		for i := range data.Values {
			data.Values[i] = value(i/data.P, i%data.P, rng)
		}
	}
}

// at is changes that an edit will make.
func at(rows ...int) (changes []sim.Change) {
	for _, row := range rows {
		changes = append(changes, shift(row, 0)...)
	}
	return changes
}

func flip(chance float64, rng *rand.Rand) float64 {
	return distuv.Bernoulli{P: chance, Src: rng}.Rand()
}

func count(rate float64, rng *rand.Rand) float64 {
	return distuv.Poisson{Lambda: rate, Src: rng}.Rand()
}

func inFirst(index int, size float64, duration int) sim.Change {
	return sim.Change{Index: index, Series: []int{0}, Shifts: []float64{size}, Duration: duration}
}

func TestCasesThatUsersMeet(t *testing.T) {
	for name, s := range map[string]scenario{
		"runs in two modes": {n: 60, p: 1, edit: drawn(func(_, _ int, rng *rand.Rand) float64 {
			slow := flip(0.5, rng)
			return 40 + 35*slow + (1+slow)*rng.NormFloat64()
		})},
		"the slow mode grows": {n: 400, p: 1, changes: at(200), tolerance: 25, edit: drawn(func(row, _ int, rng *rand.Rand) float64 {
			return 500 + 300*flip(0.1+0.35*between(row, 200, 400), rng) + 15*rng.NormFloat64() // z = 8.5
		})},
		"counts that wobble by one": {n: 120, p: 10, changes: at(70), edit: drawn(func(row, j int, rng *rand.Rand) float64 {
			return float64(200+50*j) + flip(0.1, rng)*(1-2*flip(0.5, rng)) + 6*between(row, 70, 120)*between(j, 0, 1)
		})},
		"a regression that is reverted": {n: 150, p: 10, changes: []sim.Change{inFirst(80, 8, 4)}},
		"the same, after a lone spike":  {n: 150, p: 1, changes: []sim.Change{inFirst(80, 30, 3)}, optional: []int{20, 21}, edit: inLast(1, func(row int, v float64) float64 { return v + 10*between(row, 20, 21) })},
		"an odd first run":              {n: 15, p: 5, edit: inLast(5, func(row int, v float64) float64 { return v + 6*between(row, 0, 1) })},
		"a step in the last three rows": {n: 30, p: 1, changes: []sim.Change{inFirst(12, -10, 0), inFirst(27, -10, 0)}},
		"a step in the newest row":      {n: 300, p: 200, changes: shift(299, 100), check: naming(0, 200), runs: 10},
		"a step on a slope":             {n: 300, p: 1, noise: "trend:0.04", changes: shift(170, -4), tolerance: 2},
		"a step in a walk":              {n: 2000, p: 5, noise: "walk", changes: shift(1000, 10), check: naming(0, 5)},
		"one of twenty series is held":  {n: 600, p: 20, noise: "held:15@0.05"},
		"rare counts in many series":    {n: 240, p: 300, noise: "poisson:0.02", runs: 10},
		"twelve rows of many series":    {n: 12, p: 2000},
		"a thermometer in three units":  {n: 400, p: 3, noise: "round:0.02+copies:0.67", changes: shift(200, 20), check: naming(0, 0)},
		"steps in neighbouring rows":    {n: 200, p: 100, changes: append(shift(90, times(20, 4)...), sim.Change{Index: 91, Series: []int{99}, Shifts: []float64{25}}), check: naming(4, 100)},
		"sums that are mostly zero":     {n: 200, p: 10, edit: drawn(func(_, _ int, rng *rand.Rand) float64 { return flip(0.1, rng) * float64(1+rng.IntN(20)) })},
		"a rare count becomes commoner": {n: 400, p: 1, noise: "poisson:0.03", changes: shift(200, 0.47), tolerance: 20}, // z = 9
		"a step in a quarterly cycle":   {n: 144, p: 1, changes: shift(82, -3), tolerance: 4, edit: inLast(1, func(row int, v float64) float64 { return v + []float64{-5, 1, 5, -1}[row%4] })},
		"a short life in a given season": {n: 1000, p: 5, opts: hdcd.Options{Season: 100}, edit: drawn(func(row, j int, rng *rand.Rand) float64 {
			if j == 0 && between(row, 400, 550) == 0 {
				return math.NaN()
			}
			return 5*math.Sin(2*math.Pi*float64(row)/100) + rng.NormFloat64()
		})},
	} {
		s.missRate = 0.1
		if s.runs == 0 {
			s.runs = 20
		}
		s.run(t, name)
	}
}

// Each step has z = 7.1. Over 2000 seeds, a fifth of the runs have a step misplaced, missed or added.
func TestAStaircaseIsMostlyFoundStepByStep(t *testing.T) {
	steps := []sim.Change{inFirst(25, 2, 0), inFirst(50, 2, 0), inFirst(75, 2, 0), inFirst(100, 2, 0), inFirst(125, 2, 0)}
	scenario{n: 150, p: 1, changes: steps, tolerance: 5, missRate: 0.2, runs: 100}.run(t)
}

// A fleet is two weeks of service metrics, a row every five minutes, under one daily and
// weekly load. Each method makes a series that a deploy moves by size.
type fleet struct {
	rng  *rand.Rand
	load []float64
}

const fleetRows, rowsADay, deployRow = 4032, 288, 3000

func newFleet(rng *rand.Rand) fleet {
	f := fleet{rng, make([]float64, fleetRows)}
	for t := range f.load {
		weekend := 0.0 // it fades in and out over four hours
		for k := t - 24; k <= t+24; k++ {
			weekend += between((k+7*rowsADay)/rowsADay%7, 5, 7) / 49
		}
		f.load[t] = (1 + 0.4*math.Sin(2*math.Pi*float64(t)/rowsADay)) * (1 - 0.35*weekend)
	}
	return f
}

type metric func(row int, old float64) float64

func deployed(row int, size float64) float64 { return size * between(row, deployRow, fleetRows) }

func (f fleet) cpu(size float64) metric {
	noise := 0.0
	return func(row int, z float64) float64 {
		noise = 0.6*noise + 0.03*z
		return f.load[row] * (1 + noise) * (1 + deployed(row, size))
	}
}

func (f fleet) latency(size float64) metric {
	return func(row int, z float64) float64 {
		return (1 + 0.1*f.load[row]) * math.Exp(z*(0.12+0.38*flip(0.02, f.rng))) * (1 + deployed(row, size))
	}
}

func (f fleet) counter(size float64) metric {
	total := 0.0
	return func(row int, z float64) float64 {
		rate := 2000 * f.load[row] * (1 + deployed(row, size))
		total = total*(1-flip(1.0/fleetRows, f.rng)) + math.Round(rate+z*math.Sqrt(rate))
		return total
	}
}

func (f fleet) errors(size float64) metric {
	rate := 0.002 + 0.048*f.rng.Float64()
	return func(row int, _ float64) float64 { return count(rate+deployed(row, size), f.rng) }
}

func (f fleet) pod() metric {
	born, cpu := f.rng.IntN(fleetRows-100), f.cpu(0)
	died := born + 20 + f.rng.IntN(981)
	return func(row int, z float64) float64 {
		if between(row, born, died) == 0 {
			return math.NaN()
		}
		return cpu(row, z)
	}
}

func TestADeployIsFoundInAFleetOfRawMetrics(t *testing.T) {
	if testing.Short() {
		t.Skip("takes a second")
	}
	const moved, services = 10, 10
	scenario{
		n: fleetRows, p: moved + 7*services, changes: shift(deployRow, times(moved, 0)...), tolerance: 2, extras: 1, check: naming(2, 7*services), missRate: 0.1, runs: 10,
		edit: func(data *sim.Data, rng *rand.Rand) {
			f := newFleet(rng)
			metrics := []metric{
				f.cpu(0.4), f.cpu(0.4), f.cpu(0.4), f.latency(0.6), f.latency(0.6), f.latency(0.6), f.counter(-0.3), f.counter(-0.3), f.errors(2), f.errors(2),
			}
			for range services {
				metrics = append(metrics, f.cpu(0), f.cpu(0), f.latency(0), f.counter(0), f.errors(0), f.pod(), func(int, float64) float64 { return 512 })
			}
			for j, m := range metrics {
				rework(data, j, m)
			}
		},
	}.run(t)
}

func TestAChangeAndABurstExplainThemselves(t *testing.T) {
	near := func(got, want float64) bool { return math.Abs(got-want) < 0.15*math.Abs(want) }
	scenario{
		n: 300, p: 5, changes: []sim.Change{inFirst(100, 10, 0), {Index: 200, Series: []int{1}, Shifts: []float64{-50}, Duration: 3}},
		edit: inLast(5, func(_ int, v float64) float64 { return v + 100 }),
		opts: hdcd.Options{Times: func(row int) string { return fmt.Sprint("day ", row) }},
		check: func(_ sim.Data, r hdcd.Result) error {
			if len(r.Changes) != 1 || len(r.Bursts) != 1 {
				return fmt.Errorf("changes %v and bursts %+v", r.Indices(), r.Bursts)
			}
			c, b := r.Changes[0], r.Bursts[0]
			if s := c.Series[0]; c.Kind != hdcd.KindMean || c.PValue > 1e-9 || s.Column != 0 || !near(s.Before, 100) || !near(s.After-s.Before, 10) || !near(s.Percent, 10) {
				return fmt.Errorf("the change is %+v", c)
			}
			if s := b.Series[0]; b.Open || b.Time != "day 200" || b.PValue > 1e-3 || s.Column != 1 || !near(s.Before, 100) || !near(s.After, 50) || !near(s.Percent, -50) {
				return fmt.Errorf("the burst is %+v", b)
			}
			return nil
		},
	}.run(t)
}
