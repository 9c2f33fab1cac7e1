package hdcd

import (
	"errors"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

func TestDiagnosticsCodeEveryWarning(t *testing.T) {
	const n, p = 100, 12
	data := generate(t, sim.Spec{N: n, P: p})
	for row := range slices.Chunk(data.Values, p) {
		row[1], row[2], row[3], row[5] = 7, 8, math.NaN(), row[4]
	}
	want := map[string][]int{"constant-series": {1, 2}, "too-few-values": {3}, "duplicate-series": {5}, "weak-evidence": nil}
	for _, noise := range []Noise{NoiseAuto, NoiseGaussian} {
		result, got := detect(t, data, Options{Noise: noise, Single: true, ThresholdFactor: 10}), map[string][]int{}
		for i, d := range result.Diagnostics {
			got[d.Code] = d.Columns
			if !strings.HasPrefix(result.Warnings[i], d.Message) || strings.Contains(d.Message, "--") {
				t.Errorf("%s: %+v stands beside the warning %q", noise, d, result.Warnings[i])
			}
		}
		if !reflect.DeepEqual(got, want) || len(result.Warnings) != len(want) {
			t.Errorf("%s: %+v", noise, result.Diagnostics)
		}
	}
}

func TestABaselineIsMatchedByName(t *testing.T) {
	const n = 120
	data := generate(t, sim.Spec{N: n, P: 3, Noise: sim.MixedUnits{}, Changes: []sim.Change{{Index: 60, Sparsity: 1, Size: 9}}})
	quiet := generate(t, sim.Spec{N: n, P: 3, Seed: 1, Noise: sim.MixedUnits{}})
	var shuffled []float64
	for row := range slices.Chunk(quiet.Values, 3) {
		shuffled = append(shuffled, row[2], 5, row[0], row[1])
	}
	opts := Options{Names: []string{"a", "b", "c"}, Baseline: new(quiet.Matrix())}
	want := detect(t, data, opts)
	opts.Baseline, opts.BaselineNames = new(engine.TimeInRows(shuffled, n, 4)), []string{"c", "extra", "a", "b"}
	if got := detect(t, data, opts); len(want.Changes) == 0 || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
	opts.BaselineNames[2] = "z"
	if _, err := Detect(t.Context(), data.Matrix(), opts); !errors.Is(err, engine.ErrShape) || !strings.Contains(err.Error(), `"a"`) {
		t.Errorf("a missing series gave %v", err)
	}
}
