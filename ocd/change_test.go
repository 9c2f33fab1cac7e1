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

// patient returns the default method and the grid, with false alarms made rare.
func patient(t *testing.T, p int, noise Noise) (detectors []*Detector) {
	for _, o := range []Options{Recommended(p), {Method: Grid, Fitted: true}} {
		o.Patience, o.Noise = 100_000, noise
		detectors = append(detectors, mustNew(t, p, o))
	}
	return detectors
}

// alarmsOnce wants exactly one alarm within so many rows of each change.
func alarmsOnce(t *testing.T, d *Detector, rows [][]float64, within int64, changes ...int64) error {
	d.Reset()
	var got []int64
	for _, alarm := range feed(t, d, rows...) {
		got = append(got, alarm.DeclaredAfter)
	}
	if !slices.EqualFunc(got, changes, func(got, z int64) bool { return got > z && got <= z+within }) {
		return fmt.Errorf("%v: alarms at %v for changes at %v", d.options.Method, got, changes)
	}
	return nil
}

func TestOneEventIsOneAlarm(t *testing.T) {
	const p = 24
	for name, theta := range map[string]func(*rand.Rand) []float64{
		"huge":        func(rng *rand.Rand) []float64 { return randomChange(rng, p, 2, 1000) },
		"weak":        func(rng *rand.Rand) []float64 { return randomChange(rng, p, 3, 2) },
		"dense":       func(rng *rand.Rand) []float64 { return randomChange(rng, p, p, 2) },
		"dense, huge": func(rng *rand.Rand) []float64 { return randomChange(rng, p, p, 100) },
		"of all sizes": func(*rand.Rand) []float64 {
			return append([]float64{16, -8, 4, -2, 1, -1, 0.5, -0.5}, make([]float64, p-8)...)
		},
	} {
		for _, c := range []struct {
			model Noise
			noise string
		}{{NoiseAuto, "gaussian"}, {NoiseAuto, "factor:0.8+spikes:0.01"}, {NoiseGaussian, "gaussian"}} {
			detectors := patient(t, p, c.model)
			t.Run(fmt.Sprintf("%s/%v/%s", name, c.model, c.noise), func(t *testing.T) {
				ratetest.AtMost(t, 0.1, 10, func(seed uint64) error {
					rows, z, theta := rowsOf(t, 900, p, c.noise, int(seed)), 200+50*int64(seed%8), theta(rand.New(rand.NewPCG(seed, 1)))
					for _, row := range rows[z:] {
						floats.Add(row, theta)
					}
					return alarmsOnce(t, detectors[seed%2], rows, 100, z)
				})
			})
		}
	}
}

// Among many series, some have outliers on the very rows from which new levels are learnt.
func TestOutliersAfterAnAlarmRaiseNoOther(t *testing.T) {
	const p = 600
	d := patient(t, p, NoiseAuto)[1]
	ratetest.AtMost(t, 0.2, 6, func(seed uint64) error {
		rows := rowsOf(t, 140, p, "gaussian+skew:1", int(seed))
		shift(rows[105:], 50, 0)
		return alarmsOnce(t, d, rows, 20, 105)
	})
}

func TestItIsNeverBlind(t *testing.T) {
	for _, noise := range []Noise{NoiseAuto, NoiseGaussian} {
		detectors := patient(t, 10, noise)
		ratetest.AtMost(t, 0.1, 20, func(seed uint64) error {
			rows := gaussianRows(seed, 500, 10)
			shift(rows[200:240], 8, 0) // a fault, a recovery and a relapse
			shift(rows[280:], 8, 0)
			shift(rows[215:], 5, 7)
			return alarmsOnce(t, detectors[seed%2], rows, 10, 200, 215, 240, 280)
		})
	}
}

// The end of the movement may pass for a step.
func TestAGradualChangeRaisesNoStorm(t *testing.T) {
	detectors := patient(t, 10, NoiseAuto)
	for name, path := range map[string]func(row float64) float64{
		"ramp":    func(row float64) float64 { return min(row, 60) },
		"ringing": func(row float64) float64 { return 30 * (1 - math.Exp(-row/30)*math.Cos(row/12)) },
	} {
		ratetest.AtMost(t, 0.15, 20, func(seed uint64) error {
			rows, d := gaussianRows(seed, 700, 10), detectors[seed%2]
			for i := range rows[300:] {
				shift(rows[300+i:][:1], path(float64(i)), 2, 5)
			}
			d.Reset()
			if alarms := feed(t, d, rows...); len(alarms) < 1 || len(alarms) > 2 || len(alarms) == 2 && alarms[1].DeclaredAfter < 340 {
				return fmt.Errorf("%s: %d alarms", name, len(alarms))
			}
			return nil
		})
	}
}

