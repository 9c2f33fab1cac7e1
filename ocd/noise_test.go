package ocd

import (
	"bytes"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

const everyNoise = "t:3+factor:0.5+ar:0.6+spikes:0.01+units"

var noises = []string{
	"gaussian", "t:3", "spikes:0.01", "spikes:0.05:4", "ar:0.5", "ar:0.9", "factor:0.2", "factor:0.9", "units",
	"t:3+ar:0.9", "ar:0.9+spikes:0.01", "factor:0.5+ar:0.9", "ar:0.9+factor:0.5", everyNoise,
}

func streamOf(t *testing.T, p int, noise string, seed int, changes ...sim.Change) *sim.Stream {
	t.Helper()
	parsed, err := sim.ParseNoise(noise)
	if err != nil {
		t.Fatal(err)
	}
	stream, err := sim.Spec{N: math.MaxInt32, P: p, Noise: parsed, Seed: uint64(seed), Changes: changes}.Stream()
	if err != nil {
		t.Fatal(err)
	}
	return stream
}

// firstAlarm resets d, and returns nil if there is no alarm within so many rows.
func firstAlarm(t *testing.T, d *Detector, stream *sim.Stream, rows int) *Alarm {
	d.Reset()
	for row := make([]float64, d.p); d.Rows() < int64(rows); {
		stream.Next(row)
		if alarm, err := d.Update(row); err != nil {
			t.Fatal(err)
		} else if alarm != nil {
			return alarm
		}
	}
	return nil
}

func rowsOf(t *testing.T, n, p int, noise string, seed int, changes ...sim.Change) [][]float64 {
	stream, rows := streamOf(t, p, noise, seed, changes...), slices.Collect(slices.Chunk(make([]float64, n*p), p))
	for _, row := range rows {
		stream.Next(row)
	}
	return rows
}

// meanRun returns the monitored rows to a false alarm, as a multiple of the
// patience. A stream is cut off at three times that, which can only lower it.
func meanRun(t *testing.T, d *Detector, noise string, streams int) estimate {
	o, runs := d.options, make([]float64, streams)
	for i := range runs {
		firstAlarm(t, d, streamOf(t, d.p, noise, i), o.Train+3*o.Patience)
		runs[i] = float64(d.Rows()-int64(o.Train)) / float64(o.Patience)
	}
	return estimateOf(runs)
}

func TestPatienceUnderOtherNoise(t *testing.T) {
	if testing.Short() {
		t.Skip("a simulation")
	}
	d := mustNew(t, 8, Options{Patience: 500, Runs: 100})
	for _, noise := range noises {
		if run := meanRun(t, d, noise, 20); run.mean < 0.5 {
			t.Errorf("%s: the mean run is %.2f times the patience", noise, run.mean)
		}
	}
	plain := mustNew(t, 8, Options{Patience: 500, Thresholds: d.Thresholds(), Noise: NoiseGaussian})
	if run := meanRun(t, plain, everyNoise, 20); run.mean > 0.2 {
		t.Errorf("with Gaussian noise assumed, the mean run is still %.2f times the patience", run.mean)
	}
}

// These are at their worst just after the training. At half the patience, one
// stream in five would raise an alarm.
func TestSlowNoiseAndTwinsKeepThePatience(t *testing.T) {
	if testing.Short() {
		t.Skip("a simulation")
	}
	const p, streams = 30, 20
	d := mustNew(t, p, Options{Patience: 2000, Runs: 20})
	var slow, twins int
	for seed := range streams {
		rows, fast := rowsOf(t, 300, p, "ar:0.9", seed), gaussianRows(uint64(seed), 300, p)
		for i, row := range rows {
			floats.Add(row, fast[i])
			copy(fast[i][:5], fast[i][5:])
		}
		d.Reset()
		slow += len(feed(t, d, rows...))
		d.Reset()
		twins += len(feed(t, d, fast...))
	}
	if max(slow, twins) > streams/5 {
		t.Errorf("%d alarms from slow noise beneath fast, and %d from twins, in %d streams", slow, twins, streams)
	}
}

func TestAwkwardSeriesSeldomRaiseAnAlarm(t *testing.T) {
	var rng *rand.Rand
	for name, rework := range map[string]func(i int, row, previous []float64){
		"gaps": func(_ int, row, _ []float64) {
			for range 3 {
				row[rng.IntN(len(row))] = math.NaN()
			}
		},
		"held readings": func(i int, row, previous []float64) {
			if i%5 != 0 {
				copy(row[:4], previous)
			}
		},
		"coarse readings":  func(_ int, row, _ []float64) { row[0], row[1] = math.Round(row[0]), math.Round(row[1]/4) },
		"copies":           func(_ int, row, _ []float64) { row[1], row[2] = row[0], 3*row[0] },
		"a random walk":    func(_ int, row, previous []float64) { row[0] = previous[0] + rng.NormFloat64() },
		"one-sided spikes": func(_ int, row, _ []float64) { row[0] += 20 * float64(rng.IntN(20)/19) },
		"slow beneath fast": func(_ int, row, _ []float64) {
			for j := range row {
				row[j] += rng.NormFloat64()
			}
		},
		"a late series": func(i int, row, _ []float64) {
			if i < 700 {
				row[0] = math.NaN()
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			ratetest.AtMost(t, 0.2, 5, func(seed uint64) error {
				rng = rand.New(rand.NewPCG(seed, 2))
				rows := rowsOf(t, 2000, 8, "factor:0.3+ar:0.9", int(seed))
				for i, row := range rows {
					rework(i, row, rows[max(i-1, 0)])
				}
				d := mustNew(t, 8, Options{Theory: true})
				if alarms := feed(t, d, rows...); alarms != nil || d.Silent() != nil {
					return fmt.Errorf("%d alarms, and silent series %v", len(alarms), d.Silent())
				}
				return nil
			})
		})
	}
}

func TestSpikeRaisesNoAlarm(t *testing.T) {
	all := []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}
	for _, noise := range []string{"gaussian", "ar:0.9", "factor:0.9"} {
		for _, size := range []float64{4, -12, 1e100} {
			for _, series := range [][]int{{3}, all} {
				rows := rowsOf(t, 400, 10, noise, 2)
				for _, at := range []int{0, 50, 100, 300} {
					shift(rows[at:at+1], size, series...)
				}
				shift(rows[350:], 8, 5)
				alarms := feed(t, mustNew(t, 10, Options{Theory: true}), rows...)
				if len(alarms) != 1 || alarms[0].DeclaredAfter <= 350 {
					t.Errorf("%s, spikes of %v in %v: want only the step, got %d alarms: %+v", noise, size, series, len(alarms), alarms)
				}
			}
		}
	}
}

