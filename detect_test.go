package hdcd

import (
	"context"
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/sim"
)

var published = Options{Noise: NoiseGaussian}

func generate(t *testing.T, spec sim.Spec) sim.Data {
	t.Helper()
	data, err := spec.Generate()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func detect(t *testing.T, data sim.Data, opts Options) Result {
	t.Helper()
	result, err := Detect(t.Context(), data.Matrix(), opts)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// step is a change in one series.
func step(index, series int, shift float64) sim.Change {
	return sim.Change{Index: index, Series: []int{series}, Shifts: []float64{shift}}
}

func TestGaussianIsThePublishedMethod(t *testing.T) {
	data := generate(t, sim.Spec{N: 150, P: 12, Changes: sim.Evenly(150, 4, 3, 4), Noise: sim.StudentT{DF: 4}})
	for _, c := range []struct {
		method esac.Method
		direct esac.Options
	}{
		{},
		{esac.Method{Trim: true}, esac.Options{Trim: true, ThresholdFactor: 0.8, Search: engine.Greedy}},
		{esac.Method{MidpointTest: true, Growth: 2}, esac.Options{MidpointTest: true, Seeding: engine.Seeding{Growth: 2}}},
		{esac.Method{MidpointEstimate: true, Density: 2, FlushEnd: true}, esac.Options{MidpointEstimate: true, Seeding: engine.Seeding{Density: 2, FlushEnd: true}}},
	} {
		want, err := esac.Detect(t.Context(), data.Matrix(), c.direct)
		got := detect(t, data, Options{Method: c.method, Search: c.direct.Search, ThresholdFactor: c.direct.ThresholdFactor, Noise: NoiseGaussian})
		same := slices.EqualFunc(got.Changes, want.Changes, func(a Change, b esac.Change) bool {
			return a.Index == b.Index && a.Score == b.Score && a.Sparsity == b.Sparsity && a.Interval == [2]int{b.Interval.Start, b.Interval.End}
		})
		if err != nil || !same || len(got.Changes) == 0 {
			t.Errorf("%+v: got %v, want %v, %v", c.method, got.Changes, want.Changes, err)
		}
	}
}

func TestShiftsAreInTheDataUnitsDespiteGapsAndOffsets(t *testing.T) {
	data := generate(t, sim.Spec{N: 300, P: 7, Noise: sim.MixedUnits{}, Changes: []sim.Change{step(100, 3, -8), step(200, 4, 9)}})
	for i := range data.Values {
		if data.Values[i] += 1e9; i%11 == 0 && i/data.P%100 > 3 && i/data.P%100 < 97 {
			data.Values[i] = math.NaN()
		}
	}
	result := detect(t, data, published)
	if !slices.Equal(result.Indices(), data.Indices()) {
		t.Fatalf("found %v", result.Indices())
	}
	for i, want := range data.Changes {
		if got := result.Changes[i].Series[0]; got.Column != want.Series[0] || math.Abs(got.Shift/want.Shifts[0]-1) > 0.05 {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}

	transposed := make([]float64, len(data.Values))
	data.Matrix().CopySeries(transposed, 0, data.P)
	other, err := Detect(t.Context(), engine.TimeInColumns(transposed, data.N, data.P), Options{Noise: NoiseGaussian, Threads: 3})
	if err != nil || !reflect.DeepEqual(other, result) {
		t.Errorf("the other layout gave %+v, %v", other, err)
	}
}

func TestOddSeriesAreNamed(t *testing.T) {
	data := generate(t, sim.Spec{N: 60, P: 5})
	for t, row := range slices.Collect(slices.Chunk(data.Values, data.P)) {
		row[1], row[2], row[3], row[4] = 7, row[0], float64(t/30), math.NaN()
	}
	result := detect(t, data, Options{Noise: NoiseGaussian, Names: []string{"a", "flat", "twin", "coarse", "empty"}})
	warnings := strings.Join(result.Warnings, "\n")
	for _, want := range []string{`constant series: "flat"`, `"twin" is a copy of "a"`, `no noise: "coarse"`, `too few values: "empty"`} {
		if !strings.Contains(warnings, want) {
			t.Errorf("no %q in:\n%s", want, warnings)
		}
	}
	if !slices.Equal(result.Indices(), []int{30}) || math.Abs(result.Changes[0].Series[0].Shift-1) > 1e-12 {
		t.Errorf("found %+v", result.Changes)
	}
}

func TestSingleOnNoise(t *testing.T) {
	data := generate(t, sim.Spec{N: 50, P: 4})
	estimate := detect(t, data, Options{Noise: NoiseGaussian, Single: true})
	if len(estimate.Changes) != 1 || len(estimate.Warnings) != 1 || estimate.NoiseReport.String() != "" {
		t.Errorf("an estimate gave %+v", estimate)
	}
	if tested := detect(t, data, Options{Noise: NoiseGaussian, Single: true, FalseAlarmRate: 0.05, Runs: 100}); len(tested.Changes) != 0 {
		t.Errorf("a test gave %+v", tested)
	}
}

func TestRateMeansTheSameAsItsCalibration(t *testing.T) {
	data := generate(t, sim.Spec{N: 60, P: 5, Noise: sim.StudentT{DF: 4}})
	var progress []float64
	opts := Options{Noise: NoiseGaussian, FalseAlarmRate: 0.5, Runs: 40, Seed: 3}
	calibration, err := Calibrate(t.Context(), data.N, data.P, opts, nil)
	if err != nil {
		t.Fatal(err)
	}
	opts.Progress = func(done float64) { progress = append(progress, done) }
	byRate := detect(t, data, opts)
	if saved := detect(t, data, Options{Noise: NoiseGaussian, Calibration: calibration}); !reflect.DeepEqual(byRate, saved) {
		t.Errorf("the rate gave %v, and its calibration %v", byRate.Indices(), saved.Indices())
	}
	if slices.Equal(byRate.Indices(), detect(t, data, published).Indices()) {
		t.Error("the rate made no difference")
	}
	if len(progress) < 40 || !slices.IsSorted(progress) || slices.Max(progress) > 1 {
		t.Errorf("progress = %v", progress)
	}
}

func TestACalibrationServesTheOptionsThatMadeIt(t *testing.T) {
	data := generate(t, sim.Spec{N: 60, P: 5})
	opts := Options{Method: inspect.Method{}, Difference: true, FalseAlarmRate: 0.1, Runs: 20}
	var err error
	if opts.Calibration, err = Calibrate(t.Context(), data.N, data.P, opts, nil); err != nil {
		t.Fatal(err)
	}
	want := detect(t, data, opts)
	if got := detect(t, data, Options{Difference: true, Calibration: opts.Calibration}); !reflect.DeepEqual(got, want) {
		t.Errorf("the calibration alone gave %+v, want %+v", got, want)
	}
}

func TestDetectRefuses(t *testing.T) {
	x := generate(t, sim.Spec{N: 5, P: 2}).Matrix()
	for want, options := range map[error][]Options{
		engine.ErrOption: {
			{MinSegment: -1}, {FalseAlarmRate: 1}, {Threshold: 3}, {Search: "sideways"}, {Noise: "pink"}, {Noise: NoisePoisson, Method: esac.Method{}},
			{Names: []string{"a"}}, {Method: esac.Method{Growth: 1}}, {FalseAlarmRate: 0.1, Calibration: &engine.Calibration{}},
			{Method: (*esac.Method)(nil)},
		},
		engine.ErrShape:       {{MinSegment: 10}, {MinSegment: 3}},
		engine.ErrCalibration: {{Calibration: &engine.Calibration{Method: "other"}}, {Calibration: &engine.Calibration{Method: "esac", N: 6, P: 2}}},
	} {
		for _, opts := range options {
			if _, err := Detect(t.Context(), x, opts); !errors.Is(err, want) {
				t.Errorf("%+v gave %v, want %v", opts, err, want)
			}
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Detect(ctx, x, Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("a cancelled call gave %v", err)
	}
}
