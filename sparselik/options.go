package sparselik

import (
	"cmp"
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/method"
)

// Options selects the model and its settings. The zero value is the paper's
// setting for normal data.
type Options struct {
	// Poisson takes the data for counts (section IV-B).
	Poisson bool
	// Seed fixes the randomisation of the p-values of counts.
	Seed uint64
	// Scales gives each series' noise deviation, where it is known. A 0 skips the
	// series. Nil estimates them. Counts take none.
	Scales []float64

	// Lambda1 and Lambda2 weigh the very sparse and the denser part of the score.
	// Zero means 1 and √(ln n / ln ln n). Neither may exceed 100.
	Lambda1, Lambda2 float64

	// Threshold is the critical value c that a penalised score must reach. Zero means 5.
	Threshold float64
	// Calibration replaces Threshold with a simulated value, from Calibrate for
	// Detect, or from CalibrateTest for Test.
	Calibration *engine.Calibration
	// ThresholdFactor multiplies the critical value. Zero means 1. A negative critical
	// value moves as far, and in the same direction, as its magnitude would.
	ThresholdFactor float64

	// Threads is the most goroutines to use. Zero means GOMAXPROCS. Results do not depend on it.
	Threads int
	// Progress, if set, is called on the caller's goroutine with the share done.
	Progress func(done float64)
}

const (
	name           = "sparse-likelihood"
	paperThreshold = 5
	maxLambda      = 100
)

func (o *Options) check() error {
	switch {
	case o.Poisson && o.Scales != nil:
		return method.BadOption("Poisson counts take no Scales")
	case math.IsNaN(o.Threshold) || math.IsInf(o.Threshold, 0):
		return method.BadOption("Threshold is %v, and must be finite", o.Threshold)
	case o.Threshold != 0 && o.Calibration != nil:
		return method.BadOption("give a Threshold or a Calibration, not both")
	}
	return cmp.Or(method.CheckPositive("ThresholdFactor", o.ThresholdFactor), checkLambdas(o.Lambda1, o.Lambda2))
}

func checkLambdas(lambda1, lambda2 float64) error {
	if !(min(lambda1, lambda2) >= 0 && max(lambda1, lambda2) <= maxLambda) {
		return method.BadOption("λ₁ is %v and λ₂ is %v, and both must be from 0 to %d", lambda1, lambda2, maxLambda)
	}
	return nil
}

// lambdas fills in the defaults: equation (15).
func (o *Options) lambdas(n int) (lambda1, lambda2 float64) {
	logN := math.Log(float64(n))
	return cmp.Or(o.Lambda1, 1), cmp.Or(o.Lambda2, math.Sqrt(logN/math.Log(logN)))
}

func (o *Options) criticalValue() float64 {
	c := cmp.Or(o.Threshold, paperThreshold)
	if o.Calibration != nil {
		c = o.Calibration.Thresholds[0]
	}
	return c + (cmp.Or(o.ThresholdFactor, 1)-1)*math.Abs(c)
}

// A purpose is what a calibration is for.
type purpose string

const forSearch, forTest purpose = "all-windows", "whole-interval"

// subject spells out what the distribution of the score depends on.
func (o *Options) subject(use purpose, n, p int) calibrate.Subject {
	settings := fmt.Sprintf("%s poisson=%t lambda1=%g lambda2=%g known-scales=%t", use, o.Poisson, cmp.Or(o.Lambda1, 1), o.Lambda2, o.Scales != nil)
	return calibrate.Subject{Method: name, N: n, P: p, Settings: settings}
}
