package hdcd_test

import (
	"errors"
	"fmt"
	"reflect"
	"slices"
	"testing"
	"time"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
	"github.com/hdcd-go/hdcd/sparselik"
)

func simulated(t testing.TB, n, p int, noise string, seed uint64, changes ...sim.Change) sim.Data {
	parsed, err := sim.ParseNoise(noise)
	if err != nil {
		t.Fatal(err)
	}
	data, err := sim.Spec{N: n, P: p, Noise: parsed, Seed: seed, Changes: changes}.Generate()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestADetectorForgetsTheMatrixBefore(t *testing.T) {
	const n, p = 240, 12
	noises := []string{"gaussian", "ar:0.7+factor:0.5", "gaussian+walk", "t:3+gaps:0.1", "gaussian+cycle:12:5+copies:0.3", "gaussian+counts:50+counter:0.001@0.5", "gaussian"}
	for _, opts := range []hdcd.Options{
		{}, {Single: true}, {Difference: true}, {Noise: hdcd.NoiseGaussian}, {Method: sparselik.Method{}},
		{Noise: hdcd.NoiseGaussian, FalseAlarmRate: 0.1, Runs: 20},
	} {
		d, err := hdcd.NewDetector(n, p, opts)
		if err != nil {
			t.Fatal(err)
		}
		for i, noise := range noises {
			changes := []sim.Change{{Index: 60, Sparsity: 2, Size: 12}, {Index: 150, Sparsity: p, Size: 9}}[:i%3]
			x := simulated(t, n, p, noise, uint64(i), changes...).Matrix()
			got, err := d.Detect(t.Context(), x)
			if i == 3 {
				d.Close()
			}
			if want, _ := hdcd.Detect(t.Context(), x, opts); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%+v on %s:\n got %+v, %v\nwant %+v", opts, noise, got, err, want)
			}
		}
		if _, err := d.Detect(t.Context(), simulated(t, n, p+1, "gaussian", 0).Matrix()); !errors.Is(err, engine.ErrShape) {
			t.Errorf("another shape gave %v", err)
		}
	}
	for _, d := range []*hdcd.Detector{nil, {}} {
		d.Close()
		if _, err := d.Detect(t.Context(), simulated(t, n, p, "gaussian", 0).Matrix()); !errors.Is(err, engine.ErrOption) {
			t.Errorf("a detector that was not made gave %v", err)
		}
	}
}

// BenchmarkDetector also gives the 99th percentile of a call's time over the median.
func BenchmarkDetector(b *testing.B) {
	for _, c := range []struct {
		n, p    int
		noise   string
		changes []sim.Change
	}{
		{200, 100, "gaussian", nil},
		{500, 50, "ar:0.6", nil},
		{500, 50, "ar:0.6", []sim.Change{{Index: 300, Sparsity: 3, Size: 5}}},
		{500, 50, "ar:0.4+cycle:24:3@0.3+wander:0.3@0.3", []sim.Change{{Index: 300, Sparsity: 3, Size: 9}}},
	} {
		b.Run(fmt.Sprintf("%dx%d/%s/%d-changes", c.n, c.p, c.noise, len(c.changes)), func(b *testing.B) {
			x := simulated(b, c.n, c.p, c.noise, 1, c.changes...).Matrix()
			d, _ := hdcd.NewDetector(c.n, c.p, hdcd.Options{Threads: 1})
			times := make([]time.Duration, 0, 1<<20)
			d.Detect(b.Context(), x)
			b.ReportAllocs()
			for b.Loop() {
				start := time.Now()
				if _, err := d.Detect(b.Context(), x); err != nil {
					b.Fatal(err)
				}
				times = append(times, time.Since(start))
			}
			slices.Sort(times)
			b.ReportMetric(float64(times[len(times)*99/100])/float64(times[len(times)/2]), "p99/median")
		})
	}
}
