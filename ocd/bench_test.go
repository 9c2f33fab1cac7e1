package ocd

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// BenchmarkCalibrate times one simulated stream of the default patience.
func BenchmarkCalibrate(b *testing.B) {
	for _, sparsity := range []Sparsity{Sparse, Adaptive} {
		for _, p := range []int{10, 100, 1000} {
			b.Run(fmt.Sprintf("%v/p=%d", sparsity, p), func(b *testing.B) {
				for b.Loop() {
					if _, err := Calibrate(b.Context(), p, Options{Sparsity: sparsity, Runs: 1, Threads: 1}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

// BenchmarkAlarm times the update that declares a change.
func BenchmarkAlarm(b *testing.B) {
	const p = 10_000
	rows := gaussianRows(1, 100, p)
	shift(rows[99:], 100, 1, 2, 3)
	d := mustNew(b, p, Options{Method: Grid, Noise: NoiseStandard, Fitted: true})
	for b.Loop() {
		b.StopTimer()
		d.Reset()
		feed(b, d, rows[:99]...)
		b.StartTimer()
		if len(feed(b, d, rows[99])) != 1 {
			b.Fatal("no alarm")
		}
	}
}

// noiseFeed returns a function that gives a new grid detector a row of noise.
func noiseFeed(b *testing.B, p int, noise Noise) (update func()) {
	d, err := NewDetector(b.Context(), p, Options{Method: Grid, Noise: noise, Fitted: true, Patience: 1e8, MaxMemory: 2 << 30})
	if err != nil {
		b.Fatal(err)
	}
	// Rows are cut from one vector, at places that do not soon come round again,
	// and whose distances differ, so that chance correlations do not add up.
	const places, stride = 1 << 20, 104_729
	values := gaussianRows(1, 1, p+places)[0]
	floats.AddConst(-stat.Mean(values, nil), values)
	return func() {
		if alarm, err := d.Update(values[d.Rows()*(d.Rows()+1)/2*stride%places:][:p]); alarm != nil || err != nil {
			b.Fatal(alarm, err)
		}
	}
}

// BenchmarkUpdate times a row of noise, once the fits are over. The widest case needs 2 GiB.
func BenchmarkUpdate(b *testing.B) {
	for _, noise := range []Noise{NoiseStandard, NoiseGaussian, NoiseAuto} {
		for _, c := range []struct{ p, rows int }{{100, 10_000}, {1000, 7000}, {10_000, 2000}, {1_000_000, 300}} {
			b.Run(fmt.Sprintf("grid/%v/p=%d", noise, c.p), func(b *testing.B) {
				update := noiseFeed(b, c.p, noise)
				for range c.rows {
					update()
				}
				for b.Loop() {
					update()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(c.p), "ns/value")
			})
		}
	}
}

// BenchmarkSlowestUpdate compares the updates of a stream's first rows with their median:
// the one that ends the training, and the slowest other. Each row's time is the least of
// the runs, so that -benchtime 5x leaves out the machine's own pauses.
func BenchmarkSlowestUpdate(b *testing.B) {
	const train, rows = 100, 3000
	for _, p := range []int{100, 1000, 10_000} {
		b.Run(fmt.Sprintf("p=%d", p), func(b *testing.B) {
			times := slices.Repeat([]float64{time.Hour.Seconds()}, rows)
			for b.Loop() {
				update := noiseFeed(b, p, NoiseAuto)
				for i := range times {
					start := time.Now()
					update()
					times[i] = min(times[i], time.Since(start).Seconds())
				}
			}
			median := slices.Sorted(slices.Values(times))[rows/2]
			b.ReportMetric(1e6*median, "µs/median")
			b.ReportMetric(times[train-1]/median, "training/median")
			b.ReportMetric(slices.Max(times[train:])/median, "slowest/median")
		})
	}
}
