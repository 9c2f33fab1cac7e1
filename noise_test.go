package hdcd

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

var roughNoises = []sim.Noise{
	sim.Gaussian{}, sim.StudentT{DF: 3}, sim.Spikes{Rate: 0.01}, sim.AR{Coefficient: 0.8}, sim.CommonFactor{Correlation: 0.6},
	sim.CommonFactor{Correlation: 0.5, Noise: sim.AR{Coefficient: 0.8}},
	sim.MixedUnits{Noise: sim.AR{Coefficient: 0.5, Noise: sim.CommonFactor{Correlation: 0.3, Noise: sim.StudentT{DF: 3}}}},
}

// edit replaces each value of one series.
func edit(data sim.Data, series int, value func(row int, old float64) float64) {
	for row := range data.N {
		data.Values[row*data.P+series] = value(row, data.Values[row*data.P+series])
	}
}

func wantIndices(t *testing.T, what string, result Result, want ...int) {
	t.Helper()
	if got := result.Indices(); !slices.Equal(got, want) {
		t.Errorf("%s: found %v, not %v", what, got, want)
	}
}

func TestAutoOnRoughNoise(t *testing.T) {
	runs := uint64(20)
	if testing.Short() {
		runs = 2
	}
	for _, noise := range roughNoises {
		alarms, f1 := 0, 0.0
		for seed := range runs {
			spec := sim.Spec{N: 300, P: 30, Noise: noise, Seed: seed}
			alarms += min(1, len(detect(t, generate(t, spec), Options{}).Changes))
			spec.Changes = sim.Evenly(300, 2, 4, 7)
			f1 += sim.F1([]int{100, 200}, detect(t, generate(t, spec), Options{}).Indices(), 3) / float64(runs)
		}
		if alarms > 1 || f1 < 0.95 {
			t.Errorf("%v: %d false alarms in %d runs, and F1 %.2f", noise, alarms, runs, f1)
		}
	}
}

func TestAutoIgnoresWhatIsNoChange(t *testing.T) {
	gap := func(from, to int) func(int, float64) float64 {
		return func(row int, v float64) float64 {
			if row >= from && row < to {
				return math.NaN()
			}
			return v + 1e3
		}
	}
	spike := func(at int, size float64) func(int, float64) float64 {
		return func(row int, v float64) float64 {
			if row == at {
				return v + size
			}
			return v
		}
	}
	louder := func(row int, v float64) float64 { return v * float64(1+2*(row/240)) }
	for name, c := range map[string]struct {
		series int // how many, from the last
		value  func(int, float64) float64
	}{
		"a spike beside the change": {1, spike(148, 1e12)}, "a spike in the first row": {12, spike(0, 50)},
		"a spike in the last row": {12, spike(299, -1e300)}, "a small spike in every series": {12, spike(70, 3.5)},
		"a gap": {6, gap(20, 120)}, "a gap in every series": {12, gap(200, 230)}, "a gap over the change": {9, gap(100, 200)},
		"a constant": {2, func(int, float64) float64 { return 3 }}, "a coarse sensor": {4, func(_ int, v float64) float64 { return math.Round(v / 3) }},
		"more noise in one series": {1, louder}, "more noise in most": {9, louder},
	} {
		for _, noise := range []sim.Noise{sim.Gaussian{}, sim.CommonFactor{Correlation: 0.6}} {
			data := generate(t, sim.Spec{N: 300, P: 12, Noise: noise, Changes: []sim.Change{{Index: 150, Series: []int{0, 1, 2}, Shifts: []float64{4, -4, 4}}}})
			for j := range c.series {
				edit(data, data.P-1-j, c.value)
			}
			wantIndices(t, name+" in "+noise.String(), detect(t, data, Options{}), 150)
		}
	}
}

func TestAutoIgnoresCopies(t *testing.T) {
	for seed := range uint64(10) {
		data := generate(t, sim.Spec{N: 200, P: 6, Changes: sim.Evenly(200, 2, 3, 1.3), Seed: seed})
		copied := sim.Data{N: data.N, P: data.P + 1}
		for row := range slices.Chunk(data.Values, data.P) {
			copied.Values = append(append(copied.Values, row...), row[data.Changes[0].Series[0]])
		}
		wantIndices(t, "with a copy", detect(t, copied, Options{}), detect(t, data, Options{}).Indices()...)
	}
}

