package hdcd_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/ratetest"
	"github.com/hdcd-go/hdcd/sim"
)

var findAll = hdcd.Options{Find: hdcd.Kinds(), Threads: 1}

func planted(kind sim.ChangeKind, index, duration int, shifts ...float64) []sim.Change {
	changes := shift(index, shifts...)
	changes[0].Kind, changes[0].Duration = kind, duration
	return changes
}

// ofTheirKinds checks the kind of each change, and that it lies in its own intervals.
func ofTheirKinds(data sim.Data, result hdcd.Result) error {
	for k, c := range result.Changes {
		if want := hdcd.Kind(data.Changes[k].Kind); c.Kind != want && (want != "" || c.Kind != hdcd.KindMean) {
			return fmt.Errorf("the change at %d is in the %s", c.Index, c.Kind)
		}
		if c.Index <= c.Interval[0] || c.Index >= c.Interval[1] || c.Index < c.Confidence[0] || c.Index > c.Confidence[1] {
			return fmt.Errorf("unsound change %+v", c)
		}
	}
	_, err := json.Marshal(result)
	return err
}

// oneOfEachKind has a step, a rise in spread and a bend, each in two series of its own.
var oneOfEachKind = scenario{n: 600, p: 8, opts: findAll, tolerance: 15, check: ofTheirKinds, missRate: 0.1, runs: 10, changes: []sim.Change{
	{Index: 150, Series: []int{0, 1}, Shifts: []float64{3, -3}},
	{Index: 300, Kind: sim.Variance, Series: []int{2, 3}, Shifts: []float64{4, 4}},
	{Index: 450, Kind: sim.Slope, Series: []int{4, 5}, Shifts: []float64{0.3, -0.3}},
}}

func TestSteadyNoiseChangesNeitherItsVarianceNorItsSlope(t *testing.T) {
	opts := findAll
	opts.Find = []hdcd.Kind{hdcd.KindVariance, hdcd.KindSlope}
	for _, noise := range []string{
		"gaussian", "t:3", "spikes:0.01", "ar:0.8", "factor:0.6", "t:3+factor:0.3+ar:0.5+units", "trend:0.02", "trend:3", "walk", "factor:0.6+walk",
		"wander:0.1", "cycle:24:4", "skew:1", "modes:0.1:8", "zeros:0.8", "round:3", "counts:2000+counter:0.001", "held:5", "gaps:0.3", "trend:0.05+late",
	} {
		scenario{n: 300, p: 6, noise: noise, opts: opts}.run(t, noise)
	}
	if testing.Short() {
		return
	}
	scenario{n: 400, p: 20, noise: "volatility:0.5:30", opts: opts, runs: 20, missRate: 0.05}.run(t, "spreads that keep moving")
	scenario{n: 150, p: 150, noise: "cycle:50:4+counts:20", opts: opts, runs: 10, missRate: 0.1}.run(t, "spreads that follow a cycle")
	// Each series' little evidence for a bend adds up, unless its mean is allowed for.
	scenario{n: 150, p: 300, noise: "wander:0.3", opts: opts, runs: 10, missRate: 0.05}.run(t, "many that wander")
}

