package esac_test

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

func indices(r esac.Result) (at []int) {
	for _, c := range r.Changes {
		at = append(at, c.Index)
	}
	return at
}

func TestReusedDetectorMatchesAFreshOneAndDoesNotAllocate(t *testing.T) {
	const n, p = 1500, 40
	samples := []sample{gaussian(1, n, p).scatter(30, 10), gaussian(2, n, p), gaussian(3, n, p).scatter(3, 400), gaussian(4, n, p).scatter(3, 50)}
	for row := range n {
		samples[3].values[row*p+5] = 2 // a constant series changes the levels
	}
	samples[3].values[77] = math.NaN()
	if testing.Short() {
		samples = samples[:3]
	}
	for _, threads := range []int{1, 3} {
		d, err := esac.NewDetector(n, p, esac.Options{Threads: threads})
		if err != nil {
			t.Fatal(err)
		}
		for i, s := range append(samples, samples...) {
			got, err := d.Detect(t.Context(), s.matrix())
			want := detect(t, s.matrix(), esac.Options{})
			if err != nil || !slices.EqualFunc(got.Changes, want.Changes, func(a, b esac.Change) bool { return reflect.DeepEqual(a, b) }) {
				t.Fatalf("sample %d: %v and %v, want %v", i, indices(got), err, indices(want))
			}
		}
		if threads > 1 {
			continue // which thread's buffers grow, and when, is up to the scheduler
		}
		ctx := t.Context()
		allocations := kerneltest.Allocations(func() {
			for _, s := range samples {
				_, _ = d.Detect(ctx, s.matrix())
				_, _ = d.Locate(ctx, s.matrix())
				_, _ = d.Test(ctx, s.matrix())
			}
		})
		if allocations != 0 {
			t.Errorf("%v allocations", allocations)
		}
	}
}

func TestAffectedSeries(t *testing.T) {
	s := gaussian(1, 200, 60).shift(50, 7, 2, 9).shift(100, 0, 60, 1.6).shift(150, 0, 60, -1.6)
	got := detect(t, s.matrix(), esac.Options{})
	if !slices.Equal(indices(got), []int{50, 100, 150}) {
		t.Fatalf("changes at %v", indices(got))
	}
	if series := got.Changes[0].Series; !slices.Equal(series, []int{7, 8}) {
		t.Errorf("the sparse change names %v", series)
	}
	for _, dense := range got.Changes[1:] {
		if dense.Sparsity != 60 || len(dense.Series) != 60 {
			t.Errorf("the dense change at %d has level %d and names %d series", dense.Index, dense.Sparsity, len(dense.Series))
		}
	}
}

func TestSkippedSeriesChangeNothing(t *testing.T) {
	s := gaussian(5, 300, 14).scatter(4, 40)
	want := detect(t, s.matrix(), esac.Options{})
	var padded []float64
	for row := range s.n {
		padded = append(append(padded, s.values[row*s.p:][:s.p]...), 3.25, math.NaN(), 0)
	}
	got := detect(t, engine.TimeInRows(padded, s.n, s.p+3), esac.Options{})
	if !slices.Equal(got.Scaling.Skipped, []int{14, 15, 16}) || len(want.Changes) == 0 || len(got.Changes) != len(want.Changes) {
		t.Fatalf("skipped %v and found %v, want %v", got.Scaling.Skipped, indices(got), indices(want))
	}
	for i, c := range got.Changes {
		if w := want.Changes[i]; c.Index != w.Index || c.Sparsity != w.Sparsity || math.Abs(c.Score-w.Score) > 1e-9 {
			t.Errorf("%+v, want %+v", c, w)
		}
	}

	flat := engine.TimeInRows(make([]float64, 40), 20, 2)
	located, err := esac.Locate(t.Context(), flat, esac.Options{})
	if err != nil || len(located.Changes)+len(detect(t, flat, esac.Options{}).Changes) != 0 {
		t.Errorf("constant data gave %v, %v", located.Changes, err)
	}
}

func TestNoiselessStepsAreFoundExactly(t *testing.T) {
	for _, n := range []int{8, 100, 5000} {
		for _, size := range []float64{1e-12, 0.1, 1e9} {
			s := sample{n: n, p: 2, values: make([]float64, 2*n)}.shift(0, 0, 2, 0.3*size).shift(1, 0, 1, size).shift(n/2, 0, 1, 1000*size)
			got := detect(t, s.matrix(), esac.Options{})
			if !slices.Equal(indices(got), []int{1, n / 2}) || !slices.Equal(got.Scaling.Fallback, []int{0}) {
				t.Errorf("n = %d, size %v: changes at %v, fallback for %v", n, size, indices(got), got.Scaling.Fallback)
			}
		}
	}
}

