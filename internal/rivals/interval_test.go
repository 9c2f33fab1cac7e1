package rivals

import (
	"errors"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

func TestRefitInterval(t *testing.T) {
	const n, p = 200, 3
	ones := []float64{1, 1, 1}
	// Without noise the jump is the shift, and the interval reaches ⌈11.03/shift²⌉ rows.
	for shift, want := range map[float64][2]int64{1: {108, 132}, -2: {117, 123}, 0.3: {0, n}, 0: {0, n}} {
		values := make([]float64, n*p)
		for row := range n {
			values[row*p] = 1e-3 * float64(row%2)
			if row >= 120 {
				values[row*p+1] = shift
			}
		}
		x := engine.TimeInRows(values, n, p)
		if got, err := RefitInterval(t.Context(), x, 110, ones); err != nil || got != want {
			t.Errorf("shift %v: %v, not %v; error %v", shift, got, want, err)
		}
		if _, err := RefitInterval(t.Context(), x, n, ones); !errors.Is(err, engine.ErrOption) {
			t.Errorf("a first estimate at the end: %v", err)
		}
	}
}

func TestRefitMovesEstimatesToTheirChanges(t *testing.T) {
	data, err := sim.Spec{N: 200, P: 30, Changes: sim.Evenly(200, 2, 3, 6)}.Generate()
	if err != nil {
		t.Fatal(err)
	}
	if got, err := Refit(t.Context(), data.Matrix(), []int{55, 145}, 2); err != nil || !slices.Equal(got, data.Indices()) {
		t.Errorf("got %v, %v, want %v", got, err, data.Indices())
	}
}
