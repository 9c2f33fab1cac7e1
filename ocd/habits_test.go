package ocd

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

// habits are what series do by themselves, beyond the plain noises, each with a training that shows it.
var habits = []struct {
	noise string
	train int
}{
	{"gaussian+skew:1", 100}, {"exponential", 100}, {"uniform", 100}, {"gaussian+modes:0.2:6", 100},
	{"gaussian+volatility:0.5:30", 100}, {"gaussian+volatility:1:100", 100},
	{"gaussian+trend:0.01", 100}, {"gaussian+trend:3", 100}, {"gaussian+curve:5:200", 100},
	{"gaussian+walk", 100}, {"t:3+walk", 100}, {"factor:0.5+walk", 100}, {"gaussian+wander:0.2", 100}, {"gaussian+wander:0.03", 100},
	{"gaussian+cycle:24:4", 100}, {"ar:0.5+cycle:288:4", 100}, {"ar:0.5+cycle:288:4", 900}, {"gaussian+cycle:37.3:4", 300}, {"gaussian+schedule:168:48:5", 600},
	{"gaussian+cycle:24:4+wander:0.2+relative:0.05", 200},
	{"poisson:0.02", 100}, {"poisson:2", 100}, {"gaussian+binary:0.5", 100}, {"gaussian+binary:0.1", 100}, {"gaussian+zeros:0.9", 100}, {"gaussian+round:2", 100},
	{"gaussian+counts:2000+counter:0.001", 100}, {"gaussian+held:5", 100}, {"gaussian+stuck:0.005:20", 100}, {"gaussian+flag:30@0.2", 200},
	{"gaussian+gaps:0.3", 100}, {"gaussian+copies:0.3", 100}, {"gaussian+totals:0.2", 100}, {"neighbours:0.7", 100}, {"gaussian+bursts:0.002:4:6", 400},
	{"ar:0.98+factor:0.1", 100},
}

// alarmsLeftRunning counts the alarms of a detector that is never reset.
func alarmsLeftRunning(t *testing.T, p int, o Options, noise string, seed, rows int) (alarms int) {
	d, stream := mustNew(t, p, o), streamOf(t, p, noise, seed)
	for row := make([]float64, p); d.Rows() < int64(o.Train+rows); {
		stream.Next(row)
		alarms += len(feed(t, d, row))
	}
	return alarms
}

// At half the patience, a stream of two patiences would pass 7 alarms in one run of twenty.
func TestHabitsRaiseNoStormOfAlarms(t *testing.T) {
	const p, patience = 12, 500
	for _, h := range someOf(habits...) {
		t.Run(fmt.Sprint(h.noise, ",", h.train), func(t *testing.T) {
			ratetest.AtMost(t, 0.1, 2, func(seed uint64) error {
				o := Options{Method: Grid, Fitted: true, Patience: patience, Train: h.train}
				if alarms := alarmsLeftRunning(t, p, o, h.noise, int(seed), 2*patience); alarms > 7 {
					return fmt.Errorf("%d alarms", alarms)
				}
				return nil
			})
		})
	}
}

// A model that is too cautious for the patience is also late on real changes.
func TestOutliersAndFlipsUseThePatience(t *testing.T) {
	if testing.Short() {
		t.Skip("a simulation")
	}
	const p, patience, patiences = 12, 500, 20
	for _, noise := range []string{"t:3", "spikes:0.05:4", "gaussian+binary:0.1"} {
		ratetest.AtMost(t, 0.2, 3, func(seed uint64) error {
			alarms := alarmsLeftRunning(t, p, Options{Method: Grid, Fitted: true, Patience: patience}, noise, int(seed), patience*patiences)
			if alarms < patiences/3 || alarms > 2*patiences {
				return fmt.Errorf("%s: %d alarms in %d patiences", noise, alarms, patiences)
			}
			return nil
		})
	}
}

