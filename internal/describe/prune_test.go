package describe

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/sim"
)

func generate(t *testing.T, spec sim.Spec) sim.Data {
	data, err := spec.Generate()
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func TestPruneEqualsMeasuringAfresh(t *testing.T) {
	const n = 80
	rng := rand.New(rand.NewPCG(1, 2))
	for seed := range uint64(60) {
		x := generate(t, sim.Spec{N: n, P: 2, Seed: seed, Noise: sim.AR{Coefficient: 0.9}}).Matrix()
		measure := func(changes []Change) []segment {
			parts, err := measureSegments(t.Context(), newTallier(x, []float64{0.01, 0.01}), changes, method.Executor{})
			if err != nil {
				t.Fatal(err)
			}
			return parts
		}
		var changes []Change
		for _, z := range slices.Sorted(slices.Values(rng.Perm(n - 1)[:20])) {
			changes = append(changes, Change{Change: method.Change{Index: z + 1}})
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
		if got, want := indices(got), indices(want); !slices.Equal(got, want) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}