func TestAClearEventIsReportedOnceAsItsKind(t *testing.T) {
	for name, s := range map[string]scenario{
		"a step":             {changes: shift(200, 3), tolerance: 3},
		"a huge step in all": {changes: shift(130, times(10, 1e4)...)},
		"a louder series":    {changes: planted(sim.Variance, 200, 0, 5), tolerance: 12},
		"a calmer series":    {changes: planted(sim.Variance, 250, 0, 0.1), tolerance: 12},
		"all a bit louder":   {changes: planted(sim.Variance, 280, 0, times(10, 2)...), tolerance: 12},
		"a bend":             {changes: planted(sim.Slope, 200, 0, 0.2), tolerance: 12},
		"a steep bend":       {changes: planted(sim.Slope, 100, 0, 3, -3), tolerance: 3},
		"a bend in all":      {changes: planted(sim.Slope, 200, 0, times(10, 0.05)...), tolerance: 20},
		"a short ramp":       {changes: planted(sim.Slope, 200, 25, 1), tolerance: 6},
		"a long ramp":        {changes: planted(sim.Slope, 130, 140, 0.2, 0.2), tolerance: 15},
	} {
		for _, noise := range []string{"gaussian", "t:5+gaps:0.1", "ar:0.3+units"} {
			s.n, s.p, s.noise, s.opts, s.check, s.missRate, s.runs = 400, 10, noise, findAll, ofTheirKinds, 0.05, 20
			s.run(t, name, " in ", noise)
		}
	}
	// The variance of counts follows their level.
	scenario{n: 400, p: 4, noise: "counts:4", changes: shift(200, 12), tolerance: 2, opts: findAll, check: ofTheirKinds, missRate: 0.05, runs: 20}.run(t, "counts")
	scenario{n: 600, p: 3, noise: "walk", changes: planted(sim.Slope, 300, 0, 1.5), tolerance: 12, opts: findAll, check: ofTheirKinds, missRate: 0.1, runs: 20}.run(t, "a walk's drift")
}

func TestFaintRisesOfEverySpreadAreNotTakenForDrift(t *testing.T) {
	changes := append(planted(sim.Variance, 600, 0, times(30, 1.3)...), planted(sim.Variance, 1300, 0, times(30, 1.3)...)...)
	s := scenario{n: 2000, p: 30, changes: changes, opts: findAll, tolerance: 20, missRate: 0.1, runs: 10}
	s.check = func(data sim.Data, result hdcd.Result) error {
		return errors.Join(ofTheirKinds(data, result), naming(5, 0)(data, result))
	}
	s.run(t)
}

func TestACycleSeenThriceHidesNoChangeInVariance(t *testing.T) {
	cycling := func(row int, v float64) float64 { return v + 4*math.Sin(2*math.Pi*float64(row)/288) }
	scenario{n: 864, p: 10, changes: planted(sim.Variance, 480, 0, 4, 4), edit: inLast(10, cycling), opts: findAll, tolerance: 15, check: ofTheirKinds, missRate: 0.1, runs: 10}.run(t)
}

func TestAnOscillationThatStartsIsAChangeInVariance(t *testing.T) {
	oscillating := func(row int, v float64) float64 {
		return v + 20*between(row, 160, 900)*math.Sin(2*math.Pi*float64(row)/7)
	}
	s := scenario{n: 900, p: 4, changes: planted(sim.Variance, 160, 0, 1), edit: inLast(2, oscillating), tolerance: 5, missRate: 0.1, runs: 10}
	s.opts.Find = []hdcd.Kind{hdcd.KindVariance}
	s.run(t)
}

func TestEachKindIsDescribedInTheDatasUnits(t *testing.T) {
	const unit = 1e3
	s := oneOfEachKind
	s.edit = func(data *sim.Data, _ *rand.Rand) {
		for i := range data.Values {
			data.Values[i] *= unit
		}
	}
	s.check = func(data sim.Data, result hdcd.Result) error {
		for k, want := range map[int]struct{ before, after, within float64 }{1: {1, 4, 0.6}, 2: {0, 0.3, 0.03}} {
			named := result.Changes[k].Series
			if len(named) < 2 {
				return fmt.Errorf("change %d names %+v", k, named)
			}
			for _, got := range named[:2] {
				if !slices.Contains(data.Changes[k].Series, got.Column) || math.Abs(got.Shift-(got.After-got.Before)) > 1e-6 ||
					math.Abs(got.Before/unit-want.before) > want.within/2 || math.Abs(math.Abs(got.After/unit)-want.after) > want.within {
					return fmt.Errorf("change %d has %+v", k, got)
				}
			}
		}
		return ofTheirKinds(data, result)
	}
	s.run(t)
}

