package hdcd

import (
	"math/rand/v2"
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

func TestPruneEqualsMeasuringAfresh(t *testing.T) {
	const n = 80
	rng := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(60) {
		x := generate(t, sim.Spec{N: n, P: 2, Seed: seed, Noise: sim.AR{Coefficient: 0.9}}).Matrix()
		measure := func(changes []Change) []segment {
			parts, err := measureSegments(t.Context(), newTallier(x, []float64{0.01, 0.01}), changes)
			if err != nil {
				t.Fatal(err)
			}
			return parts
		}
		var changes []Change
		for _, z := range slices.Sorted(slices.Values(rng.Perm(n - 1)[:20])) {
			changes = append(changes, Change{Index: z + 1})
		}
		minSegment, maxChanges := rng.IntN(12), 1+rng.IntN(15)
		got, _ := prune(changes, measure(changes), minSegment, maxChanges)

		want := slices.DeleteFunc(slices.Clone(changes), func(c Change) bool { return min(c.Index, n-c.Index) < minSegment })
		dropWeakest := func(shorterThan int) bool {
			parts, weakest := measure(want), -1
			for k := range want {
				short := min(parts[k].end-parts[k].start, parts[k+1].end-parts[k+1].start) < shorterThan
				if short && (weakest < 0 || strength(parts[k], parts[k+1]) <= strength(parts[weakest], parts[weakest+1])) {
					weakest = k
				}
			}
			if weakest >= 0 {
				want = slices.Delete(want, weakest, weakest+1)
			}
			return weakest >= 0
		}
		for dropWeakest(minSegment) {
		}
		for len(want) > maxChanges {
			dropWeakest(n)
		}
		if got, want := (Result{Changes: got}).Indices(), (Result{Changes: want}).Indices(); !slices.Equal(got, want) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}