// A change in one of 8 series is one alarm, soon, which names it.
func TestAChangeStandsOutFromHabits(t *testing.T) {
	for _, c := range []struct {
		noise         string
		train, season int
		size          float64
		within        int64
	}{
		{"gaussian+cycle:48:10", 300, 0, 2, 40},
		{"gaussian+schedule:150:40:20", 0, 150, 3, 30},
		{"gaussian+trend:0.5", 100, 0, 10, 6},
		{"gaussian+walk", 100, 0, 30, 6},
		{"gaussian+counts:2000+counter:0.005", 100, 0, 2, 30},
		{"poisson:0.05", 300, 0, 12, 20},
		{"gaussian+binary:0.1", 100, 0, 2.5, 40},
		{"gaussian+held:5", 200, 0, 4, 80},
		{"gaussian+copies:0.5", 100, 0, 2, 30},
		{"gaussian+volatility:0.5:30", 100, 0, 6, 30},
		{"gaussian+bursts:0.005:4:8", 300, 0, 8, 20},
	} {
		o := Recommended(8)
		o.Patience, o.Train, o.Season = 100_000, c.train, c.season
		d := mustNew(t, 8, o)
		t.Run(c.noise, func(t *testing.T) {
			ratetest.AtMost(t, 0.2, 10, func(seed uint64) error {
				z := 400 + 7*int(seed%16)
				d.Reset()
				alarms := feed(t, d, rowsOf(t, z+150, 8, c.noise, int(seed), sim.Change{Index: z, Series: []int{1}, Shifts: []float64{c.size}})...)
				if len(alarms) != 1 {
					return fmt.Errorf("%d alarms", len(alarms))
				}
				if delay := alarms[0].DeclaredAfter - int64(z); delay <= 0 || delay > c.within || !slices.Contains(columnsOf(alarms[0].Series()), 1) {
					return fmt.Errorf("after %d rows: %+v", delay, alarms[0].Series())
				}
				return nil
			})
		})
	}
}

// Requests are counted under a daily load, which a deploy cuts by 30%, cycle and all.
func TestACounterIsDescribedByItsRate(t *testing.T) {
	d := mustNew(t, 3, Options{Sparsity: Adaptive, Fitted: true, Patience: 100_000, Train: 400})
	ratetest.AtMost(t, 0.15, 10, func(seed uint64) error {
		rows, totals := gaussianRows(seed, 900, 3), make([]float64, 3)
		for i, row := range rows {
			for j := range row {
				rate := 2000 * (1 + 0.3*math.Sin(2*math.Pi*float64(i)/96)) * (1 - 0.3*float64(oneIf(j == 2 && i >= 600)))
				totals[j] = totals[j]*float64(oneIf(i != 500)) + math.Round(rate+row[j]*math.Sqrt(rate))
			}
			copy(row, totals)
		}
		d.Reset()
		alarms := feed(t, d, rows...)
		if len(alarms) != 1 || math.Abs(alarms[0].Series()[0].Percent+30) > 5 || math.Abs(alarms[0].Series()[0].Before-2000) > 100 {
			return fmt.Errorf("got %d alarms: %+v", len(alarms), alarms)
		}
		return nil
	})
}

func TestACopyThatGoesItsOwnWayIsAChange(t *testing.T) {
	detectors := patient(t, 6, NoiseAuto)
	ratetest.AtMost(t, 0.1, 10, func(seed uint64) error {
		rows := gaussianRows(seed, 400, 6)
		for _, row := range rows {
			row[4] = 32 + 1.8*row[0]
		}
		shift(rows[300:], 10, 4)
		return alarmsOnce(t, detectors[seed%2], rows, 10, 300)
	})
}