func TestAutoFindsPlainStepsExactly(t *testing.T) {
	for _, c := range []struct {
		n, index    int
		size, noise float64
	}{{6, 3, 1, 0}, {4, 2, 1, 0}, {100, 2, 1e-9, 0}, {100, 98, 1e300, 0}, {100, 37, 1e15, 1}, {12, 6, 50, 1}, {300, 4, 30, 1}} {
		data := generate(t, sim.Spec{N: c.n, P: 1})
		edit(data, 0, func(row int, v float64) float64 { return c.noise*v + c.size*float64(min(row/c.index, 1)) })
		result := detect(t, data, Options{})
		if wantIndices(t, "a plain step", result, c.index); len(result.Changes) == 1 {
			if found := result.Changes[0]; found.Confidence != [2]int{c.index, c.index} || math.Abs(found.Series[0].Shift/c.size-1) > 0.05 {
				t.Errorf("%+v is described as %+v", c, found)
			}
		}
	}
}

func TestAutoFindsAChangeAlongAFactor(t *testing.T) {
	data := generate(t, sim.Spec{N: 300, P: 50, Noise: sim.CommonFactor{Correlation: 0.5}})
	for j := range data.P {
		edit(data, j, func(row int, v float64) float64 { return v + 3*float64(row/150) })
	}
	result := detect(t, data, Options{})
	if sim.F1([]int{150}, result.Indices(), 1) != 1 || len(result.Changes[0].Series) != data.P || result.NoiseReport.Factors != 1 {
		t.Errorf("found %v, and %v", result.Indices(), result.NoiseReport)
	}
}

func TestFaintDenseChangeIsNotCalledDrift(t *testing.T) {
	for seed := range uint64(4) {
		data := generate(t, sim.Spec{N: 2000, P: 100, Seed: seed, Changes: []sim.Change{{Index: 1200, Sparsity: 100, Size: 2}}})
		edit(data, 7, func(row int, v float64) float64 { return v + 0.001*float64(row) })
		if drifting := detect(t, data, Options{}).NoiseReport.Drifting; !slices.Equal(drifting, []int{7}) {
			t.Errorf("seed %d: series %v drift, want only the one with a trend", seed, drifting)
		}
	}
}

func TestPatternsAreNamedAndRemedied(t *testing.T) {
	walk := func(drift float64) func(int, float64) float64 {
		position := 0.0
		return func(row int, v float64) float64 {
			position += v + drift*float64(row/300)
			return position
		}
	}
	season := func(step float64) func(int, float64) float64 {
		return func(row int, v float64) float64 {
			return v + 5*math.Sin(float64(row)*math.Pi/12) + step*float64(row/300)
		}
	}
	trend := func(row int, v float64) float64 { return v + 0.01*float64(row) }
	for _, c := range []struct {
		quiet, changed func(int, float64) float64
		advice         string
		remedy         Options
	}{
		{walk(0), walk(5), "--difference", Options{Difference: true}},
		{trend, walk(-5), "--difference", Options{Difference: true}},
		{season(0), season(5), "--season 24", Options{Season: 24}},
	} {
		names := []string{"a", "odd", "c"}
		data := generate(t, sim.Spec{N: 600, P: 3})
		edit(data, 1, c.quiet)
		result := detect(t, data, Options{Names: names})
		if said := strings.Join(result.Warnings, "\n"); len(result.Changes) > 0 || !strings.Contains(said, `"odd"`) || !strings.Contains(said, c.advice) {
			t.Errorf("found %v, and warned %q", result.Indices(), said)
		}
		data = generate(t, sim.Spec{N: 600, P: 3})
		edit(data, 1, c.changed)
		result = detect(t, data, c.remedy)
		if wantIndices(t, c.advice, result, 300); len(result.Warnings) > 0 || result.N != 600 {
			t.Errorf("after %s, n is %d and the warnings are %q", c.advice, result.N, result.Warnings)
		}
	}
}

