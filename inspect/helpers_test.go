package inspect

import (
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
