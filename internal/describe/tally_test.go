package describe

import (
	"math"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/sim"
)

// hdcd-cluster sums in this plain way, and must agree to the last bit.
func TestTalliesAreSumsInTimeOrder(t *testing.T) {
	const n, p, start = 700, 11, 3
	data := generate(t, sim.Spec{N: n, P: p, Noise: sim.MixedUnits{}})
	for _, at := range []int{1, 300*p + 1, 5*p + 9, (n-1)*p + 10} {
		data.Values[at] = math.NaN()
	}
	scales := []float64{1, 3, 0, 0.7, 1, 1, 1, 1, 1, 9, 1e-3}
	want := make([]tally, p)
	for j, scale := range scales {
		origin := firstObserved(data.Matrix(), j)
		for row := start; row < n && scale != 0; row++ {
			if v := data.Values[row*p+j]; !math.IsNaN(v) {
				want[j] = tally{Count: want[j].Count + 1, Sum: want[j].Sum + float64((v-origin)*(1/scale))}
			}
		}
	}
	kerneltest.EachSet(t, func(t *testing.T) {
		got := make([]tally, p)
		if err := newTallier(data.Matrix(), scales).add(t.Context(), got, start, n); err != nil || !slices.Equal(got, want) {
			t.Errorf("%v, not %v; error %v", got, want, err)
		}
	})
}
