package sim

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

func TestLikelihoodSignals(t *testing.T) {
	c := ThreeHarmonics([3]float64{1, 2, 3}, 20).Changes[2]
	if c.Index != 1500 || c.Series[0] != 40 || c.Series[39] != 79 || math.Abs(floats.Norm(c.Shifts, 2)-3) > 1e-12 || math.Abs(c.Shifts[0]/c.Shifts[3]-2) > 1e-12 {
		t.Errorf("the third change is %v", c)
	}
	if got := MixtureMeans(5, 3, 2); !slices.Equal(got, []float64{2, 1, 1, 0, 0}) {
		t.Errorf("the means are %v", got)
	}
}

func TestPoissonCounts(t *testing.T) {
	for text, rate := range map[string]float64{"poisson": 1, "poisson:0.5": 0.5, "poisson:1e+06": 1e6} {
		noise, err := ParseNoise(text)
		if err != nil || noise.String() != text {
			t.Fatalf("%s was read as %v, %v", text, noise, err)
		}
		data, _ := Spec{N: 100, P: 100, Noise: noise}.Generate()
		if mean, variance := stat.MeanVariance(data.Values, nil); math.Abs(mean/rate-1) > 0.06 || math.Abs(variance/rate-1) > 0.08 {
			t.Errorf("%s has mean %v and variance %v", text, mean, variance)
		}
	}
}
