package sparselik

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

// randomCase has changes near the limit of detection, and often a low critical
// value, so that many windows compete.
func randomCase(t *testing.T, number int) (sim.Data, Options) {
	rng := rand.New(rand.NewPCG(7, uint64(number)))
	n, p := 12+rng.IntN(170), 1+rng.IntN(1+rng.IntN(40))
	opts := Options{Poisson: number%3 == 0, Seed: rng.Uint64(), Threshold: []float64{5, 2, 0.1}[rng.IntN(3)]}
	var data sim.Data
	if opts.Poisson {
		n, p = min(n, 70), min(p, 18)
		base := math.Exp(5.5*rng.Float64() - 3.5)
		data = drawCounts(rng, n, p, func(t, j int) float64 { return base + float64(3*t/n%2*(j%3))*math.Sqrt(base)*0.7 })
	} else {
		changes := sim.Evenly(n, rng.IntN(5), 1+rng.IntN(p), 0.5+2.5*rng.Float64())
		data = generate(t, sim.Spec{N: n, P: p, Changes: changes, Seed: rng.Uint64()})
		if n < 60 || number%2 == 0 {
			opts.Scales = slices.Repeat([]float64{1}, p)
			opts.Scales[p/2] = float64(min(1, 3/p)) // skips one of four or more
		}
	}
	if number%4 == 1 {
		punch(rng, data, 0.15)
	}
	return data, opts
}

func sameChanges(got []Change, want []plain.Change) bool {
	return slices.EqualFunc(got, want, func(a Change, b plain.Change) bool {
		return a.Index == b.Index && a.Interval == engine.Interval{Start: b.Start, End: b.End} && near(a.Score, b.Score, 1e-9)
	})
}

func TestAgreesWithTheTranscription(t *testing.T) {
	type answer struct {
		data        sim.Data
		opts        Options
		all, single []plain.Change
	}
	var answers []answer
	changes := 0
	for number := range scaled(120) {
		data, opts := randomCase(t, number)
		l := transcribe(data, opts, detect(t, data, opts).Scaling)
		l.C = opts.Threshold
		if l.N > 0 {
			answers = append(answers, answer{data, opts, l.Detect(), []plain.Change{l.Locate(0, data.N)}})
			changes += len(answers[len(answers)-1].all)
		}
	}
	if changes < len(answers) {
		t.Fatalf("only %d changes in %d cases", changes, len(answers))
	}
	kerneltest.EachSet(t, func(t *testing.T) {
		for i, a := range answers {
			if got := detect(t, a.data, a.opts); !sameChanges(got.Changes, a.all) {
				t.Errorf("case %d: Detect gave %v, want %v", i, got.Changes, a.all)
			}
			if got := detectSurveyed(t, a.data, a.opts); !sameChanges(got.Changes, a.all) {
				t.Errorf("case %d: after a survey, Detect gave %v, want %v", i, got.Changes, a.all)
			}
			if got, err := Locate(t.Context(), a.data.Matrix(), a.opts); err != nil || !sameChanges(got.Changes, a.single) {
				t.Errorf("case %d: Locate gave %v, %v, want %v", i, got.Changes, err, a.single)
			}
		}
	})
}

// detectSurveyed takes the way of large matrices.
func detectSurveyed(t *testing.T, data sim.Data, opts Options) Result {
	d, _ := NewDetector(data.N, data.P, opts)
	d.surveys = true
	result, err := d.Detect(t.Context(), data.Matrix())
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// The best window of a length detects with c just under its score, and not just over.
func TestBoundsLoseNothingAtTheCriticalValue(t *testing.T) {
	for number := range scaled(90) {
		data, opts := randomCase(t, number)
		if size := data.N * data.P; size > 800 || opts.Poisson && size > 150 { // the transcription is slow
			continue
		}
		l := transcribe(data, opts, detect(t, data, opts).Scaling)
		for i := 1 + number%3; l.N > 0 && i < 30; i += 7 {
			best, fits := l.BestWindow(i, 0, data.N)
			if !fits || best.Score <= 0.1 {
				continue
			}
			for _, factor := range []float64{1 - 1e-7, 1 + 1e-7} {
				opts.Threshold, l.C = best.Score*factor, best.Score*factor
				want := l.Detect()
				if got, surveyed := detect(t, data, opts), detectSurveyed(t, data, opts); !sameChanges(got.Changes, want) || !sameChanges(surveyed.Changes, want) {
					t.Errorf("case %d, c = %v: got %v, and %v after a survey, want %v", number, l.C, got.Changes, surveyed.Changes, want)
				}
			}
		}
	}
}

// A survey takes window k to split k rows on.
func TestShortWindowsSplitAtEveryRow(t *testing.T) {
	for _, l := range windowLengths(1000) {
		if (l.step == 1) != (l.reach <= shortReach) {
			t.Errorf("a reach of %d has a step of %d", l.reach, l.step)
		}
	}
}

// The screen is sound if no window's bound is below its score.
func TestBoundsCoverEveryWindow(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		for number := range scaled(24) {
			data, opts := randomCase(t, number)
			for i := range data.Values[:data.N*data.P/2] {
				data.Values[i] += []float64{0, 3, 40, 1e6}[number/3%4]
			}
			d, _ := NewDetector(data.N, data.P, opts)
			if _, err := d.load(t.Context(), data.Matrix()); err != nil {
				t.Fatal(err)
			}
			for _, l := range d.lengths {
				d.grid = grid{engine.Interval{End: data.N}, l}
				bounding{d.scanner}.Best(0, d.grid.segment, 1, d.grid.count())
				for k := 1; k <= d.grid.count(); k++ {
					w := d.grid.window(k)
					if bound, score := d.bounds[w.split], d.exact(0, w); !(bound >= score) {
						t.Fatalf("case %d, window %v: the bound %v is below the score %v", number, w, bound, score)
					}
				}
			}
		}
	})
}

func TestResultsDependOnNeitherThreadsNorKernels(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	n, p := 300+scaled(500), 120+scaled(300)
	for _, poisson := range []bool{false, true} {
		data := generate(t, sim.Spec{N: n, P: p, Changes: sim.Evenly(n, 3, 9, 4), Seed: 2})
		if poisson {
			data = drawCounts(rng, n, p, func(t, j int) float64 { return 0.2 + float64(j%7) + float64(4*t/n%2*max(0, 9-j)) })
		}
		opts := Options{Poisson: poisson, Seed: 9, Threads: 1}
		want := detect(t, data, opts)
		if len(want.Changes) < 3 {
			t.Fatalf("found only %v", indices(want))
		}
		kerneltest.EachSet(t, func(t *testing.T) {
			opts.Threads++
			if got := detect(t, data, opts); !reflect.DeepEqual(got.Changes, want.Changes) {
				t.Errorf("%+v gave %v, and one thread %v", opts, got.Changes, want.Changes)
			}
		})
	}
}
