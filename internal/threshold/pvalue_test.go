package threshold

import (
	"math"
	"slices"
	"testing"
)

func TestPValueIsTheRateAtWhichTheThresholdIsMet(t *testing.T) {
	const n, p = 500, 100
	for _, rate := range []float64{0.3, 0.01, 1e-8} {
		// These squares just meet ESAC's dense penalty at that rate.
		penalty := 1.5 * (math.Sqrt(4*p*math.Log(n)) + 4*math.Log(n)) * rateMargin(rate, n)
		if got := PValue(slices.Repeat([]float64{1 + penalty/p}, p), n, 1, 1); math.Abs(got/rate-1) > 1e-9 {
			t.Errorf("the p-value is %v, not %v", got, rate)
		}
	}
	sparse := append(slices.Repeat([]float64{1}, p-1), 100)
	if plain, wide := PValue(sparse, n, 1, 1), PValue(sparse, n, 2, 1); plain > 1e-8 || wide < 1e6*plain || PValue(make([]float64, p), n, 1, 1) != 1 {
		t.Errorf("one series of 10 deviations has %v, and under a margin %v", plain, wide)
	}
}

func TestAFactorOnTheThresholdIsARate(t *testing.T) {
	const n = 500
	if got := (Threshold{Factor: rateMargin(1e-5, n)}).EffectiveRate(n); math.Abs(got/1e-5-1) > 1e-9 {
		t.Errorf("the rate is %v", got)
	}
}
