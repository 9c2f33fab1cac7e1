package sim_test

import (
	"math"
	"testing"

	"github.com/hdcd-go/hdcd/sim"
)

func TestChangesInVarianceAndSlope(t *testing.T) {
	const n, p = 30, 3
	spec := sim.Spec{N: n, P: p, Seed: 4}
	noise, err := spec.Generate()
	if err != nil {
		t.Fatal(err)
	}
	spec.Changes = []sim.Change{
		{Index: 5, Kind: sim.Variance, Series: []int{0}, Shifts: []float64{4}, Duration: 10},
		{Index: 10, Kind: sim.Slope, Series: []int{1}, Shifts: []float64{0.5}, Duration: 8},
	}
	data, err := spec.Generate()
	if err != nil {
		t.Fatal(err)
	}
	for row := range n {
		want := [p]float64(noise.Values[row*p:])
		if row >= 5 && row < 15 {
			want[0] *= 4
		}
		want[1] += 0.5 * float64(max(0, min(row-9, 8)))
		for j, v := range want {
			if got := data.Values[row*p+j]; math.Abs(got-v) > 1e-12 {
				t.Fatalf("row %d, series %d: got %v, want %v", row, j, got, v)
			}
		}
	}
	if back := data.Changes[2]; len(data.Changes) != 4 || back.Index != 15 || back.Kind != sim.Variance || back.Shifts[0] != 0.25 {
		t.Errorf("the truth is %+v", data.Changes)
	}
	for _, bad := range []sim.Spec{
		{N: n, P: p, Changes: []sim.Change{{Index: 5, Kind: "level", Sparsity: 1, Size: 1}}},
		{N: n, P: p, Changes: []sim.Change{{Index: 5, Kind: sim.Variance, Sparsity: 1}}},
		{N: n, P: p, Changes: []sim.Change{{Index: 5, Kind: sim.Slope, Sparsity: 1, Size: 1}}, Noise: sim.Poisson{Rate: 5}},
	} {
		if _, err := bad.Generate(); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}
