package ocd

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

func TestSaddlepointMatchesChiSquared(t *testing.T) {
	for _, p := range []int{1, 10, 1_000_000} {
		for _, chance := range []float64{1e-4, 1e-12} {
			x := upperPoint(p, chance, level{0, 1, 1}) + float64(p)
			if ratio := (distuv.ChiSquared{K: float64(p)}).Survival(x) / chance; ratio < 1/1.5 || ratio > 1.5 {
				t.Errorf("p = %d: the point for %v has %.2f times that chance", p, chance, ratio)
			}
		}
	}
}

func TestFittedThresholdsRiseWithThePatience(t *testing.T) {
	for _, p := range []int{1, 2, 7, 500, 501, 10_000_000} {
		o, last := Recommended(p), triple{}
		o.Noise, o.MaxMemory, o.Progress = NoiseStandard, math.MaxInt64, func(float64) { t.Fatal("it simulates") }
		for _, o.Patience = range []int{1, 100, 5000, 1e6, math.MaxInt} {
			got, err := Calibrate(t.Context(), p, o)
			for k, threshold := range got.triple() {
				if err != nil || got == (Statistics{}) || !(threshold > last[k] || threshold == 0 && last[k] == 0) || math.IsInf(threshold, 0) {
					t.Errorf("p = %d, patience %d: got %v and %v, after %v", p, o.Patience, got, err, last)
				}
			}
			last = got.triple()
		}
	}
}

func TestOtherSettingsAreStillSimulated(t *testing.T) {
	for _, o := range []Options{{Beta: 2}, {WideGrid: true}, {Method: OCDPrime}, {Method: Mei}} {
		o.Patience, o.Runs = 20, 5
		want := mustNew(t, 3, o).Thresholds()
		o.Fitted = true
		if got := mustNew(t, 3, o).Thresholds(); got != want {
			t.Errorf("%+v: got %v, want %v", o, got, want)
		}
	}
}

func TestFittedThresholdsKeepThePatience(t *testing.T) {
	if testing.Short() {
		t.Skip("a simulation")
	}
	for _, o := range []Options{{Method: Grid}, {Sparsity: Adaptive}, {}} {
		o.Fitted = true
		for p, patience := range map[int]int{1: 2000, 7: 500, 35: 200} {
			o.Patience = patience
			checkPatience(t, p, o, 150, 0)
		}
	}
}

func TestAccuracyFitted(t *testing.T) {
	needAccuracy(t)
	for _, c := range []struct {
		method               Method
		p, patience, streams int
	}{
		{OCD, 4, 200_000, 100}, {OCD, 30, 20_000, 100}, {OCD, 100, 5000, 200}, {OCD, 400, 5000, 100},
		{Grid, 4, 200_000, 100}, {Grid, 100, 5000, 200}, {Grid, 600, 20_000, 100}, {Grid, 2000, 5000, 100}, {Grid, 100_000, 100, 100},
	} {
		o := Options{Method: c.method, Patience: c.patience, Fitted: true}
		if c.method == OCD {
			o.Sparsity = Adaptive
		}
		checkPatience(t, c.p, o, c.streams, 0)
	}
}
