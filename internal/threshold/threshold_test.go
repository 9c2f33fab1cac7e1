package threshold

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

func TestScaleErrorIsThatOfTheEstimator(t *testing.T) {
	const n = 128
	rng, x, scales := rand.New(rand.NewPCG(1, 2)), make([]float64, n), make([]float64, 4000)
	for i := range scales {
		sim.Gaussian{}.Fill(x, 1, rng)
		scales[i] = plain.Scale(x)
	}
	if got := stat.StdDev(scales, nil) * math.Sqrt(n); math.Abs(got/scaleError-1) > 0.05 {
		t.Errorf("the error is %v", got)
	}
}

func TestAMarginMovesEveryUnitAlike(t *testing.T) {
	const n, margin = 1000, 4
	asked, null := Threshold{Factor: 3}, Null{Modelled: true, Scales: []float64{1}, Margin: margin}
	likelihood := Law{Unit: LogLikelihood, Quantile: func(int, float64) float64 { return leastSquared(n) / 2 }}
	squared, linear, ratio := asked.Under(null, Law{Unit: Squared}, n), asked.Under(null, Law{Unit: Linear}, n), asked.Under(null, likelihood, n)
	if squared.Factor != 3*margin || linear.Factor != 3*math.Sqrt(margin) || ratio.Factor != 3 || math.Abs(ratio.Value-margin*leastSquared(n)/2) > 1e-12 {
		t.Errorf("squared %+v, linear %+v, log-likelihood %+v", squared, linear, ratio)
	}
}

func TestOnlyThePublishedNullSimulatesARate(t *testing.T) {
	asked := Threshold{Factor: 1, Rate: 1e-4}
	if got := asked.Under(Null{}, Law{}, 100); !got.NeedsCalibration(Law{}) || got.NeedsCalibration(Law{Simulates: true}) || got.Factor != 1 {
		t.Errorf("without a model: %+v", got)
	}
	// A rate that is 100 times rarer adds 2 ln 100 to a threshold of 4 ln 100.
	if got := asked.Under(Null{Modelled: true, Scales: []float64{1}, Margin: 1}, Law{}, 100); got.NeedsCalibration(Law{}) || math.Abs(got.Factor-1.5) > 1e-12 {
		t.Errorf("with a model: %+v", got)
	}
}

func TestFilteringRaisesScalesUnlessThereIsSlack(t *testing.T) {
	null := Null{Modelled: true, Scales: []float64{1, 0}, Margin: 1, Filtered: true}
	for _, c := range []struct {
		asked Threshold
		law   Law
		want  []float64
	}{
		{Threshold{}, Law{}, []float64{math.Sqrt(1.2), 0}},
		{Threshold{}, Law{Conservative: true}, []float64{1, 0}},
		{Threshold{Calibration: new(engine.Calibration)}, Law{}, nil},
	} {
		if got := c.asked.Under(null, c.law, 100).Scales; !slices.Equal(got, c.want) {
			t.Errorf("%+v: the scales are %v", c, got)
		}
	}
}
