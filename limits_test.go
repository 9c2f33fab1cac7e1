package hdcd

import (
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/sim"
)

func TestLimitsKeepTheStrongest(t *testing.T) {
	data := generate(t, sim.Spec{N: 200, P: 6, Changes: []sim.Change{step(4, 0, 40), step(50, 1, 9), step(56, 2, 30), step(120, 3, 8), step(160, 4, 20)}})
	for _, c := range []struct {
		minSegment, maxChanges int
		want                   []int
	}{
		{4, 5, []int{4, 50, 56, 120, 160}},
		{10, 0, []int{56, 120, 160}},
		{10, 2, []int{56, 160}},
		{0, 1, []int{56}},
		{100, 0, []int{}},
	} {
		result := detect(t, data, Options{Noise: NoiseGaussian, MinSegment: c.minSegment, MaxChanges: c.maxChanges})
		if !slices.Equal(result.Indices(), c.want) {
			t.Errorf("%+v: got %v", c, result.Indices())
		}
	}
}
