package sim

import (
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hdcd-go/hdcd/engine"
)

func parsed(t *testing.T, text string) Noise {
	t.Helper()
	noise, err := ParseNoise(text)
	if err != nil {
		t.Fatal(err)
	}
	return noise
}

func differences(x []float64, lag int) []float64 {
	return floats.SubTo(make([]float64, len(x)-lag), x[lag:], x[:len(x)-lag])
}

func shareWhere(x []float64, holds func(float64) bool) float64 {
	return float64(floats.Count(holds, x)) / float64(len(x))
}

func sameBits(a, b []float64) bool {
	return slices.EqualFunc(a, b, func(x, y float64) bool { return x == y || math.IsNaN(x) && math.IsNaN(y) })
}

func TestEachKindHasItsDefiningProperty(t *testing.T) {
	const n = 20000
	mean := func(x []float64) float64 { return stat.Mean(x, nil) }
	deviation := func(x []float64) float64 { return stat.StdDev(x, nil) }
	share := func(holds func(float64) bool) func([]float64) float64 {
		return func(x []float64) float64 { return shareWhere(x, holds) }
	}
	ofSteps := func(lag int, f func([]float64) float64) func([]float64) float64 {
		return func(x []float64) float64 { return f(differences(x, lag)) }
	}
	zero, large := share(func(v float64) bool { return v == 0 }), share(func(v float64) bool { return math.Abs(v) > 50 })
	logSizeMemory := func(x []float64) float64 {
		for i, v := range x {
			x[i] = math.Log(math.Abs(v))
		}
		return stat.Covariance(x[10:], x[:n-10], nil)
	}
	tested := map[string]bool{}
	for _, c := range []struct {
		noise           string
		measure         func([]float64) float64
		want, tolerance float64
	}{
		{"trend:0.5", func(x []float64) float64 { return math.Abs(x[n-1]-x[0]) / n }, 0.5, 0.001},
		{"curve:1000:50", deviation, 1000 * math.Sqrt(151.0/315), 120},
		{"curve:1000:50", ofSteps(1, ofSteps(1, deviation)), math.Sqrt(6 + 0.16*8/3), 0.1}, // smooth: hardly more than the noise's
		{"walk", ofSteps(4, deviation), 2, 0.1},
		{"wander:2", ofSteps(1, deviation), math.Sqrt(6), 0.1},
		{"cycle:24:10", deviation, math.Sqrt(51), 0.1},
		{"cycle:24:10", ofSteps(24, deviation), math.Sqrt2, 0.05},
		{"schedule:7:2:100", large, 2.0 / 7, 0.001},
		{"schedule:7:2:100", ofSteps(7, large), 0, 0},
		{"skew:0.5", mean, 0, 0.03},
		{"skew:0.5", deviation, 1, 0.05},
		{"skew:0.5", func(x []float64) float64 { return stat.Skew(x, nil) }, 1.75, 0.4},
		{"modes:0.3:100", large, 0.3, 0.015},
		{"volatility:1:10", logSizeMemory, 1 / math.E, 0.15},
		{"bursts:0.01:5:100", large, 5.0 / 104, 0.015},
		{"bursts:0.01:5:100", ofSteps(1, large), 2.0 / 104, 0.006},
		{"flag:20", ofSteps(1, zero), 0.95, 0.007},
		{"flag:20", zero, 0.5, 0.07},
		{"relative:0.1", deviation, 10.08, 0.3},
		{"counts:400", mean, 400, 1},
		{"counts:400", deviation, 20, 0.5},
		{"zeros:0.9", zero, 0.9, 0.01},
		{"binary:0.2", mean, 0.2, 0.012},
		{"counts:400+counter:0.01", ofSteps(1, share(func(v float64) bool { return v < 0 })), 0.01, 0.003},
		{"poisson:7+counter:0", ofSteps(1, mean), 7, 0.1},
		{"round:2", zero, 0.6827, 0.015},
		{"held:8", ofSteps(1, zero), 7.0 / 8, 0.001},
		{"stuck:0.01:25", ofSteps(1, zero), 25.0 / 124, 0.05},
		{"gaps:0.2", share(math.IsNaN), 0.2, 0.012},
	} {
		near(t, c.noise, c.measure(column(generate(t, Spec{N: n, P: 1, Noise: parsed(t, c.noise)}), 0)), c.want, c.tolerance)
		tested[parsed(t, c.noise).(shaped).kind.name] = true
	}
	for _, k := range kinds {
		if !tested[k.name] && k.name != "late" && k.name != "early" {
			t.Errorf("+%s is not tested", k.name)
		}
	}
}

func TestAShareOfTheSeriesStartLateOrEndEarly(t *testing.T) {
	for _, name := range []string{"late", "early"} {
		data := generate(t, Spec{N: 1000, P: 400, Noise: parsed(t, name+"@0.25")})
		short := 0
		for j := range data.P {
			x := column(data, j)
			if name == "early" {
				slices.Reverse(x)
			}
			missing := floats.Count(math.IsNaN, x)
			short += min(missing, 1)
			if missing == data.N || floats.HasNaN(x[missing:]) {
				t.Fatalf("%s: series %d is not missing at one end alone", name, j)
			}
		}
		near(t, name+" series", float64(short), 99, 1)
		near(t, name+" values", shareWhere(data.Values, math.IsNaN), 0.125, 0.03)
	}
}

