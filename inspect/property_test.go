package inspect

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/plain"
)

func fromPlain(changes ...plain.Change) (list []Change) {
	for _, c := range changes {
		list = append(list, Change{Index: c.Index, Score: c.Score, Interval: engine.Interval{Start: c.Start, End: c.End}})
	}
	return list
}

// The thresholds lie near the scores of noise, where the bounds have the most to decide.
func TestSearchesEqualTheTranscription(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for seed := range uint64(cases(60)) {
		n, p := 20+rng.IntN(70), []int{1, 2, 7, 8, 19, 70}[seed%6]
		data := planted(t, seed, n, p, rng.IntN(4), 1+rng.IntN(p), []float64{1, 3, 30, 1e6}[rng.IntN(4)])
		if rng.IntN(3) == 0 {
			punch(data, 0.15, rng)
		}
		threshold := 2.5 + 0.45*math.Sqrt(float64(p)) + 2*rng.Float64()
		wild := Options{Search: engine.Wild, Draws: 15, Seed: seed, Threshold: threshold}
		drawn := drawnBy(t, data, wild)
		slow := plain.NewInspect(data.Values, n, p, nil)
		for _, c := range []struct {
			opts Options
			want []plain.Change
		}{
			{Options{Threshold: threshold}, slow.Binary(0, n, nil, threshold)},
			{wild, slow.Binary(0, n, drawn, threshold)},
			{Options{Search: engine.Narrowest, Threshold: threshold}, slow.Narrowest(threshold)},
		} {
			t.Run(fmt.Sprintf("seed-%d-search-%s", seed, c.opts.Search), func(t *testing.T) {
				kerneltest.EachSet(t, func(t *testing.T) {
					got, want := must(t)(Detect(t.Context(), data.Matrix(), c.opts)).Changes, fromPlain(c.want...)
					for i := 0; i < len(want) && slices.ContainsFunc(data.Values, math.IsNaN); i++ {
						want[i].Interval = engine.Interval{} // those that differ only by a gap tie
					}
					compare(t, got, want, 1e-6)
				})
			})
		}
	}
}

func TestDirectionsEqualAFullSVD(t *testing.T) {
	for seed, shape := range [][2]int{{3, 1}, {4, 30}, {9, 9}, {10, 600}, {130, 70}, {600, 3}}[:cases(6)] {
		for _, size := range []float64{0, 2, 1e6} { // the last fills the matrix, and so outgrows the pages
			n, p := shape[0], shape[1]
			data := planted(t, uint64(seed), n, p, 1, p, size)
			best, direction := plain.NewInspect(data.Values, n, p, ones(p)).Best(0, n, true)
			d, want := newDetector(t, n, p, Options{Scales: ones(p)}), fromPlain(best)
			d.clearChanges(1)
			d.addChange(engine.Change{}, direction) // for its sign
			want[0].Direction = slices.Clone(d.changes[0].Direction)
			kerneltest.EachSet(t, func(t *testing.T) { compare(t, must(t)(d.Locate(t.Context(), data.Matrix())).Changes, want, 1e-7) })
		}
	}
}

func TestThreadsAndKernelsChangeNoBit(t *testing.T) {
	data := planted(t, 3, 600, 120, 4, 100, 4)
	for _, opts := range []Options{{}, {Search: engine.Wild, Draws: 20, Threshold: 11}, {Search: engine.Narrowest, Threshold: 11}}[:cases(3)] {
		opts.Threads = 1
		want := must(t)(Detect(t.Context(), data.Matrix(), opts))
		if len(want.Changes) < 4 {
			t.Fatalf("only %v were found", indices(want))
		}
		opts.Threads = 4
		kerneltest.EachSet(t, func(t *testing.T) {
			if got := must(t)(Detect(t.Context(), data.Matrix(), opts)); !reflect.DeepEqual(got, want) {
				t.Errorf("search %q: %v above %v, want %v above %v", opts.Search, indices(got), got.Threshold, indices(want), want.Threshold)
			}
		})
	}
}

// opaque hides a gonum matrix's array.
type opaque struct{ mat.Matrix }

