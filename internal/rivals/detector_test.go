package rivals

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func detectorFor(m Method, x engine.Matrix, opts Options) *Detector {
	n, p := x.Dims()
	return must(NewDetector(m, n, p, opts))
}

func detect(t *testing.T, m Method, x engine.Matrix, opts Options) []Change {
	return must(detectorFor(m, x, opts).Detect(t.Context(), x)).Changes
}

func indices(changes []Change) []int {
	found := []int{}
	for _, c := range changes {
		found = append(found, c.Index)
	}
	return found
}

func eachMethod(t *testing.T, test func(t *testing.T, m Method)) {
	for _, m := range Methods() {
		t.Run(m.Name, func(t *testing.T) { test(t, m) })
	}
}

func punch(values []float64, share float64, seed uint64) {
	rng := rand.New(rand.NewPCG(seed, 1))
	for i := range values {
		if rng.Float64() < share {
			values[i] = math.NaN()
		}
	}
}

func TestEverySearchFindsClearChanges(t *testing.T) {
	eachMethod(t, func(t *testing.T, m Method) {
		for _, missing := range []float64{0, 0.1} {
			data := must(sim.Spec{N: 90, P: 12, Changes: sim.Evenly(90, 2, 6, 12), Seed: 1}.Generate())
			punch(data.Values, missing, 1)
			searches := m.Searches()
			if testing.Short() {
				searches = searches[:1]
			}
			for _, search := range searches {
				got := indices(detect(t, m, data.Matrix(), Options{Search: search, Runs: 30, ThresholdFactor: 1.5}))
				// A gap beside a change hides its exact row from one series, and the rest is found again.
				if sim.Hausdorff(data.Indices(), got, 90) > 2 || missing == 0 && len(got) != 2 {
					t.Errorf("%s with %v missing: changes at %v, want %v", search, missing, got, data.Indices())
				}
			}
		}
	})
}

func TestLocatePlacesAHugeChangeExactly(t *testing.T) {
	eachMethod(t, func(t *testing.T, m Method) {
		for _, p := range []int{1, 2, 40} {
			data := must(sim.Spec{N: 80, P: p, Changes: []sim.Change{{Index: 23, Sparsity: (p + 1) / 2, Size: 1e6}}}.Generate())
			got := must(detectorFor(m, data.Matrix(), Options{Runs: 10}).Locate(t.Context(), data.Matrix())).Changes
			if len(got) != 1 || got[0].Index != 23 || math.IsInf(got[0].Score, 0) {
				t.Errorf("p = %d: %v", p, got)
			}
		}
	})
}

func TestLocateAnswersOnNoise(t *testing.T) {
	eachMethod(t, func(t *testing.T, m Method) {
		for n := engine.MinRows; n < 12; n++ {
			x := must(sim.Spec{N: n, P: 9, Seed: uint64(n)}.Generate()).Matrix()
			got := must(detectorFor(m, x, Options{Runs: 20}).Locate(t.Context(), x)).Changes
			if len(got) != 1 || got[0].Index < 1 || got[0].Index >= n {
				t.Errorf("n = %d: %v", n, got)
			}
		}
	})
}

// With a third of the values missing, thresholds for complete data would be too low.
func TestFalseAlarmRate(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates")
	}
	const n, p, runs, rate = 24, 16, 400, 0.2
	eachMethod(t, func(t *testing.T, m Method) {
		for _, missing := range []float64{0, 0.33} {
			d, alarms := must(NewDetector(m, n, p, Options{FalseAlarmRate: rate, Runs: runs, Threads: 1})), 0.0
			for seed := range uint64(runs) {
				data := must(sim.Spec{N: n, P: p, Seed: seed}.Generate())
				punch(data.Values, missing, 7)
				alarms += float64(min(1, len(must(d.Detect(t.Context(), data.Matrix())).Changes)))
			}
			// Three standard errors of the two samples. Tests that share the rate overlap.
			slack := 3 * math.Sqrt(2*rate*(1-rate)/runs)
			if got := alarms / runs; got > rate+slack || got < (rate-slack)/float64(m.Thresholds()) {
				t.Errorf("with %v missing, the rate is %v, want %v", missing, got, rate)
			}
		}
	})
}

