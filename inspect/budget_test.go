package inspect

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
)

func TestABudgetChangesNoBit(t *testing.T) {
	const n, p = 6000, 200
	if testing.Short() {
		t.Skip("the sums must outgrow the least budget")
	}
	m := punch(planted(t, 1, n, p, 2, p, 40), 0.01, rand.New(rand.NewPCG(1, 1))).Matrix()
	within := m.Within(engine.Budget{Memory: 3*engine.LeastMemory(n, p) + 4<<20, ScratchDir: t.TempDir()})
	for _, opts := range []Options{{}, {Dependence: Local}} {
		call := Detect
		if opts.splits() {
			call = Locate
		}
		if got, want := must(t)(call(t.Context(), within, opts)), must(t)(call(t.Context(), m, opts)); !reflect.DeepEqual(got, want) || len(got.Changes) == 0 {
			t.Errorf("%+v: found %v, want %v", opts, indices(got), indices(want))
		}
	}
	if _, err := Locate(t.Context(), within, Options{NuclearNorm: true}); !errors.As(err, new(*engine.MemoryError)) {
		t.Errorf("ADMM within the budget gave %v", err)
	}
}