func TestIntervalsOfEachKindCoverTheTruth(t *testing.T) {
	for _, changes := range [][]sim.Change{planted(sim.Variance, 200, 0, 4), planted(sim.Slope, 200, 0, 0.1)} {
		ratetest.AtMost(t, 0.07, 60, func(seed uint64) error {
			for _, c := range detect(t, scenario{n: 400, p: 2, changes: changes}.data(t, seed), findAll).Changes {
				if c.Kind != hdcd.KindMean && c.Confidence[0] <= 200 && 200 <= c.Confidence[1] {
					return nil
				}
			}
			return fmt.Errorf("no interval of a change in %s holds it", changes[0].Kind)
		})
	}
}

func TestOnlyTheKindsAskedForAreReportedWithinTheLimits(t *testing.T) {
	for k, kind := range hdcd.Kinds()[1:] {
		ratetest.AtMost(t, 0.1, 10, func(seed uint64) error {
			result := detect(t, oneOfEachKind.data(t, seed), hdcd.Options{Find: []hdcd.Kind{kind}})
			if want := oneOfEachKind.changes[k+1].Index; len(result.Changes) != 1 || result.Changes[0].Kind != kind || math.Abs(float64(result.Changes[0].Index-want)) > 15 {
				return fmt.Errorf("asked for %s, and got %+v", kind, result.Changes)
			}
			return nil
		})
	}
	data, opts := oneOfEachKind.data(t, ratetest.FirstSeed(t)), findAll
	strongest := slices.MinFunc(detect(t, data, opts).Changes, func(a, b hdcd.Change) int { return int(math.Log(a.PValue / b.PValue)) })
	opts.MaxChanges = 1
	if got := detect(t, data, opts).Indices(); !slices.Equal(got, []int{strongest.Index}) {
		t.Errorf("the strongest is %v, not %d", got, strongest.Index)
	}
	opts.MaxChanges, opts.MinSegment = 0, 200
	if got := detect(t, data, opts).Changes; len(got) != 1 || got[0].Kind != hdcd.KindVariance {
		t.Errorf("with long segments: %+v", got)
	}
}

func TestKindsRefuseWhatTheyCannotDo(t *testing.T) {
	for _, opts := range []hdcd.Options{
		{Find: []hdcd.Kind{"level"}}, {Find: hdcd.Kinds(), Noise: hdcd.NoiseGaussian}, {Find: hdcd.Kinds(), Single: true},
	} {
		if err := opts.Check(); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v: %v", opts, err)
		}
	}
}

func TestEveryMethodFindsEveryKind(t *testing.T) {
	if testing.Short() {
		t.Skip("simulates thresholds")
	}
	for _, method := range conforming() {
		s := oneOfEachKind
		s.opts.Method, s.opts.Runs, s.runs, s.missRate = method, 20, 1, 0.3
		s.run(t, method)
	}
}

func TestThreadsBlocksAndKernelsChangeNoKind(t *testing.T) {
	for _, noise := range []string{"gaussian", "cycle:24:2@0.1+gaps:0.1"} {
		s := oneOfEachKind
		s.p, s.noise = 48, noise
		data, threaded := s.data(t, ratetest.FirstSeed(t)), findAll
		threaded.Threads = 3
		want := detect(t, data, findAll)
		if len(want.Changes) < 3 {
			t.Fatalf("only %v to compare", want.Indices())
		}
		for name, got := range map[string]hdcd.Result{"on three threads": detect(t, data, threaded), "in blocks": detectInLeastMemory(t, data, findAll)} {
			if !reflect.DeepEqual(got, want) {
				t.Errorf("%s %s: got %+v, want %+v", noise, name, got.Changes, want.Changes)
			}
		}
		kerneltest.EachSet(t, func(t *testing.T) {
			if got := detect(t, data, findAll).Indices(); !slices.Equal(got, want.Indices()) {
				t.Errorf("got %v, want %v", got, want.Indices())
			}
		})
	}
}

func TestKindsReportProgressAndStopWhenCancelled(t *testing.T) {
	data, opts := oneOfEachKind.data(t, 0), findAll
	var progress []float64
	opts.Progress = func(done float64) { progress = append(progress, done) }
	detect(t, data, opts)
	if !slices.IsSorted(progress) || slices.Max(progress) != 1 {
		t.Errorf("progress = %v", progress)
	}
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	opts.Progress = func(done float64) {
		if done >= 0.5 {
			cancel()
		}
	}
	if _, err := hdcd.Detect(ctx, data.Matrix(), opts); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled after the means: %v", err)
	}
}