func TestChangedSeriesAreNamedUnderOtherNoise(t *testing.T) {
	d := mustNew(t, 20, Options{Theory: true, ExtraRows: 30})
	for _, noise := range noises {
		stream := streamOf(t, 20, noise, 3, sim.Change{Index: 600, Series: []int{2, 9, 17}, Shifts: []float64{7, -7, 7}})
		alarm := firstAlarm(t, d, stream, 700)
		if alarm == nil || alarm.DeclaredAfter <= 600 || alarm.Location.Confidence[0] > 600 || !slices.Equal(alarm.Location.Strong, []int{2, 9, 17}) {
			t.Errorf("%s: got %+v", noise, alarm)
		}
	}
}

func TestLargeChangeAlongAFactorIsFound(t *testing.T) {
	rows := rowsOf(t, 330, 10, "factor:0.8", 4)
	shift(rows[300:], 4, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9)
	if alarms := feed(t, mustNew(t, 10, Options{Theory: true}), rows...); len(alarms) != 1 || alarms[0].DeclaredAfter <= 300 {
		t.Errorf("got %v", alarms)
	}
}

// The breaks fall in training, between fits, after the last, and after an alarm.
func TestResumeKeepsTheNoiseModel(t *testing.T) {
	rows := rowsOf(t, 1500, 10, everyNoise, 5, sim.Change{Index: 1100, Sparsity: 2, Size: 8})
	punchHoles(rows)
	if checkResumes(t, Options{Theory: true}, rows) == 0 {
		t.Error("the change was missed")
	}
	d := mustNew(t, 10, Options{Theory: true})
	if _, _, err := Resume(bytes.NewReader(saved(t, d)), 10, Options{Theory: true, Noise: NoiseGaussian}); err == nil {
		t.Error("a state for another noise model was taken")
	}
}

func TestAccuracyNoisePatience(t *testing.T) {
	needAccuracy(t)
	for _, c := range []struct{ p, streams int }{{5, 100}, {100, 30}} {
		d := mustNew(t, c.p, Options{})
		plain := mustNew(t, c.p, Options{Thresholds: d.Thresholds(), Noise: NoiseGaussian})
		for _, noise := range noises {
			run := meanRun(t, d, noise, c.streams)
			t.Logf("p = %d, %s: %.2f (%.2f); with Gaussian assumed, %.3f", c.p, noise, run.mean, run.se, meanRun(t, plain, noise, c.streams).mean)
			if run.mean < 0.5 {
				t.Error("that is under half the patience")
			}
		}
	}
}

func TestAccuracyNoiseShortTraining(t *testing.T) {
	needAccuracy(t)
	d := mustNew(t, 20, Options{Train: 30, Patience: 1000})
	for _, noise := range noises {
		run := meanRun(t, d, noise, 100)
		t.Logf("%s: %.2f (%.2f)", noise, run.mean, run.se)
		if run.mean < 0.5 {
			t.Error("that is under half the patience")
		}
	}
}

func TestAccuracyNoiseDelay(t *testing.T) {
	needAccuracy(t)
	const p, streams = 100, 100
	o := Options{Thresholds: mustNew(t, p, Options{}).Thresholds()}
	for _, index := range []int{150, 600} {
		for _, change := range []sim.Change{{Sparsity: 1, Size: 10}, {Sparsity: 2, Size: 2}, {Sparsity: 10, Size: 1}, {Sparsity: p, Size: 2}} {
			change.Index = index
			var medians []int64
			for _, o.Noise = range []Noise{NoiseAuto, NoiseGaussian} {
				d, delays := mustNew(t, p, o), []int64{}
				for seed := range streams {
					firstAlarm(t, d, streamOf(t, p, "gaussian", seed, change), index+1000)
					if d.Rows() > int64(index) {
						delays = append(delays, d.Rows()-int64(index))
					}
				}
				slices.Sort(delays)
				medians = append(medians, delays[len(delays)/2])
			}
			t.Logf("norm %v in %d series after row %d: median delay %d; with Gaussian assumed, %d", change.Size, change.Sparsity, index, medians[0], medians[1])
			if medians[0] > medians[1]*5/4+2 {
				t.Error("the noise model costs too much")
			}
		}
	}
}
