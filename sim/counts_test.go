package sim

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hdcd-go/hdcd/engine"
)

func TestChangesMoveTheRateOfCounts(t *testing.T) {
	const n, p = 6000, 6
	for _, rate := range []float64{0.5, 4, 900} {
		spec := Spec{N: n, P: p, Noise: Poisson{Rate: rate}, Changes: Evenly(n, 2, 5, 3), Seed: 2}
		data, err := spec.Generate()
		if err != nil {
			t.Fatal(err)
		}
		stream, _ := spec.Stream()
		for row := range slices.Chunk(data.Values, p) {
			streamed := make([]float64, p)
			if stream.Next(streamed); !slices.Equal(streamed, row) || slices.ContainsFunc(row, func(v float64) bool { return v < 0 || v != math.Trunc(v) }) {
				t.Fatalf("rate %v: generated %v, streamed %v", rate, row, streamed)
			}
		}
		rates := slices.Repeat([]float64{rate}, p)
		for _, c := range data.Changes {
			if norm := floats.Norm(c.Shifts, 2); math.Abs(norm-3*math.Sqrt(rate)) > 1e-9 {
				t.Errorf("rate %v: the shifts have norm %v", rate, norm)
			}
			for i, j := range c.Series {
				rates[j] += c.Shifts[i]
			}
			for j, want := range rates {
				values := make([]float64, n/3)
				for i := range values {
					values[i] = data.Values[(c.Index+i)*p+j]
				}
				// Four standard errors each. The variance follows the rate too.
				mean, variance := stat.MeanVariance(values, nil)
				if !(math.Abs(mean-want) < 4*math.Sqrt(want/(n/3)) && math.Abs(variance-want) < 4*math.Sqrt((want+2*want*want)/(n/3))) {
					t.Errorf("series %d from row %d has mean %v and variance %v, want %v", j, c.Index, mean, variance, want)
				}
			}
		}
	}
}

func TestAGivenShiftMayEndTheCountsButNotPassZero(t *testing.T) {
	spec := Spec{N: 40, P: 1, Noise: Poisson{Rate: 30}, Changes: []Change{{Index: 20, Series: []int{0}, Shifts: []float64{-30}}}}
	if data, err := spec.Generate(); err != nil || slices.Min(data.Values[:20]) == 0 || slices.Max(data.Values[20:]) != 0 {
		t.Errorf("got %v, %v", data.Values, err)
	}
	spec.Changes[0].Shifts[0] = -31
	if _, err := spec.Generate(); !errors.Is(err, engine.ErrOption) {
		t.Errorf("a negative rate gave %v", err)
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
