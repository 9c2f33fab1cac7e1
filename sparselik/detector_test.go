package sparselik

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

// eachModel runs a test on data of either model, in which the first series step
// up by about five deviations at each of the changes.
func eachModel(t *testing.T, n, p int, changes []int, test func(t *testing.T, data sim.Data, opts Options)) {
	level := func(t, j int) float64 {
		passed, _ := slices.BinarySearch(changes, t+1)
		if j >= 3 {
			return 0
		}
		return float64(passed)
	}
	t.Run("normal", func(t *testing.T) {
		data := generate(t, sim.Spec{N: n, P: p, Seed: 4})
		for i := range data.Values {
			data.Values[i] += 5 * level(i/p, i%p)
		}
		test(t, data, Options{Threads: 1})
	})
	t.Run("poisson", func(t *testing.T) {
		rate := func(t, j int) float64 { return math.Pow(3+2.5*level(t, j), 2) }
		test(t, drawCounts(rand.New(rand.NewPCG(4, 4)), n, p, rate), Options{Poisson: true, Threads: 1})
	})
}

func TestFewSeries(t *testing.T) {
	for p := 1; p <= 5; p++ {
		eachModel(t, 150, p, []int{60}, func(t *testing.T, data sim.Data, opts Options) {
			if got := indices(detect(t, data, opts)); !slices.Equal(got, []int{60}) {
				t.Errorf("%d series gave %v", p, got)
			}
		})
	}
}

func TestFewRows(t *testing.T) {
	for n := 1; n <= 8; n++ {
		eachModel(t, n, 6, nil, func(t *testing.T, data sim.Data, opts Options) {
			_, searchErr := Detect(t.Context(), data.Matrix(), opts)
			got, err := Locate(t.Context(), data.Matrix(), opts)
			if n < engine.MinRows {
				if !errors.Is(err, engine.ErrShape) || !errors.Is(searchErr, engine.ErrShape) {
					t.Errorf("%d rows gave %v and %v", n, err, searchErr)
				}
			} else if err != nil || searchErr != nil || len(got.Changes) != 1 || !(math.Abs(got.Changes[0].Score) < 1e6) {
				t.Errorf("%d rows gave %v, %v, %v", n, got.Changes, err, searchErr)
			}
		})
	}
}

func TestHugeShift(t *testing.T) {
	for _, sparsity := range []int{1, 30} {
		got := detect(t, generate(t, sim.Spec{N: 300, P: 30, Changes: sim.Evenly(300, 2, sparsity, 1e6), Seed: 1}), Options{})
		if !slices.Equal(indices(got), []int{100, 200}) || !near(got.Changes[0].Score, 1e12/4, 0.5) || len(got.Changes[0].Series) < sparsity {
			t.Errorf("got %v", got.Changes)
		}
	}
}

func TestEmptyAndConstantSeriesAreSkipped(t *testing.T) {
	eachModel(t, 100, 8, []int{40}, func(t *testing.T, data sim.Data, opts Options) {
		for row := range slices.Chunk(data.Values, data.P) {
			row[6], row[7] = math.NaN(), 0
		}
		if got := detect(t, data, opts); !slices.Equal(indices(got), []int{40}) || !slices.Equal(got.Scaling.Skipped, []int{6, 7}) {
			t.Errorf("got %+v", got)
		}
		clear(data.Values)
		if got, err := Locate(t.Context(), data.Matrix(), opts); err != nil || len(got.Changes)+len(detect(t, data, opts).Changes) > 0 {
			t.Errorf("zeros gave %v, %v", got.Changes, err)
		}
	})
}

func TestGapsNeitherMakeNorHideChanges(t *testing.T) {
	eachModel(t, 400, 12, []int{100, 300}, func(t *testing.T, data sim.Data, opts Options) {
		punch(rand.New(rand.NewPCG(1, 1)), data, 0.1)
		for _, gap := range []engine.Interval{{Start: 0, End: 10}, {Start: 150, End: 220}, {Start: 280, End: 330}} {
			for i := gap.Start * data.P; i < gap.End*data.P; i++ {
				data.Values[i] = math.NaN()
			}
		}
		if got := indices(detect(t, data, opts)); len(got) != 2 || got[0] != 100 || got[1] < 280 || got[1] > 330 {
			t.Errorf("got %v, want 100 and one from 280 to 330", got)
		}
	})
}

func TestReuseAllocatesNothing(t *testing.T) {
	eachModel(t, 200, 20, []int{50, 120}, func(t *testing.T, data sim.Data, opts Options) {
		d, _ := NewDetector(data.N, data.P, opts)
		gapped := slices.Clone(data.Values)
		gapped[77] = math.NaN()
		use := func() {
			for _, m := range [...]engine.Matrix{engine.TimeInRows(gapped, data.N, data.P), data.Matrix()} {
				found, _ := d.Test(t.Context(), m)
				if got, err := d.Detect(t.Context(), m); err != nil || !found || len(got.Changes) != 2 {
					t.Fatalf("got %v, %v, %v", found, got.Changes, err)
				}
			}
		}
		use()
		if allocations := testing.AllocsPerRun(2, use); allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	})
}

func TestMemoryIsWithinThreeInputs(t *testing.T) {
	eachModel(t, 1000, 100, []int{500}, func(t *testing.T, data sim.Data, opts Options) {
		data.Values[5] = math.NaN() // gaps take the most
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		detect(t, data, opts)
		runtime.ReadMemStats(&after)
		if ratio := float64(after.TotalAlloc-before.TotalAlloc) / float64(8*len(data.Values)); ratio > 3 {
			t.Errorf("allocated %.2f times the input", ratio)
		}
	})
}

func TestProgressAndCancelling(t *testing.T) {
	eachModel(t, 300, 10, []int{70, 200}, func(t *testing.T, data sim.Data, opts Options) {
		var shares []float64
		opts.Progress = func(done float64) { shares = append(shares, done) }
		detect(t, data, opts)
		if !slices.IsSorted(shares) || shares[len(shares)-1] != 1 || shares[len(shares)-2] < 0.8 {
			t.Errorf("the progress was %v", shares)
		}
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		opts.Progress = func(done float64) {
			if done > 0.5 {
				cancel()
			}
		}
		if _, err := Detect(ctx, data.Matrix(), opts); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelling gave %v", err)
		}
	})
}

func TestCriticalValue(t *testing.T) {
	data := generate(t, sim.Spec{N: 50, P: 4})
	for want, opts := range map[float64]Options{5: {}, 7: {Threshold: 7}, 10: {ThresholdFactor: 2}, -1: {Threshold: -2, ThresholdFactor: 1.5}} {
		if got := detect(t, data, opts).Threshold; got != want {
			t.Errorf("%+v gave %v, want %v", opts, got, want)
		}
	}
	if got := detect(t, data, Options{Threshold: -100}); len(got.Changes) != 49 {
		t.Errorf("a threshold that everything passes gave %d changes, want every split", len(got.Changes))
	}
}

func TestBadOptions(t *testing.T) {
	for _, opts := range []Options{
		{Poisson: true, Scales: []float64{1}}, {Threshold: math.NaN()}, {ThresholdFactor: -1}, {ThresholdFactor: math.Inf(1)}, {Threads: -1},
		{Lambda1: -1}, {Lambda2: math.NaN()}, {Lambda2: 101}, {Threshold: 1, Calibration: &engine.Calibration{}},
	} {
		if _, err := NewDetector(10, 1, opts); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v gave %v", opts, err)
		}
	}
}
