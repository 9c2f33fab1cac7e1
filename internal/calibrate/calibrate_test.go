package calibrate

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

func uniforms() (Trial, error) {
	return func(_ context.Context, rng *rand.Rand, dst []float64) error {
		for k := range dst {
			dst[k] += rng.Float64()
		}
		return nil
	}, nil
}

func TestRunsDependOnlyOnSeedAndNumber(t *testing.T) {
	var progress []float64
	record := func(done float64) { progress = append(progress, done) }
	whole, err := Run(t.Context(), Plan{Runs: 50, Seed: 7, Threads: 1}, 2, uniforms)
	if err != nil {
		t.Fatal(err)
	}
	part, _ := Run(t.Context(), Plan{First: 20, Runs: 30, Seed: 7, Threads: 4, Progress: record}, 2, uniforms)
	other, _ := Run(t.Context(), Plan{Runs: 50, Seed: 8}, 2, uniforms)
	if !slices.Equal(whole[1][20:], part[1]) {
		t.Error("a part of the runs differs from the whole")
	}
	if all := slices.Sorted(slices.Values(slices.Concat(whole[0], other[0]))); len(slices.Compact(all)) != 100 {
		t.Error("two runs drew the same number")
	}
	if len(progress) != 30 || !slices.IsSorted(progress) || progress[29] != 1 {
		t.Errorf("progress = %v", progress)
	}
}

func TestRunStopsOnFailure(t *testing.T) {
	broken := errors.New("broken")
	failing := func() (Trial, error) {
		return func(context.Context, *rand.Rand, []float64) error { return broken }, nil
	}
	if _, err := Run(t.Context(), Plan{Runs: 10, Threads: 3}, 1, failing); err != broken {
		t.Errorf("a failed trial gave %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, Plan{Runs: 10}, 1, uniforms); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled run gave %v", err)
	}
}

func TestComplete(t *testing.T) {
	got, err := Complete(sim.MonteCarlo{})
	if want := (sim.MonteCarlo{Runs: 1000, FalseAlarmRate: 0.01, Noise: sim.Gaussian{}}); err != nil || got != want {
		t.Errorf("defaults = %v, %v", got, err)
	}
	for _, bad := range []sim.MonteCarlo{{Runs: -1}, {FalseAlarmRate: 1}, {FalseAlarmRate: math.NaN()}, {Noise: sim.AR{Noise: sim.StudentT{}}}} {
		if _, err := Complete(bad); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%v gave %v", bad, err)
		}
	}
}
