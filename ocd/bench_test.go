package ocd

import (
	"fmt"
	"testing"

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

// BenchmarkUpdate times a row of noise, from the 1000th on. The widest case needs 1 GiB.
func BenchmarkUpdate(b *testing.B) {
	for _, noise := range []Noise{NoiseStandard, NoiseGaussian, NoiseAuto} {
		for _, p := range []int{100, 1000, 10_000, 1_000_000} {
			b.Run(fmt.Sprintf("grid/%v/p=%d", noise, p), func(b *testing.B) {
				d, err := NewDetector(b.Context(), p, Options{Method: Grid, Noise: noise, Fitted: true, Patience: 1e8, MaxMemory: 2 << 30})
				if err != nil {
					b.Skip(err)
				}
				// Rows are cut from one vector, at places that do not soon come round again,
				// and whose distances differ, so that chance correlations do not add up.
				const places, stride = 1 << 20, 104_729
				values := gaussianRows(1, 1, p+places)[0]
				floats.AddConst(-stat.Mean(values, nil), values)
				update := func() {
					if alarm, err := d.Update(values[d.Rows()*(d.Rows()+1)/2*stride%places:][:p]); alarm != nil || err != nil {
						b.Fatal(alarm, err)
					}
				}
				for range 1000 {
					update()
				}
				for b.Loop() {
					update()
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N)/float64(p), "ns/value")
			})
		}
	}
}