func TestBaseline(t *testing.T) {
	noise := sim.MixedUnits{Noise: sim.CommonFactor{Correlation: 0.9}}
	quiet := generate(t, sim.Spec{N: 1000, P: 30, Noise: noise, Seed: 1}).Matrix()
	data := generate(t, sim.Spec{N: 300, P: 30, Noise: noise, Changes: []sim.Change{step(120, 2, 2)}})
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100 {
		data.Values[rng.IntN(100*data.P)] = math.NaN()
	}
	if flood := detect(t, data, published); len(flood.Changes) < 5 {
		t.Fatalf("the published method found only %v without a baseline", flood.Indices())
	}
	for _, model := range []Noise{NoiseGaussian, NoiseAuto} {
		result := detect(t, data, Options{Noise: model, Baseline: &quiet})
		if wantIndices(t, string(model), result, 120); len(result.Changes) == 1 {
			if first := result.Changes[0].Series[0]; first.Column != 2 || math.Abs(first.Shift-200) > 40 {
				t.Errorf("under %s the change is in %+v", model, first)
			}
		}
	}
	narrow := generate(t, sim.Spec{N: 100, P: 29}).Matrix()
	if _, err := Detect(t.Context(), data.Matrix(), Options{Baseline: &narrow}); !errors.Is(err, engine.ErrShape) {
		t.Errorf("a baseline of other series gave %v", err)
	}
}

func TestFalseAlarmRateSetsTheSensitivity(t *testing.T) {
	found := map[float64]int{}
	for seed := range uint64(20) {
		data := generate(t, sim.Spec{N: 200, P: 10, Changes: sim.Evenly(200, 1, 1, 0.9), Seed: seed})
		for _, rate := range []float64{0, 1e-6, 0.01, 0.3} {
			found[rate] += len(detect(t, data, Options{FalseAlarmRate: rate}).Changes)
		}
	}
	if found[0] != found[0.01] || found[1e-6] >= found[0] || found[0] >= found[0.3] {
		t.Errorf("changes found at each rate: %v", found)
	}
}

func TestACopyIsDescribedAsItsOriginal(t *testing.T) {
	const p = 40 // each odd series is four times the one before it
	data := generate(t, sim.Spec{N: 400, P: p, Noise: sim.AR{Coefficient: 0.8}, Changes: []sim.Change{step(200, 0, 8)}, Seed: 1})
	for j := 1; j < p; j += 2 {
		edit(data, j, func(row int, _ float64) float64 { return 4 * data.Values[row*p+j-1] })
	}
	result := detect(t, data, Options{})
	if wantIndices(t, "with copies", result, 200); t.Failed() {
		return
	}
	named := result.Changes[0].Series
	if len(named) != 2 || named[0].Column != 0 || named[1].Column != 1 || named[1].Shift != 4*named[0].Shift {
		t.Errorf("named %+v", named)
	}
	if result.Scales[1] != 4*result.Scales[0] || !strings.Contains(strings.Join(result.Warnings, "\n"), `"1" is a copy of "0"`) {
		t.Errorf("scales %v, warnings %q", result.Scales[:2], result.Warnings)
	}
}

func TestBaselineThatFailsGivesNoAnswer(t *testing.T) {
	data := generate(t, sim.Spec{N: 100, P: 4})
	detectAgainst := func(b *rowBlocks) error {
		baseline := b.within(0)
		_, err := Detect(t.Context(), data.Matrix(), Options{Baseline: &baseline, Threads: 1})
		return err
	}
	sound := &rowBlocks{Data: data}
	if err := detectAgainst(sound); err != nil {
		t.Fatal(err)
	}
	for failFrom := sound.served.Load(); failFrom > 0; failFrom-- {
		if err := detectAgainst(&rowBlocks{Data: data, failFrom: failFrom}); !errors.Is(err, errUnreadable) {
			t.Errorf("failing from block %d: %v", failFrom, err)
		}
	}
}
