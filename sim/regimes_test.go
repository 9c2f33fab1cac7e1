package sim

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
)

func TestDetectableSizeGivesThePublishedSizes(t *testing.T) {
	for _, c := range []struct {
		n, p, k int
		want    float64
	}{{200, 100, 1, 1.40}, {200, 100, 5, 2.00}, {200, 100, 24, 1.90}, {200, 5000, 18, 4.00}, {500, 1000, 10, 1.90}, {500, 5000, 5000, 3.32}} {
		if got := 2.5 * DetectableSize(c.n, c.p, c.k, c.n/5); math.Abs(got-c.want) > 0.005 {
			t.Errorf("%+v: %v", c, got)
		}
	}
}

func TestScattered(t *testing.T) {
	const n, p = 20, 50 // sparse up to 12
	rng := rand.New(rand.NewPCG(1, 1))
	for regime, want := range map[Regime][2]int{Sparse: {1, 12}, Dense: {13, p}, Mixed: {1, p}} {
		got := [2]int{p, 1}
		for range 300 {
			changes := append(Scattered(n, p, 4, regime, 3, rng), Change{Index: n})
			before := 0
			for i, c := range changes[:4] {
				k, spacing := len(c.Series), min(c.Index-before, changes[i+1].Index-c.Index)
				if spacing < 1 || math.Abs(floats.Norm(c.Shifts, 2)-3*DetectableSize(n, p, k, spacing)) > 1e-12 {
					t.Fatalf("change %d of %v", i, changes)
				}
				got, before = [2]int{min(got[0], k), max(got[1], k)}, c.Index
			}
		}
		if got != want {
			t.Errorf("%s changes move %v series, want %v", regime, got, want)
		}
	}
}

func TestSpreadChangesKeepTheirTotal(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	c := Leading(40, 200, 5, rng)
	for name, changes := range map[string][]Change{"staggered": Staggered(c, 3, rng), "gradual": Gradual(c, 3)} {
		total, first, last := make([]float64, 200), 40, 40
		for _, part := range changes {
			first, last = min(first, part.Index), max(last, part.Index)
			for i, j := range part.Series {
				total[j] += part.Shifts[i]
			}
		}
		if !floats.EqualApprox(total, c.Shifts, 1e-12) || first != 37 || last != 43 {
			t.Errorf("%s: from %d to %d, adding up to %v", name, first, last, total)
		}
	}
}

func TestNeighboursOfUniformNoise(t *testing.T) {
	const n, p = 20000, 3
	values := make([]float64, n*p)
	Neighbours{Correlation: 0.5, Noise: Uniform{}}.Fill(values, p, rand.New(rand.NewPCG(1, 3)))
	var got mat.SymDense
	stat.CovarianceMatrix(&got, mat.NewDense(n, p, values), nil)
	if want := mat.NewSymDense(p, []float64{1, 0.5, 0.25, 0.5, 1, 0.5, 0.25, 0.5, 1}); !mat.EqualApprox(&got, want, 0.03) {
		t.Errorf("covariance %v", mat.Formatted(&got))
	}
}
