package inspect

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/sim"
)

// planted is Gaussian noise with evenly spaced changes.
func planted(t testing.TB, seed uint64, n, p, changes, sparsity int, size float64) sim.Data {
	t.Helper()
	data, err := sim.Spec{N: n, P: p, Changes: sim.Evenly(n, changes, min(sparsity, p), size), Seed: seed}.Generate()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// punch removes a share of the values at random, and a quarter of the first series in one gap.
func punch(data sim.Data, share float64, rng *rand.Rand) sim.Data {
	for i := range data.Values {
		if t := i / data.P; rng.Float64() < share || i%data.P == 0 && t > data.N/8 && t <= data.N*3/8 {
			data.Values[i] = math.NaN()
		}
	}
	return data
}

func ones(p int) []float64 { return slices.Repeat([]float64{1}, p) }

func indices(result Result) (list []int) {
	for _, c := range result.Changes {
		list = append(list, c.Index)
	}
	return list
}

func newDetector(t testing.TB, n, p int, opts Options) *Detector {
	t.Helper()
	d, err := NewDetector(n, p, opts)
	if err != nil {
		t.Fatal(err)
	}
	return d
}

// cases is how many random cases a test should try.
func cases(full int) int {
	if testing.Short() {
		return max(1, full/6)
	}
	return full
}

// drawnBy returns the random intervals of the options, as the transcription takes them.
func drawnBy(t testing.TB, data sim.Data, opts Options) (drawn [][2]int) {
	for _, in := range newDetector(t, data.N, data.P, opts).drawn {
		drawn = append(drawn, [2]int{in.Start, in.End})
	}
	return drawn
}
