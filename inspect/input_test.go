package inspect

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

var singleVariants = []Options{{}, {NuclearNorm: true}, {SampleSplit: true}, {Dependence: Local}, {Dependence: Global}, {Lambda: 1e9}}

func TestOddInputsGiveTheRightChange(t *testing.T) {
	fill := func(data sim.Data, series int, value float64) sim.Data {
		for i := series; i < len(data.Values); i += data.P {
			data.Values[i] = value
		}
		return data
	}
	for name, data := range map[string]sim.Data{
		"one series":      planted(t, 1, 40, 1, 1, 1, 20),
		"two series":      planted(t, 1, 40, 2, 1, 1, 20),
		"eight rows":      planted(t, 1, 8, 3, 1, 3, 1e3),
		"a huge shift":    planted(t, 1, 40, 12, 1, 3, 1e6),
		"an empty series": fill(planted(t, 1, 40, 4, 1, 4, 20), 1, math.NaN()),
		"a constant":      fill(planted(t, 1, 40, 4, 1, 4, 20), 0, 7),
	} {
		for _, opts := range singleVariants {
			result := must(t)(Locate(t.Context(), data.Matrix(), opts))
			if c := result.Changes[0]; c.Index != data.N/2 || !(c.Score > 5) || !(math.Abs(floats.Norm(c.Direction, 2)-1) < 1e-9) {
				t.Errorf("%s, %+v: found %+v", name, opts, c)
			}
		}
		for _, opts := range []Options{{}, {Search: engine.Wild, Draws: 10}, {Search: engine.Narrowest}}[:cases(3)] {
			if got := indices(must(t)(Detect(t.Context(), data.Matrix(), opts))); !slices.Equal(got, data.Indices()) {
				t.Errorf("%s, %+v: found %v", name, opts, got)
			}
		}
	}
}

func TestNothingMoves(t *testing.T) {
	for _, value := range []float64{3, math.NaN()} {
		m := engine.TimeInRows(slices.Repeat([]float64{value}, 24), 12, 2)
		for _, opts := range append(singleVariants, Options{Scales: ones(2)}) {
			if got := must(t)(Locate(t.Context(), m, opts)); len(got.Changes) > 0 {
				t.Errorf("%+v: Locate found %+v", opts, got.Changes)
			}
		}
		if got := must(t)(Detect(t.Context(), m, Options{})); len(got.Changes) > 0 {
			t.Errorf("Detect found %+v", got.Changes)
		}
	}
}

func TestTinyMatricesGiveFiniteAnswers(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for range cases(600) {
		n, p := 3+rng.IntN(7), 1+rng.IntN(4)
		values := make([]float64, n*p)
		for i := range values {
			values[i] = []float64{0, 0, 1, 1, 2, -5, math.NaN()}[rng.IntN(7)]
		}
		m, opts := engine.TimeInRows(values, n, p), singleVariants[rng.IntN(len(singleVariants))]
		opts.Search, opts.Draws, opts.Threshold = searches[rng.IntN(len(searches))], 5, 1
		call := Detect
		if opts.splits() || rng.IntN(2) == 0 {
			call = Locate
		}
		result, err := call(t.Context(), m, opts)
		if err != nil && !(opts.splits() && n < 6 && errors.Is(err, engine.ErrShape)) {
			t.Fatalf("%v, %+v: %v", values, opts, err)
		}
		for _, c := range result.Changes {
			if c.Index < 1 || c.Index >= n || !(c.Score >= 0) || !(math.Abs(floats.Norm(c.Direction, 2)-1) < 1e-9) {
				t.Fatalf("%v, %+v: found %+v", values, opts, c)
			}
		}
	}
}

func TestAGapNeitherMakesNorHidesAChange(t *testing.T) {
	data := planted(t, 4, 200, 10, 1, 4, 4)
	for i := range data.Values {
		if row := i / data.P; row >= 90 && row < 110 || row < 40 && i%2 == 0 {
			data.Values[i] = math.NaN()
		} else {
			data.Values[i] += 1000
		}
	}
	for _, opts := range []Options{{}, {Search: engine.Wild, Draws: 20}, {Search: engine.Narrowest}} {
		if got := indices(must(t)(Detect(t.Context(), data.Matrix(), opts))); !slices.Equal(got, []int{100}) {
			t.Errorf("search %q found %v", opts.Search, got)
		}
	}
	if got := indices(must(t)(Locate(t.Context(), data.Matrix(), Options{}))); !slices.Equal(got, []int{100}) {
		t.Errorf("Locate found %v", got)
	}
}

func TestBadInputIsRefused(t *testing.T) {
	data := planted(t, 1, 20, 3, 0, 0, 0)
	for _, opts := range []Options{
		{Search: engine.Greedy}, {Dependence: "near"}, {Draws: -1}, {Lambda: math.NaN()}, {Threshold: -1}, {ThresholdFactor: math.Inf(1)},
		{Threads: -1}, {Scales: ones(2)}, {SampleSplit: true}, {Threshold: 1, Calibration: &engine.Calibration{}},
	} {
		if _, err := Detect(t.Context(), data.Matrix(), opts); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%+v gave %v", opts, err)
		}
	}
	data.Values[7*3+2] = math.Inf(1)
	_, err := Locate(t.Context(), data.Matrix(), Options{SampleSplit: true})
	if bad, ok := errors.AsType[*engine.DataError](err); !ok || bad.Row != 7 || bad.Series != 2 {
		t.Errorf("an infinity gave %v", err)
	}
}
