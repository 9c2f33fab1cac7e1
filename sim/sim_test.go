package sim

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/hdcd-go/hdcd/engine"
)

func generate(t *testing.T, s Spec) Data {
	t.Helper()
	data, err := s.Generate()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func column(d Data, j int) []float64 {
	x := make([]float64, d.N)
	for i := range x {
		x[i] = d.Values[i*d.P+j]
	}
	return x
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %v, want %v ± %v", what, got, want, tolerance)
	}
}

func TestNoisesHaveTheirDistributions(t *testing.T) {
	const n = 20000
	draw := func(noise Noise) (a, b []float64) {
		d := generate(t, Spec{N: n, P: 2, Noise: noise})
		return column(d, 0), column(d, 1)
	}
	x, _ := draw(StudentT{DF: 3})
	slices.Sort(x)
	for _, q := range []float64{0.01, 0.25, 0.5, 0.9} {
		near(t, "t probability", distuv.StudentsT{Sigma: 1, Nu: 3}.CDF(x[int(q*n)]), q, 4*math.Sqrt(q*(1-q)/n))
	}
	x, y := draw(AR{Coefficient: 0.6, Noise: CommonFactor{Correlation: 0.3}})
	near(t, "variance", stat.Variance(x, nil), 1, 0.06)
	near(t, "autocorrelation", stat.Correlation(x[1:], x[:n-1], nil), 0.6, 0.03)
	near(t, "correlation", stat.Correlation(x, y, nil), 0.3, 0.04)
	_, y = draw(MixedUnits{Noise: Spikes{Rate: 0.02, Size: 100}})
	spikes := slices.DeleteFunc(y, func(v float64) bool { return math.Abs(v) < 500 })
	near(t, "spikes", float64(len(spikes)), 400, 80)
}

func TestStreamEqualsGenerateAndNamesRoundTrip(t *testing.T) {
	for _, name := range []string{"gaussian", "t:2.5", "uniform+neighbours:0.4", "exponential+units", "t:3+factor:0.5+ar:-0.3+spikes:0.01:1e+21+units"} {
		noise, err := ParseNoise(name)
		if err != nil || noise.String() != name {
			t.Fatalf("%s parsed as %v, %v", name, noise, err)
		}
		spec := Spec{N: 40, P: 9, Changes: Evenly(40, 3, 2, 5), Noise: noise, Seed: 3}
		stream, _ := spec.Stream()
		var values []float64
		for row := make([]float64, spec.P); stream.Next(row); {
			values = append(values, row...)
		}
		if !slices.Equal(values, generate(t, spec).Values) {
			t.Errorf("%s: the stream differs", name)
		}
	}
}

func TestTruthIsWhatWasAdded(t *testing.T) {
	spec := Spec{N: 20, P: 6, Noise: MixedUnits{}}
	quiet := generate(t, spec)
	spec.Changes = []Change{{Index: 12, Sparsity: 4, Size: 6}, {Index: 5, Series: []int{2}, Shifts: []float64{-1}}}
	data := generate(t, spec)
	if !slices.Equal(data.Indices(), []int{5, 12}) || data.Changes[0].Shifts[0] != -100 || len(data.Changes[1].Series) != 4 {
		t.Fatalf("truth = %v", data.Changes)
	}
	for _, c := range data.Changes {
		for i, j := range c.Series {
			for row := c.Index; row < spec.N; row++ {
				quiet.Values[row*spec.P+j] += c.Shifts[i]
			}
		}
	}
	for i, v := range data.Values {
		near(t, "value", v, quiet.Values[i], 1e-9)
	}
}

func TestBadSpecsAreRefused(t *testing.T) {
	for _, c := range []Change{{Sparsity: 1}, {Index: 10, Sparsity: 1}, {Index: 3, Sparsity: 3}, {Index: 3, Series: []int{2}, Shifts: []float64{1}}, {Index: 3, Series: []int{0}}} {
		if _, err := (Spec{N: 10, P: 2, Changes: []Change{c}}).Generate(); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%v gave %v", c, err)
		}
	}
	for _, spec := range []Spec{
		{Noise: (*AR)(nil)}, {Noise: &Poisson{}}, {Noise: AR{Noise: &MixedUnits{}}},
		{Changes: Staggered(Change{Index: 5, Sparsity: 1, Size: 1}, 1, nil)},
	} {
		spec.N, spec.P = 10, 2
		if _, err := spec.Generate(); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%#v gave %v", spec, err)
		}
	}
	for _, name := range []string{"", "t", "t:0", "ar:1", "ar:x", "units+t:3", "factor:NaN", "spikes:2"} {
		if _, err := ParseNoise(name); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%q gave %v", name, err)
		}
	}
}

func TestAccuracy(t *testing.T) {
	near(t, "squared error", SquaredError(10, 7), 9, 0)
	near(t, "F1", F1([]int{10, 20}, []int{12, 9, 23}, 2), 0.4, 1e-15)
	near(t, "F1 of nothing", F1(nil, nil, 2), 1, 0)
	near(t, "Hausdorff", float64(Hausdorff([]int{10, 50}, []int{12}, 100)), 38, 0)
	near(t, "Hausdorff of nothing", float64(Hausdorff([]int{10}, nil, 100)), 90, 0)
	// 6 and 7 of the 15 pairs share a segment, and 4 do in both.
	near(t, "adjusted Rand", AdjustedRand([]int{3}, []int{2}, 6), (4-2.8)/(6.5-2.8), 1e-15)
	near(t, "adjusted Rand of nothing", AdjustedRand(nil, nil, 6), 1, 0)
	near(t, "adjusted Rand beyond the ends", AdjustedRand([]int{3}, []int{-4, 3, 99}, 6), 1, 0)
	near(t, "adjusted Rand, as HDCD's ARI gives it", AdjustedRand([]int{10, 50}, []int{12}, 100), 0.2658166, 1e-7)
}

func FuzzParseNoise(f *testing.F) {
	f.Add("t:3+ar:0.6+spikes:0.001:8+factor:0.5+units")
	f.Fuzz(func(t *testing.T, text string) {
		noise, err := ParseNoise(text)
		if err != nil {
			return
		}
		if again, err := ParseNoise(noise.String()); err != nil || again.String() != noise.String() {
			t.Errorf("%v parsed as %v, %v", noise, again, err)
		}
	})
}