func TestASmallStepSoonAfterAnAlarmIsAnother(t *testing.T) {
	detectors := patient(t, 10, NoiseAuto)
	ratetest.AtMost(t, 0.2, 20, func(seed uint64) error {
		rows := gaussianRows(seed, 400, 10)
		shift(rows[200:], 8, 0)
		shift(rows[240:], 2, 7)
		return alarmsOnce(t, detectors[seed%2], rows, 40, 200, 240)
	})
}

func TestAChangedSeriesLearnsItsNewScale(t *testing.T) {
	detectors := patient(t, 3, NoiseAuto)
	ratetest.AtMost(t, 0.1, 40, func(seed uint64) error {
		rows := gaussianRows(seed, 500, 3)
		for _, row := range rows[250:] {
			row[1] = 15 + 4*row[1]
		}
		return alarmsOnce(t, detectors[seed%2], rows, 15, 250)
	})
}

// The model of the training is wrong from then on, until it is fitted again.
func TestAStormEnds(t *testing.T) {
	detectors := patient(t, 20, NoiseAuto)
	ratetest.AtMost(t, 0.2, 10, func(seed uint64) error {
		d := detectors[seed%2]
		d.Reset()
		feed(t, d, gaussianRows(seed, 600, 20)...)
		rows := rowsOf(t, 1500, 20, "factor:0.7+ar:0.9", int(seed))
		if early, late := feed(t, d, rows[:700]...), feed(t, d, rows[700:]...); early == nil || len(early) > 20 || len(late) > 1 {
			return fmt.Errorf("%d alarms, and then %d", len(early), len(late))
		}
		return nil
	})
}

func TestAlarmsNameTheirSeriesInTheirOwnUnits(t *testing.T) {
	for _, method := range Methods() {
		o := quick(method)
		ratetest.AtMost(t, 0.1, 20, func(seed uint64) error {
			rows := gaussianRows(seed, 330, 10)
			shift(rows[300:], 100, 6)
			shift(rows[300:], -20, 2)
			for _, spike := range [][2]int{{270, 6}, {296, 2}, {301, 4}, {302, 5}} {
				rows[spike[0]][spike[1]] = 1e9
			}
			for _, row := range rows {
				row[6], row[2] = 2+row[6]/100, 1e6*row[2]
			}
			alarms := feed(t, mustNew(t, 10, o), rows...)
			if len(alarms) != 1 || len(alarms[0].Series()) < 2 || len(alarms[0].Series()) > 3 {
				return fmt.Errorf("%v: got %+v", method, alarms)
			}
			first, second := alarms[0].Series()[0], alarms[0].Series()[1]
			if first.Column != 6 || math.Abs(first.Before-2) > 0.005 || math.Abs(first.After-3) > 0.03 || math.Abs(first.Percent-50) > 2 ||
				second.Column != 2 || math.Abs(second.Before) > 0.5e6 || math.Abs(second.After+20e6) > 3e6 || second.Percent != 0 {
				return fmt.Errorf("%v: got %+v", method, alarms[0].Series())
			}
			return nil
		})
	}
}

func TestBystandersAreNotNamed(t *testing.T) {
	d := mustNew(t, 6, Options{Theory: true})
	ratetest.AtMost(t, 0.15, 20, func(seed uint64) error {
		rng, rows, total := rand.New(rand.NewPCG(seed, 2)), gaussianRows(seed, 800, 6), 0.0
		for _, row := range rows {
			total += row[0]
			row[0], row[1] = total, float64(oneIf(rng.IntN(120) == 0)) // a walk, and rare events
		}
		shift(rows[600:], 1, 4)
		d.Reset()
		for _, alarm := range feed(t, d, rows...) {
			if got := columnsOf(alarm.Series()); !slices.Equal(got, []int{4}) {
				return fmt.Errorf("got %v", got)
			}
		}
		return nil
	})
}

func TestAPlainJumpGetsAShortInterval(t *testing.T) {
	detectors := patient(t, 10, NoiseAuto)
	ratetest.AtMost(t, 0.05, 20, func(seed uint64) error {
		d, z := detectors[seed%2], 200+int(seed%16)
		d.Reset()
		alarms := feed(t, d, rowsOf(t, 250, 10, "gaussian", int(seed), sim.Change{Index: z, Sparsity: 1, Size: 100})...)
		if len(alarms) != 1 || alarms[0].Location.Confidence[0] > int64(z) || alarms[0].Location.Confidence[0] < int64(z)-1 {
			return fmt.Errorf("the change at %d gave %v", z, alarms)
		}
		return nil
	})
}

