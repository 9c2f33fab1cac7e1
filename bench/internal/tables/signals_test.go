package tables

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/sim"
)

func TestLikelihoodSignals(t *testing.T) {
	c := ThreeChanges([3]float64{1, 2, 3}, 20).Changes[2]
	if c.Index != 1500 || c.Series[0] != 40 || c.Series[39] != 79 || math.Abs(floats.Norm(c.Shifts, 2)-3) > 1e-12 || math.Abs(c.Shifts[0]/c.Shifts[3]-2) > 1e-12 {
		t.Errorf("the third change is %v", c)
	}
	if got := mixtureMeans(5, 3, 2); !slices.Equal(got, []float64{2, 1, 1, 0, 0}) {
		t.Errorf("the means are %v", got)
	}
}

// With p = 100, equal shifts in 50 series first pass at s = 8. Shifts of 1/i pass
// at s = 1, where the bar is 1.275/√7.64 = 0.46.
func TestEffectiveSupport(t *testing.T) {
	for power, want := range map[float64][2]int{0: {50, 8}, 1: {2, 1}} {
		got, sparsity := effectiveSupport(sim.Decaying(1, 50, 3, power), 100)
		if [2]int{len(got), sparsity} != want || got[len(got)-1] != len(got)-1 {
			t.Errorf("power %v: the effective support is %v, at sparsity %d", power, got, sparsity)
		}
	}
}