func TestOddDataGivesSoundChangesOfEveryKind(t *testing.T) {
	values := []float64{0, 1, -1, 1e-300, 1e300, -1.7e308, math.NaN()}
	ratetest.AtMost(t, 0, 400, func(seed uint64) error {
		rng := rand.New(rand.NewPCG(seed, 3))
		data := scenario{n: 5 + rng.IntN(150), p: 1 + rng.IntN(4), noise: []string{"gaussian", "walk", "gaps:0.6", "round:2", "trend:1+late"}[rng.IntN(5)]}.data(t, seed)
		for range rng.IntN(6) {
			start, value, how := rng.IntN(data.N), values[rng.IntN(len(values))], rng.IntN(4)
			end := start + rng.IntN(data.N)
			rework(&data, rng.IntN(data.P), func(row int, v float64) float64 {
				if between(row, start, end) == 1 {
					v = []float64{value, v * value, v + value*float64(row-start), value * float64(row)}[how]
				}
				return max(-math.MaxFloat64, min(v, math.MaxFloat64))
			})
		}
		opts := findAll
		opts.Difference = rng.IntN(5) == 0 && !slices.ContainsFunc(data.Values, func(v float64) bool { return math.Abs(v) > 1e305 })
		result := detect(t, data, opts)
		for _, c := range result.Changes {
			if c.Kind != hdcd.KindMean && (len(c.Series) == 0 || c.Confidence[0] < 1 || c.Confidence[0] > c.Index || c.Index > c.Confidence[1] || c.Confidence[1] >= data.N) {
				return fmt.Errorf("unsound change %+v", c)
			}
		}
		_, err := json.Marshal(result)
		return err
	})
}

func TestTheDefaultPointsToAPlainChangeOfAnotherKind(t *testing.T) {
	pointers := func(data sim.Data) (found []string) {
		for _, d := range detect(t, data, hdcd.Options{}).Diagnostics {
			if d.Code == "slope-change" || d.Code == "variance-change" {
				found = append(found, fmt.Sprint(d.Code, d.Columns))
			}
		}
		return found
	}
	for _, c := range []struct {
		scenario
		want []string
	}{
		{scenario{changes: planted(sim.Slope, 300, 0, 0.1), missRate: 0.1}, []string{"slope-change[0]"}},
		{scenario{changes: planted(sim.Variance, 300, 0, 5), missRate: 0.1}, []string{"variance-change[0]"}},
		{scenario{noise: "t:3", changes: sim.Evenly(600, 3, 2, 5), missRate: 0.01}, nil},
		{scenario{noise: "walk", missRate: 0.01}, nil},
		{scenario{noise: "counts:4", changes: shift(300, 20), missRate: 0.03}, nil},
	} {
		c.n, c.p = 600, 5
		ratetest.AtMost(t, c.missRate, 30, func(seed uint64) error {
			if got := pointers(c.data(t, seed)); !slices.Equal(got, c.want) {
				return fmt.Errorf("%q: got %v, want %v", c.noise, got, c.want)
			}
			return nil
		})
	}
}

func BenchmarkKinds(b *testing.B) {
	const n, p = 2000, 50
	changes := sim.Evenly(n, 3, 5, 4)
	changes[1].Kind, changes[2].Kind, changes[2].Size = sim.Variance, sim.Slope, 0.1
	for name, changes := range map[string][]sim.Change{"quiet": nil, "one of each": changes} {
		data, err := sim.Spec{N: n, P: p, Changes: changes}.Generate()
		if err != nil {
			b.Fatal(err)
		}
		for _, find := range [][]hdcd.Kind{{hdcd.KindMean}, hdcd.Kinds()} {
			b.Run(fmt.Sprint(name, "/", find), func(b *testing.B) {
				for b.Loop() {
					if _, err := hdcd.Detect(b.Context(), data.Matrix(), hdcd.Options{Find: find, Threads: 1}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