func TestTheIntervalCoversAFaintDenseChange(t *testing.T) {
	const p, z = 100, 300
	o := Recommended(p)
	o.Noise = NoiseGaussian
	d := mustNew(t, p, o)
	ratetest.AtMost(t, 0.05, 100, func(seed uint64) error {
		alarm := firstAlarm(t, d, streamOf(t, p, "gaussian", int(seed), sim.Change{Index: z, Sparsity: p, Size: 1}), 2000)
		if alarm != nil && alarm.DeclaredAfter > z && alarm.Location.Confidence[0] > z {
			return fmt.Errorf("got %v", alarm.Location.Confidence)
		}
		return nil
	})
}

func TestRecentRowsAreSummedExactly(t *testing.T) {
	r, row := newRecent(1), newEvidence(1)
	for n := range int64(9000) {
		values := []float64{float64(n)}
		if n%5 == 0 {
			values[0] = math.NaN()
		}
		row.set(values)
		r.add(values, row)
		if n > 100 && n%97 != 0 {
			continue
		}
		end := n + 1
		for _, piece := range r.pieces() {
			var want sample
			for i := piece.start; i < end; i++ {
				if i%5 != 0 {
					want = want.plus(sample{float64(i), 1})
				}
			}
			if piece.sample(0) != want || piece.start+piece.rows != end {
				t.Fatalf("after %d rows, the piece before row %d is %+v, not %v", n+1, end, piece, want)
			}
			end = piece.start
		}
		if end > max(0, n-2000) {
			t.Fatalf("after %d rows, it starts at row %d", n+1, end)
		}
	}
}

// widens is part of the conformance suite.
func widens(t *testing.T, o Options) {
	for _, o.Noise = range someOf(NoiseAuto, NoiseGaussian) {
		for _, at := range someOf(80, 30, 600) { // between fits, in training, and after the last
			rows := gaussianRows(7, 900, 10)
			shift(rows[610:], 6, 1)
			shift(rows[800:], 6, 8)
			shift(rows, 1000, 8)
			shift(rows[700:], -1000, 3) // as its place goes to another series
			d, narrow := mustNew(t, 7, o), make([][]float64, at)
			for i := range narrow {
				narrow[i] = rows[i][:7]
			}
			alarms := feed(t, d, narrow...)
			if err := d.Widen(t.Context(), 10, o); err != nil {
				t.Fatal(err)
			}
			alarms = append(alarms, feed(t, d, rows[at:700]...)...)
			if err := d.Forget(3); err != nil {
				t.Fatal(err)
			}
			d, _, err := Resume(readerOf(t, d), 10, o)
			if err != nil {
				t.Fatal(err)
			}
			alarms = append(alarms, feed(t, d, rows[700:]...)...)
			if len(alarms) != 2 || alarms[0].Series()[0].Column != 1 || alarms[1].Series()[0].Column != 8 {
				t.Errorf("%v noise, widened at row %d: got %+v", o.Noise, at, alarms)
			}
		}
	}
}

func TestWideningKeepsTheGridsEvidence(t *testing.T) {
	o, rows := Options{Method: Grid, Noise: NoiseStandard, Thresholds: never(Grid)}, gaussianRows(1, 90, 20)
	wide, widened := mustNew(t, 20, o), mustNew(t, 5, o)
	for i, row := range rows {
		if i < 60 {
			copy(row[5:], slices.Repeat([]float64{math.NaN()}, 15))
		} else if err := widened.Widen(t.Context(), 20, o); err != nil {
			t.Fatal(err)
		}
		feed(t, wide, row)
		feed(t, widened, row[:widened.p])
	}
	if got, want := widened.Statistics(), wide.Statistics(); !agree(got.triple(), want.triple(), 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestANewSeriesTrainsByItself(t *testing.T) {
	detectors := patient(t, 6, NoiseAuto)
	ratetest.AtMost(t, 0.15, 20, func(seed uint64) error {
		rows := gaussianRows(seed, 900, 6)
		for i, late := range rowsOf(t, 900, 1, "ar:0.8", int(seed)) {
			rows[i][0] = late[0]
			if i < 600 {
				rows[i][0] = math.NaN()
			}
		}
		return alarmsOnce(t, detectors[seed%2], rows, 0)
	})
}

func TestWideningRefusals(t *testing.T) {
	o := Options{Theory: true, ExtraRows: 1000}
	d := mustNew(t, 10, o)
	if narrower, absent := d.Widen(t.Context(), 9, o), d.Forget(10); !errors.Is(narrower, engine.ErrShape) || !errors.Is(absent, engine.ErrShape) {
		t.Errorf("got %v and %v", narrower, absent)
	}
	otherNoise := d.Widen(t.Context(), 11, Options{Theory: true, Noise: NoiseGaussian})
	feed(t, d, twoChanges()...)
	for _, err := range []error{otherNoise, d.Widen(t.Context(), 11, o), new(Detector).Widen(t.Context(), 1, o), new(Detector).Forget(0)} {
		if !errors.Is(err, engine.ErrOption) {
			t.Errorf("got %v", err)
		}
	}
}