func TestSkippedSeriesChangeNothing(t *testing.T) {
	const n, p = 60, 10
	data := must(sim.Spec{N: n, P: p, Changes: sim.Evenly(n, 1, 3, 4)}.Generate())
	var padded []float64
	for row := range slices.Chunk(data.Values, p) {
		padded = append(append(padded, row...), 7, math.NaN(), 0)
	}
	eachMethod(t, func(t *testing.T, m Method) {
		want, got := detect(t, m, data.Matrix(), Options{Runs: 20}), detect(t, m, engine.TimeInRows(padded, n, p+3), Options{Runs: 20})
		if len(want) == 0 || !slices.Equal(indices(got), indices(want)) || math.Abs(got[0].Score-want[0].Score) > 1e-9 {
			t.Errorf("%v, want %v", got, want)
		}
		if got := detect(t, m, engine.TimeInRows(make([]float64, n*p), n, p), Options{}); len(got) != 0 {
			t.Errorf("constant data has changes %v", got)
		}
	})
}

func TestThreadsAndProgress(t *testing.T) {
	if testing.Short() {
		t.Skip("needs data that repays threads")
	}
	x := must(sim.Spec{N: 300, P: 120, Changes: sim.Evenly(300, 3, 10, 4)}.Generate()).Matrix()
	eachMethod(t, func(t *testing.T, m Method) {
		last := 0.0
		progress := func(done float64) {
			if done < last || done > 1 {
				t.Errorf("progress went from %v to %v", last, done)
			}
			last = done
		}
		want, got := detect(t, m, x, Options{Runs: 3, Threads: 1}), detect(t, m, x, Options{Runs: 3, Threads: 3, Progress: progress})
		if len(want) == 0 || !reflect.DeepEqual(got, want) || last != 1 {
			t.Errorf("%v at progress %v, want %v", got, last, want)
		}
	})
}

func TestCalibrationIsUsedAndChecked(t *testing.T) {
	x := must(sim.Spec{N: 50, P: 8, Changes: sim.Evenly(50, 1, 4, 6)}.Generate()).Matrix()
	eachMethod(t, func(t *testing.T, m Method) {
		c := must(Calibrate(t.Context(), m, 50, 8, Options{}, sim.MonteCarlo{Runs: 20}))
		if got, want := detect(t, m, x, Options{Calibration: c}), detect(t, m, x, Options{Runs: 20}); len(want) == 0 || !reflect.DeepEqual(got, want) {
			t.Errorf("%v, want %v", got, want)
		}
		if got := detect(t, m, x, Options{Calibration: c, ThresholdFactor: 1000}); len(got) != 0 {
			t.Errorf("a huge margin leaves %v", got)
		}
		if _, err := NewDetector(m, 50, 8, Options{Calibration: c, Search: engine.Wild}); !errors.Is(err, engine.ErrCalibration) {
			t.Errorf("for another search: %v", err)
		}
	})
}

func TestRoughScalesRaiseTheThreshold(t *testing.T) {
	x := must(sim.Spec{N: 10, P: 50}.Generate()).Matrix()
	simulated := func(rough bool) float64 {
		d := detectorFor(LInf, x, Options{Scales: slices.Repeat([]float64{1}, 50), RoughScales: rough, Runs: 99})
		must(d.Detect(t.Context(), x))
		return d.simulated[0]
	}
	if known, rough := simulated(false), simulated(true); rough < 1.2*known {
		t.Errorf("the threshold is %v for known scales, and %v for rough ones", known, rough)
	}
}

func TestRefusals(t *testing.T) {
	for _, opts := range []Options{{Search: "best"}, {ThresholdFactor: -1}, {Thresholds: []float64{-1}}, {Thresholds: []float64{1, 2}}} {
		if _, err := NewDetector(L2, 10, 2, opts); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v: %v", opts, err)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	x := must(sim.Spec{N: 10, P: 2}.Generate()).Matrix()
	if _, err := detectorFor(Scan, x, Options{}).Detect(ctx, x); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
	if _, err := Refit(t.Context(), x, []int{5, 5}, 1); !errors.Is(err, engine.ErrOption) {
		t.Errorf("repeated first estimates: %v", err)
	}
}

func TestQuickRuns(t *testing.T) {
	for _, c := range []struct {
		n, p int
		rate float64
		want int
	}{{10, 10, 0.01, 999}, {100, 100, 0.01, 199}, {1e4, 1e4, 0.01, 99}, {1e4, 1e4, 0.01 / 3, 299}, {1e4, 1e4, 0.9, 1}} {
		if got := quickRuns(null{n: c.n, p: c.p}, c.rate); got != c.want {
			t.Errorf("%+v: %d runs", c, got)
		}
	}
}
