package esac

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/method"
)

// Options selects a variant of ESAC. The zero value is the recommended one.
type Options struct {
	// Search is engine.Narrowest (Algorithm 1), which is the default, or engine.Greedy.
	Search engine.Search
	// Seeding shapes the intervals that the search tries.
	Seeding engine.Seeding

	// The variants of Appendix D. They can be combined.

	// Trim goes on searching only outside the detecting interval (Algorithm 2).
	Trim bool
	// MidpointTest tests each interval at its middle alone (Algorithm 3).
	MidpointTest bool
	// MidpointEstimate reports the middle of the detecting interval.
	MidpointEstimate bool

	// Scales gives each series' noise deviation, where it is known. A 0 skips the
	// series. Nil estimates them.
	Scales []float64
	// Calibration replaces the analytic penalty for detection with a simulated
	// one, from Calibrate for Detect, or from CalibrateTest for Test. The
	// analytic penalty still locates.
	Calibration *engine.Calibration
	// ThresholdFactor multiplies the penalty for detection. Zero means 1.
	ThresholdFactor float64

	// Threads is the most goroutines to use. Zero means GOMAXPROCS. Results do not depend on it.
	Threads int
	// Progress, if set, is called on the caller's goroutine with the share done.
	Progress func(done float64)
}

const name = "esac"

var searches = []engine.Search{engine.Narrowest, engine.Greedy}

func (o *Options) check() error {
	return cmp.Or(method.CheckSearch(name, o.Search, searches), method.CheckPositive("ThresholdFactor", o.ThresholdFactor))
}

func (o *Options) factor() float64 { return cmp.Or(o.ThresholdFactor, 1) }

// A purpose is what a calibration is for.
type purpose bool

const forSearch, forTest purpose = false, true

// subject spells out what the distribution of the sums depends on.
func (o *Options) subject(use purpose, n, p int) calibrate.Subject {
	intervals := o.Seeding.String()
	if use == forTest {
		intervals = "whole-interval"
	}
	settings := fmt.Sprintf("%s midpoint-test=%t known-scales=%t", intervals, o.MidpointTest, o.Scales != nil)
	return calibrate.Subject{Method: name, N: n, P: p, Settings: settings}
}

// checkCalibration refuses a Calibration that is for another use, shape or number of levels.
func (o *Options) checkCalibration(use purpose, n, p, levels int) error {
	if err := o.subject(use, n, p).Check(o.Calibration, levels); err != nil {
		return err
	}
	if slices.Min(o.Calibration.Thresholds) < 0 {
		return fmt.Errorf("%w: it has a negative penalty", engine.ErrCalibration)
	}
	return nil
}
