package noise

import (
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

func whiten(t *testing.T, x engine.Matrix, threads int) *Whitened {
	t.Helper()
	white, err := Whiten(t.Context(), x, threads)
	if err != nil {
		t.Fatal(err)
	}
	return white
}