func TestSampleSplittingReadsEveryLayout(t *testing.T) {
	for _, n := range []int{6, 41} {
		const p = 5
		data := planted(t, 1, n, p, 1, 2, 6)
		narrow := make([]float32, n*p)
		for i, x := range data.Values {
			narrow[i] = float32(x)
			data.Values[i] = float64(narrow[i])
		}
		dense, opts := mat.NewDense(n, p, data.Values), Options{SampleSplit: true}
		want := must(t)(Locate(t.Context(), data.Matrix(), opts))
		for _, m := range []engine.Matrix{
			engine.TimeInRows(narrow, n, p),
			engine.GonumTimeInColumns(mat.DenseCopyOf(dense.T())),
			engine.GonumTimeInRows(opaque{dense}),
		} {
			compare(t, must(t)(Locate(t.Context(), m, opts)).Changes, want.Changes, 0)
		}
	}
}

func TestAReusedDetectorDoesNotAllocate(t *testing.T) {
	whole := planted(t, 1, 150, 20, 2, 5, 4).Matrix()
	gapped := punch(planted(t, 1, 150, 20, 2, 5, 4), 0.1, rand.New(rand.NewPCG(1, 1))).Matrix()
	for _, opts := range []Options{{Threshold: 7}, {Search: engine.Wild, Draws: 10, Threshold: 7}, {Search: engine.Narrowest}, {Dependence: Local}} {
		opts.Threads = 1
		d := newDetector(t, 150, 20, opts)
		for _, m := range []engine.Matrix{whole, gapped} {
			use := func() {
				must(t)(d.Locate(t.Context(), m))
				if !opts.splits() {
					must(t)(d.Detect(t.Context(), m))
				}
			}
			use()
			if allocations := testing.AllocsPerRun(2, use); allocations != 0 {
				t.Errorf("%+v: %v allocations", opts, allocations)
			}
		}
	}
}

func TestHugeShiftsInEverySeriesStayWithinTheMemory(t *testing.T) {
	const n, p = 1024, 256
	m := planted(t, 1, n, p, 1, p, 1e6).Matrix()
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	result := must(t)(Detect(t.Context(), m, Options{Search: engine.Wild, Draws: cases(24), Threshold: 20, Threads: 8}))
	runtime.ReadMemStats(&after)
	if ratio := float64(after.TotalAlloc-before.TotalAlloc) / (8 * n * p); ratio > 3 || !slices.Equal(indices(result), []int{n / 2}) {
		t.Errorf("found %v in %.2f times the input", indices(result), ratio)
	}
}

// The short simulation is as large as a matrix with few rows, and borrows its sums.
func TestBorrowingTheSumsChangesNoBit(t *testing.T) {
	const n, p = 16, quickHeldValues / 16
	m := planted(t, 1, n, p, 1, 40, 60).Matrix()
	got := must(t)(Detect(t.Context(), m, Options{}))
	if want := must(t)(Detect(t.Context(), m, Options{Threshold: got.Threshold})); !reflect.DeepEqual(got, want) || len(got.Changes) == 0 {
		t.Errorf("found %v, want %v", indices(got), indices(want))
	}
}

func TestProgressRisesToOneAndCancellingStops(t *testing.T) {
	m := planted(t, 1, 40, 6, 1, 3, 5).Matrix()
	wild := func(ctx context.Context, m engine.Matrix, opts Options) (Result, error) {
		opts.Search, opts.Draws, opts.Threshold = engine.Wild, 30, 6
		return Detect(ctx, m, opts)
	}
	for _, call := range []func(context.Context, engine.Matrix, Options) (Result, error){Detect, Locate, wild} {
		var seen []float64
		must(t)(call(t.Context(), m, Options{Progress: func(done float64) { seen = append(seen, done) }}))
		if !slices.IsSorted(seen) || seen[len(seen)-1] != 1 {
			t.Errorf("the progress was %v", seen)
		}
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := call(ctx, m, Options{Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
			t.Errorf("cancelling gave %v", err)
		}
	}
}
