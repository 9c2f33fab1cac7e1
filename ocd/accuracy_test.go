package ocd

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

var accuracy = flag.Bool("accuracy", false, "run the long simulations behind docs/monitor.md")

func needAccuracy(t *testing.T) {
	if !*accuracy {
		t.Skip("takes minutes; run with -accuracy")
	}
}

type estimate struct{ mean, se float64 }

func estimateOf(values []float64) estimate {
	mean, deviation := stat.MeanStdDev(values, nil)
	return estimate{mean, deviation / math.Sqrt(float64(len(values)))}
}

func (e estimate) String() string { return fmt.Sprintf("%.1f (%.1f)", e.mean, e.se) }

// runToAlarm starts a stream whose mean moves by theta after z rows.
func runToAlarm(t *testing.T, d *Detector, rng *rand.Rand, theta []float64, z int64) *Alarm {
	d.Reset()
	for row := make([]float64, len(theta)); ; {
		fill(rng, row)
		if d.Rows() >= z {
			floats.Add(row, theta)
		}
		if alarms := feed(t, d, row); alarms != nil {
			return alarms[0]
		}
	}
}

// checkPatience wants the mean run to a false alarm within a factor of 1.5 of
// the patience, with a known mean and after each length of training.
func checkPatience(t *testing.T, p int, o Options, streams int, trainings ...int) {
	o.Thresholds = mustNew(t, p, o).Thresholds()
	for _, train := range trainings {
		o.Train, o.Noise = train, NoiseGaussian
		if train == 0 {
			o.Noise = NoiseStandard
		}
		d, rng, runs := mustNew(t, p, o), rand.New(rand.NewPCG(11, uint64(train))), make([]float64, streams)
		for i := range runs {
			runs[i] = float64(runToAlarm(t, d, rng, make([]float64, p), 0).DeclaredAfter) - float64(train)
		}
		run := estimateOf(runs)
		t.Logf("%v, sparsity %v, p = %d, patience %d, train %d: mean run %v", o.Method, o.Sparsity, p, o.Patience, train, run)
		if ratio := run.mean / float64(o.Patience); ratio < 1/1.5 || ratio > 1.5 {
			t.Errorf("the mean run is %.2f times the patience", ratio)
		}
	}
}

func TestPatience(t *testing.T) {
	if testing.Short() {
		t.Skip("a simulation")
	}
	for _, o := range []Options{{Sparsity: Adaptive}, {Method: OCDPrime}, {Method: Mei}, {Method: XieSiegmund, Window: 10}, {Method: Chan, Window: 10}} {
		o.Patience, o.Runs = 200, 200
		checkPatience(t, 8, o, 150, 0, 15)
	}
}

func TestAccuracyPatience(t *testing.T) {
	needAccuracy(t)
	checkPatience(t, 10, Options{Patience: 5000}, 300, 0, 100, 20)
	checkPatience(t, 100, Options{Patience: 5000}, 300, 0, 100, 20)
	for _, o := range []Options{{Sparsity: Adaptive}, {Method: OCDPrime}, {Method: Mei}, {Method: XieSiegmund}, {Method: Chan}} {
		o.Patience = 1000
		if o.method().hasWindow {
			o.Runs = 200
		}
		checkPatience(t, 50, o, 300, 0, 100, 20)
	}
}

func unchanged(theta []float64, series []int) (count float64) {
	for _, j := range series {
		if theta[j] == 0 {
			count++
		}
	}
	return count
}

// Rows of Table 1 of Chen, Wang and Samworth (2023), and the same streams with a
// learnt mean. The means are over all streams: one with a false alarm before
// the change has a delay of 0, and an interval that misses.
func TestAccuracyTable1(t *testing.T) {
	needAccuracy(t)
	const p, z, streams = 100, 1000, 2000
	for _, row := range []struct {
		s    int
		size float64
		want [3]estimate // delay, coverage and length
	}{
		{2, 2, [3]estimate{{12.6, 0.1}, {97.0, 0.4}, {33.7, 0.7}}},
		{10, 1, [3]estimate{{56.9, 0.4}, {97.1, 0.4}, {142.5, 1.8}}},
	} {
		o := Options{Beta: row.size, Patience: 30000, Noise: NoiseGaussian}
		o.Thresholds = mustNew(t, p, o).Thresholds()
		for _, o.Noise = range []Noise{NoiseStandard, NoiseGaussian} {
			d, rng := mustNew(t, p, o), rand.New(rand.NewPCG(12, uint64(row.s)))
			var results [3][]float64
			var found, unchangedInSupport, anyUnchangedInStrong float64
			for len(results[0]) < streams {
				theta := make([]float64, p)
				fill(rng, theta[:row.s])
				floats.Scale(row.size/floats.Norm(theta, 2), theta)
				rng.Shuffle(p, func(i, j int) { theta[i], theta[j] = theta[j], theta[i] })
				alarm := runToAlarm(t, d, rng, theta, z)
				if alarm.DeclaredAfter > z {
					found++
					unchangedInSupport += unchanged(theta, alarm.Location.Support)
					anyUnchangedInStrong += min(1, unchanged(theta, alarm.Location.Strong))
				}
				interval, covered := alarm.Location.Confidence, 0.0
				if interval[0] <= z && z <= interval[1] {
					covered = 100
				}
				for k, value := range []float64{float64(max(0, alarm.DeclaredAfter-z)), covered, float64(interval[1] - interval[0])} {
					results[k] = append(results[k], value)
				}
			}
			t.Logf("%v streams alarmed after the change: %.1f unchanged series in a support; one or more in %.1f%% of strong lists", found, unchangedInSupport/found, 100*anyUnchangedInStrong/found)
			for k, name := range []string{"delay", "coverage", "length"} {
				got, want := estimateOf(results[k]), row.want[k]
				t.Logf("s = %d, thresholds %.2f, %v noise: %s %v, published %v", row.s, o.Thresholds, o.Noise, name, got, want)
				if o.Noise == NoiseStandard && math.Abs(got.mean-want.mean) > 3*math.Hypot(got.se, want.se) {
					t.Errorf("the %s is more than three standard errors out", name)
				}
			}
		}
	}
}

func TestAccuracyLongStream(t *testing.T) {
	needAccuracy(t)
	const p = 100
	d := mustNew(t, p, Options{Theory: true, Patience: 1e9, Noise: NoiseGaussian})
	pool, rng, row := &d.procedure.(*multiscale).tails, rand.New(rand.NewPCG(13, 0)), make([]float64, p)
	reserved, most := len(pool.slots), 0
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for d.Rows() < 1e7 {
		fill(rng, row)
		if alarm, err := d.Update(row); alarm != nil || err != nil {
			t.Fatal(alarm, err)
		}
		most = max(most, len(pool.live))
	}
	runtime.ReadMemStats(&after)
	t.Logf("at most %d tails, of %d reserved; %d bytes allocated", most, reserved-1, after.TotalAlloc-before.TotalAlloc)
	if len(pool.slots) != reserved {
		t.Errorf("the pool grew from %d to %d slots", reserved, len(pool.slots))
	}
}
