package prepare

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

func generate(t *testing.T, n, p int, noise string) sim.Data {
	t.Helper()
	parsed, err := sim.ParseNoise(noise)
	if err != nil {
		t.Fatal(err)
	}
	data, err := sim.Spec{N: n, P: p, Noise: parsed, Seed: 1}.Generate()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func column(x engine.Matrix, j int) []float64 {
	n, _ := x.Dims()
	values := make([]float64, n)
	x.CopySeries(values, j, 1)
	return values
}

func TestBaselineDecorrelatesLaterRows(t *testing.T) {
	for _, noise := range []string{"gaussian", "factor:0.7", "factor:0.4+units"} {
		t.Run(noise, func(t *testing.T) {
			const train, n, p = 2000, 2000, 8
			values := generate(t, train+n, p, noise).Values
			b, err := learnBaseline(t.Context(), engine.TimeInRows(values[:train*p], train, p), 1)
			if err != nil {
				t.Fatal(err)
			}
			later, err := b.decorrelate(t.Context(), engine.TimeInRows(values[train*p:], n, p))
			if err != nil {
				t.Fatal(err)
			}
			first, second := column(later, 0), column(later, 1)
			// The scale is that of clipped innovations, which is a tenth smaller.
			mean, variance := stat.MeanVariance(first, nil)
			if cross := stat.Correlation(first, second, nil); math.Abs(mean) > 0.1 || math.Abs(variance-1.2) > 0.2 || math.Abs(cross) > 0.1 {
				t.Errorf("mean %.2f, variance %.2f, correlation %.2f", mean, variance, cross)
			}
		})
	}
}

func TestBaselineOnGapsAndConstants(t *testing.T) {
	const n, p = 100, 300
	data := generate(t, n, p, "factor:0.5")
	for row := range n {
		data.Values[row*p+1], data.Values[row*p+2] = 7, math.NaN()
	}
	b, err := learnBaseline(t.Context(), data.Matrix(), 1)
	if err != nil || len(b.mixing.directions) != 1 {
		t.Fatalf("%+v, error %v", b, err)
	}
	data.Values[0] = math.NaN()
	mixed, err := b.decorrelate(t.Context(), data.Matrix())
	if err != nil {
		t.Fatal(err)
	}
	for j := range p {
		if v := mixed.At(0, j); math.IsNaN(v) != (j == 0 || j == 2) {
			t.Errorf("series %d is %v", j, v)
		}
	}
}
