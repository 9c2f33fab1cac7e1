package sparselik

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
)

func TestSumsInAFileGiveTheSameChanges(t *testing.T) {
	shapes := [][2]int{{9000, 3}, {700, 40}, {200, 300}, {12, 40_000}}
	if testing.Short() {
		shapes = shapes[1:2]
	}
	for i, shape := range shapes {
		for variant := range 4 {
			n, p, counts := shape[0], shape[1], variant%2 == 1
			rng, values := rand.New(rand.NewPCG(uint64(i), 1)), make([]float64, n*p)
			for at := range values {
				row := at / p
				values[at] = rng.NormFloat64() + 6
				if at%p%20 == 0 && row >= n/3 && row < n-n/5 {
					values[at] += 40 / math.Sqrt(float64(n))
				}
				if counts {
					values[at] = math.Round(values[at] * values[at] / 4)
				}
				if variant >= 2 && rng.IntN(20) == 0 {
					values[at] = math.NaN()
				}
			}
			m, opts := engine.TimeInRows(values, n, p), Options{Poisson: counts, Threads: 2}
			want, err := Detect(t.Context(), m, opts)
			if err != nil || len(want.Changes) == 0 {
				t.Fatalf("%v, variant %d: nothing to compare: %v", shape, variant, err)
			}
			least := engine.Budget{Memory: engine.LeastMemory(n, p) + bytesPerRow*int64(n), ScratchDir: t.TempDir()}
			if got, err := Detect(t.Context(), m.Within(least), opts); err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%v, variant %d: %d changes, and %d in memory: %v", shape, variant, len(got.Changes), len(want.Changes), err)
			}
		}
	}
}
