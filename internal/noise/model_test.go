package noise

import (
	"encoding/json"
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

func generate(t *testing.T, n, p int, noise string, changes ...sim.Change) sim.Data {
	t.Helper()
	parsed, err := sim.ParseNoise(noise)
	if err != nil {
		t.Fatal(err)
	}
	data, err := sim.Spec{N: n, P: p, Noise: parsed, Changes: changes, Seed: 1}.Generate()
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

// checkWhite holds the first series of x, and its relation to the second, to what
// about 2000 rows of independent unit noise would give.
func checkWhite(t *testing.T, x engine.Matrix) {
	t.Helper()
	a, b := column(x, 0), column(x, 1)
	variance, serial, cross := stat.Variance(a, nil), stat.Correlation(a[1:], a[:len(a)-1], nil), stat.Correlation(a, b, nil)
	if !(variance > 0.7 && variance < 1.15 && math.Abs(serial) < 0.12 && math.Abs(cross) < 0.1) {
		t.Errorf("variance %.2f, autocorrelation %.2f, correlation %.2f", variance, serial, cross)
	}
	for row, v := range a {
		if math.Abs(v) > 4 {
			t.Fatalf("row %d is %v", row, v)
		}
	}
}

var noises = []string{"gaussian", "t:3", "spikes:0.01", "ar:0.9", "ar:-0.5", "factor:0.7", "t:3+factor:0.4+ar:0.6+spikes:0.005+units"}

func TestStreamWhitensLaterRows(t *testing.T) {
	for _, noise := range noises {
		t.Run(noise, func(t *testing.T) {
			const train, n, p = 2000, 2000, 8
			values := generate(t, train+n, p, noise).Values
			model, _, err := Learn(t.Context(), engine.TimeInRows(values[:train*p], train, p), 1)
			if err != nil {
				t.Fatal(err)
			}
			stream, later := model.NewStream(), values[train*p:]
			for row := range n {
				stream.Whiten(later[row*p:][:p], later[row*p:][:p])
			}
			checkWhite(t, engine.TimeInRows(later, n, p))
			if mean := stat.Mean(later, nil); math.Abs(mean) > 0.05 {
				t.Errorf("the mean is %.3f", mean)
			}
		})
	}
}

func TestStreamOnGapsAndConstants(t *testing.T) {
	const n, p = 100, 300
	data := generate(t, n, p, "factor:0.5")
	for row := range n {
		data.Values[row*p+1], data.Values[row*p+2] = 7, math.NaN()
	}
	model, found, err := Learn(t.Context(), data.Matrix(), 1)
	if err != nil || found.Factors != 1 {
		t.Fatalf("%d factors, error %v", found.Factors, err)
	}
	if _, err := json.Marshal(model); err != nil {
		t.Error(err)
	}
	stream, row, dst := model.NewStream(), data.Values[:p], make([]float64, p)
	row[0] = math.NaN()
	if allocations := testing.AllocsPerRun(5, func() { stream.Whiten(dst, row) }); allocations != 0 {
		t.Errorf("%v allocations a row", allocations)
	}
	for j, v := range dst {
		if math.IsNaN(v) != (j < 3) {
			t.Errorf("series %d is %v", j, v)
		}
	}
}