// The breaks fall within fits, and within the training of a series that joins.
func TestResumeKeepsHabits(t *testing.T) {
	const noise = "factor:0.4+cycle:24:5+counts:2000+counter:0.002@0.4+held:3@0.2+late@0.3+copies:0.1"
	rng := rand.New(rand.NewPCG(ratetest.FirstSeed(t), 1))
	for range someOf(1, 2, 3) {
		checkResumes(t, Options{Method: Grid, Fitted: true, Patience: 500}, rowsOf(t, 1300, 10, noise, rng.IntN(1000), sim.Change{Index: 900, Sparsity: 5, Size: 20}))
	}
}

func TestSeasonsThatCannotBeLearntAreRefused(t *testing.T) {
	for _, o := range []Options{{Season: 1}, {Season: -3}, {Season: 60, Train: 100}, {Season: 24, Noise: NoiseGaussian}} {
		if err := o.Check(); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v gave %v", o, err)
		}
	}
}

func TestAMillionSeriesFitIn2GiB(t *testing.T) {
	const p = 1_000_000
	if needed := memoryNeeded(p, Recommended(p).withDefaults(p)); needed > 2<<30 {
		t.Errorf("they need %d bytes", needed)
	}
}

func TestAccuracyLeftRunning(t *testing.T) {
	needAccuracy(t)
	const p, patience, streams, patiences = 20, 2000, 3, 10
	run := func(noise string, train int) {
		t.Run(fmt.Sprint(noise, ",", train), func(t *testing.T) {
			line := fmt.Sprintf("| `%s` | %d |", noise, train)
			for _, o := range []Options{Recommended(p), {Method: Grid, Fitted: true}} {
				o.Patience, o.Train = patience, train
				alarms := 0
				for seed := range streams {
					alarms += alarmsLeftRunning(t, p, o, noise, seed, patience*patiences)
				}
				line += fmt.Sprintf(" %d |", alarms)
			}
			t.Log(line)
		})
	}
	for _, noise := range noises {
		run(noise, 100)
	}
	for _, h := range habits {
		run(h.noise, h.train)
	}
}

// Series start, stop, jump and join at random, so that every event meets a fit in every phase.
func TestAnyStreamResumesExactly(t *testing.T) {
	ratetest.AtMost(t, 0, 20, func(seed uint64) error {
		const most = 12
		rng := rand.New(rand.NewPCG(seed, 9))
		o := Options{Method: Grid, Fitted: true, Patience: 300, Train: []int{1, 2, 9, 30, 100, 300}[rng.IntN(6)]}
		if o.Train >= 30 && rng.IntN(3) == 0 {
			o.Season = 2 + rng.IntN(14)
		}
		p, noise := 1+rng.IntN(8), habits[rng.IntN(len(habits))].noise+[]string{"", "+gaps:0.9@0.3", "+late@0.5+early@0.3"}[rng.IntN(3)]
		unbroken, broken, offsets := mustNew(t, p, o), mustNew(t, p, o), make([]float64, most)
		for i, row := range rowsOf(t, 900, most, noise, int(seed)) {
			var err error
			switch j := rng.IntN(p); rng.IntN(300) {
			case 0:
				p = min(p+1, most)
				err = errors.Join(unbroken.Widen(t.Context(), p, o), broken.Widen(t.Context(), p, o))
			case 1:
				err = errors.Join(unbroken.Forget(j), broken.Forget(j))
			case 2:
				offsets[j] = []float64{0, 10, -1e9, 1e139}[rng.IntN(4)]
			case 3, 4, 5, 6, 7, 8:
				broken, _, err = Resume(readerOf(t, broken), p, o)
			}
			if err != nil {
				return fmt.Errorf("%s, row %d: %w", noise, i, err)
			}
			floats.Add(row, offsets)
			if len(feed(t, broken, row[:p])) != len(feed(t, unbroken, row[:p])) || broken.Statistics() != unbroken.Statistics() {
				return fmt.Errorf("%s, row %d: %+v, not %+v", noise, i, broken.Statistics(), unbroken.Statistics())
			}
		}
		return nil
	})
}