func TestKindsStreamAsTheyGenerateAndRoundTrip(t *testing.T) {
	for _, name := range []string{
		"gaussian+late+early@0.5", "t:3+trend:1e+21+cycle:7.5:2@0.3+units+held:3", "poisson:3+counter:0.1+copies:0.3+totals:0.1+gaps:0.1",
		"gaussian+copies:0.5+ar:0.5", "gaussian+totals:1",
	} {
		noise := parsed(t, name)
		if noise.String() != name {
			t.Errorf("%s parsed as %v", name, noise)
		}
		spec := Spec{N: 40, P: 9, Changes: Evenly(40, 3, 9, 5), Noise: noise, Seed: 3}
		stream, _ := spec.Stream()
		var values []float64
		for row := make([]float64, spec.P); stream.Next(row); {
			values = append(values, row...)
		}
		if !sameBits(values, generate(t, spec).Values) {
			t.Errorf("%s: the stream differs", name)
		}
		filled := slices.Repeat([]float64{math.Inf(1)}, len(values))
		noise.Fill(filled, spec.P, rand.New(rand.NewPCG(1, 2)))
		if slices.Contains(filled, math.Inf(1)) {
			t.Errorf("%s: Fill left a value unwritten", name)
		}
	}
}

func TestRecordersRecordTheChanges(t *testing.T) {
	step := []Change{{Index: 50, Series: []int{0}, Shifts: []float64{100}}}
	plain := column(generate(t, Spec{N: 100, P: 1, Changes: step}), 0)
	held := column(generate(t, Spec{N: 100, P: 1, Changes: step, Noise: parsed(t, "held:10")}), 0)
	for row, v := range held {
		if !slices.Contains(plain[max(0, row-9):row+1], v) {
			t.Fatalf("row %d holds %v, which is no recent reading", row, v)
		}
	}
	counter := column(generate(t, Spec{N: 100, P: 1, Changes: step, Noise: parsed(t, "counter:0")}), 0)
	near(t, "the counter's rate after the change", (counter[99]-counter[49])/50, 100, 1)
}

func TestTruthIncludesCopiesTotalsAndTheEndsOfBursts(t *testing.T) {
	spec := Spec{N: 20, P: 12, Noise: parsed(t, "units+copies:0.5+totals:0.2")}
	quiet := generate(t, spec)
	first := quiet.Values[:spec.P]
	near(t, "Fahrenheit", first[5], 1.8*first[0]+32, 1e-9)
	near(t, "complement", first[7], 100-first[2], 1e-9)
	near(t, "totals", first[10]+first[11], floats.Sum(first[:10]), 1e-6)

	spec.Changes = []Change{{Index: 5, Sparsity: 2, Size: 6, Duration: 3}, {Index: 7, Sparsity: 12, Size: 1}, {Index: 18, Sparsity: 1, Size: 1, Duration: 2}}
	data := generate(t, spec)
	if !slices.Equal(data.Indices(), []int{5, 7, 8, 18}) || data.Changes[2].Shifts[0] != -data.Changes[0].Shifts[0] {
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
		near(t, "value", v, quiet.Values[i], 1e-6)
	}
}

func TestABurstOfCountsReturnsToItsRate(t *testing.T) {
	truth := generate(t, Spec{N: 20, P: 8, Noise: Poisson{Rate: 4}, Changes: []Change{{Index: 5, Sparsity: 4, Size: 10, Duration: 3}}}).Changes
	want := []Change{{Index: 5, Series: truth[0].Series, Shifts: []float64{10, 10, 10, 10}}, {Index: 8, Series: truth[0].Series, Shifts: []float64{-10, -10, -10, -10}}}
	if !reflect.DeepEqual(truth, want) {
		t.Errorf("truth = %v", truth)
	}
}

func TestBadKindsAreRefusedWithTheirSyntax(t *testing.T) {
	for text, want := range map[string]string{
		"cycle:24": "+cycle:PERIOD:SIZE", "held:0": "ROWS of +held", "late@2": "share of +late", "late@": "@SHARE", "ar:0.5@0.5": "+ar:COEFFICIENT",
		"trend:NaN": "SLOPE", "copies:-1": "SHARE of +copies", "curve:1:2:3:4": "+curve:SIZE:ROWS", "tremor": "+stuck:RATE:ROWS",
	} {
		if _, err := ParseNoise(text); !errors.Is(err, engine.ErrOption) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v", text, err)
		}
	}
	for _, c := range []Change{{Index: 3, Series: []int{1}, Shifts: []float64{1}}, {Index: 3, Sparsity: 1, Duration: -1}} {
		if _, err := (Spec{N: 10, P: 2, Changes: []Change{c}, Noise: parsed(t, "copies:0.5")}).Generate(); !errors.Is(err, engine.ErrOption) {
			t.Errorf("%v gave %v", c, err)
		}
	}
}