func TestCoarseSensorShowsItsStepAndNotItsFlicker(t *testing.T) {
	for seed := range uint64(5) {
		s := gaussian(seed, 600, 3).shift(250, 1, 1, 12)
		for i, x := range s.values {
			s.values[i] = math.Round(x / 4) // a twentieth of the values flicker
		}
		got := detect(t, s.matrix(), esac.Options{})
		if !slices.Equal(indices(got), []int{250}) || len(got.Scaling.Fallback) != 3 {
			t.Errorf("seed %d: changes at %v, fallback for %v", seed, indices(got), got.Scaling.Fallback)
		}
	}
}

func TestRepeatedValuesMatchTheTranscription(t *testing.T) {
	for seed := range rounds(8) {
		s := gaussian(seed, 400, 10+20*int(seed)).scatter(40, 2)
		for range s.n * s.p / 5 {
			i := s.p + s.rng.IntN(len(s.values)-s.p)
			s.values[i] = s.values[i-s.p]
		}
		s.agree(t, esac.Options{}, 1e-9)
	}
}

func TestGapNeitherMakesNorHidesAChange(t *testing.T) {
	s := gaussian(2, 400, 6).shift(0, 0, 6, 50).shift(300, 2, 1, 5)
	for row := 100; row < 180; row++ {
		for j := range s.p {
			s.values[row*s.p+j] = math.NaN()
		}
		s.values[(row+170)*s.p] = math.NaN()
	}
	if got := indices(detect(t, s.matrix(), esac.Options{})); !slices.Equal(got, []int{300}) {
		t.Errorf("changes at %v", got)
	}
}

func TestRefusals(t *testing.T) {
	good := gaussian(1, 20, 3).matrix()
	for name, c := range map[string]struct {
		m    engine.Matrix
		opts esac.Options
		want error
	}{
		"zero matrix":  {engine.Matrix{}, esac.Options{}, engine.ErrShape},
		"two rows":     {gaussian(1, 2, 3).matrix(), esac.Options{}, engine.ErrShape},
		"wrong length": {engine.TimeInRows(make([]float64, 7), 4, 2), esac.Options{}, engine.ErrShape},
		"growth":       {good, esac.Options{Seeding: engine.Seeding{Growth: 1}}, engine.ErrOption},
		"density":      {good, esac.Options{Seeding: engine.Seeding{Density: -1}}, engine.ErrOption},
		"threads":      {good, esac.Options{Threads: -1}, engine.ErrOption},
		"factor":       {good, esac.Options{ThresholdFactor: math.NaN()}, engine.ErrOption},
		"few scales":   {good, esac.Options{Scales: []float64{1}}, engine.ErrOption},
		"bad scale":    {good, esac.Options{Scales: []float64{1, -1, 1}}, engine.ErrOption},
	} {
		if _, err := esac.Detect(t.Context(), c.m, c.opts); !errors.Is(err, c.want) {
			t.Errorf("%s: %v, want %v", name, err, c.want)
		}
	}
}

func TestProgressAndCancellation(t *testing.T) {
	s := gaussian(1, 4000, 30).scatter(3, 500)
	want := indices(detect(t, s.matrix(), esac.Options{}))
	for _, stopAt := range []float64{0, 0.12, 0.6} {
		ctx, cancel := context.WithCancel(t.Context())
		var shares []float64
		d, err := esac.NewDetector(s.n, s.p, esac.Options{Threads: 1, Progress: func(done float64) {
			shares = append(shares, done)
			if done >= stopAt {
				cancel()
			}
		}})
		if err != nil {
			t.Fatal(err)
		}
		if _, err := d.Detect(ctx, s.matrix()); !errors.Is(err, context.Canceled) || shares[len(shares)-1] > stopAt+0.3 {
			t.Errorf("cancelled at %v: %v after %v", stopAt, err, shares[len(shares)-1])
		}
		shares = nil
		got, err := d.Detect(t.Context(), s.matrix())
		if err != nil || !slices.Equal(indices(got), want) {
			t.Errorf("after cancelling: %v and %v, want %v", indices(got), err, want)
		}
		if !slices.IsSorted(shares) || shares[0] < 0 || shares[len(shares)-1] != 1 {
			t.Errorf("progress went %v", shares)
		}
		cancel()
	}
}
