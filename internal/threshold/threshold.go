// Package threshold goes from what the caller asked for, and what the noise model
// left, to the threshold that a method is to use. A method only declares its Law.
package threshold

import (
	"cmp"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// DefaultRate is the chance of a false alarm that applies where none is given.
const DefaultRate = 0.01

// A Unit is how a method's score grows with the CUSUMs C.
type Unit int

// The units.
const (
	Squared       Unit = iota // as C²
	Linear                    // as |C|
	LogLikelihood             // as C²/2, less a penalty
)

// A Law is how a method's largest score behaves on noise.
type Law struct {
	Unit Unit
	// TakesValue says that one number can stand for the threshold.
	TakesValue bool
	// Conservative says that the published threshold holds its rate with enough to
	// spare for scales that were only estimated.
	Conservative bool
	// Simulates says that the method meets a rate itself, because its simulation
	// depends on the data. Other methods are handed a calibration instead.
	Simulates bool
	// Quantile is required of a LogLikelihood, whose published threshold holds no
	// rate. It returns the score that noise passes in n rows with about that chance.
	Quantile func(n int, rate float64) float64
}

// A Null is the noise that a model leaves for the method. The zero value is what the
// papers assume: independent and Gaussian, with scales for the method to estimate.
type Null struct {
	// Modelled says that the caller wants a rate held, and not the published threshold.
	Modelled bool
	// Scales, if not nil, has each series' noise deviation, or 0 to skip it.
	Scales []float64
	// Margin is how far dependence across series inflates squared CUSUMs. It is set with Scales.
	Margin float64
	// Filtered says that dependence was estimated and removed, which leaves the
	// largest of many CUSUMs a heavier tail than a Gaussian's.
	Filtered bool
}

// A Threshold is what the caller asked for, as hdcd.Options explains it, or what
// the method is to use. With no Rate, Value or Calibration it is the published one.
type Threshold struct {
	Rate, Value float64
	Calibration *engine.Calibration
	Factor      float64 // in the method's unit; never 0
	// Scales, if not nil, replaces the method's estimate of each series' noise deviation.
	Scales []float64
}

// NeedsCalibration reports whether a simulation must come before the method can run.
func (t Threshold) NeedsCalibration(law Law) bool { return t.Rate != 0 && !law.Simulates }

// Under returns the threshold that meets t on n rows of the null's noise.
func (t Threshold) Under(null Null, law Law, n int) Threshold {
	margin := 1.0
	if null.Scales != nil {
		margin = null.Margin
		if law.Conservative && t.Calibration == nil && t.Value == 0 {
			margin *= spared(null.Scales)
		}
		if t.Calibration == nil { // or the simulation estimated the scales, so the method must too
			t.Scales = cautiousScales(null, law)
		}
		if t.Calibration == nil && t.Value == 0 {
			margin *= rateMargin(cmp.Or(t.Rate, DefaultRate), n)
			t.Rate = 0
		}
	}
	switch unset := t.Calibration == nil && t.Value == 0 && t.Rate == 0; {
	case law.Unit == Linear:
		t.Factor *= math.Sqrt(margin)
	case law.Unit == LogLikelihood && null.Modelled && unset:
		t.Value = law.Quantile(n, DefaultRate) + (margin-1)*(leastSquared(n)/2)
		if null.Filtered {
			t.Value += filteredTail
		}
	default:
		t.Factor *= margin
	}
	return t
}

// spared is the share of a conservative threshold that holds the rate. Its constants were
// chosen for many series, and are far more than a few need.
func spared(scales []float64) float64 {
	const forOne, perDoubling = 0.75, 0.05
	series := 0.0
	for _, scale := range scales {
		if scale > 0 {
			series++
		}
	}
	return min(1, forOne+perDoubling*math.Log2(max(1, series)))
}

// filteredTail is what Null.Filtered adds to a log-likelihood.
const filteredTail = 2

// leastSquared is the least of the methods' thresholds on a squared CUSUM.
func leastSquared(n int) float64 { return 4 * math.Log(float64(n)) }

// rateMargin moves a threshold that holds the default rate to another rate. A
// squared CUSUM's tail falls by e for every 2.
func rateMargin(rate float64, n int) float64 {
	const least = 0.5
	return max(least, 1+2*math.Log(DefaultRate/rate)/leastSquared(n))
}
