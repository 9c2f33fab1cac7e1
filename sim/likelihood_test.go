package sim

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat"
)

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
