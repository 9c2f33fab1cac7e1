package esac

import (
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// Options selects a variant of ESAC. The zero value is the recommended one.
type Options struct {
	// Seeding shapes the intervals that the search tries.
	Seeding engine.Seeding

	// The variants of Appendix D. They can be combined.

	// Trim goes on searching only outside the detecting interval (Algorithm 2).
	Trim bool
	// MidpointTest tests each interval at its middle alone (Algorithm 3).
	MidpointTest bool
	// Greedy takes the best interval of any width, and not the narrowest.
	Greedy bool
	// MidpointEstimate reports the middle of the detecting interval.
	MidpointEstimate bool

	// Scales gives each series' noise deviation, where it is known. A 0 skips the
	// series. Nil estimates them.
	Scales []float64
	// Calibration replaces the analytic penalty for detection with a simulated
	// one, from Calibrate for Detect, or from CalibrateTest for Test. The
	// analytic penalty still locates.
	Calibration *engine.Calibration
	// PenaltyFactor multiplies the penalty for detection. Zero means 1.
	PenaltyFactor float64

	// Threads is the most goroutines to use. Zero means GOMAXPROCS. Results do not depend on it.
	Threads int
	// Progress, if set, is called on the caller's goroutine with the share done.
	Progress func(done float64)
}

// method is the name that calibrations carry.
const method = "esac"

func (o *Options) penaltyFactor() (float64, error) {
	switch {
	case o.PenaltyFactor == 0:
		return 1, nil
	case o.PenaltyFactor > 0 && !math.IsInf(o.PenaltyFactor, 1):
		return o.PenaltyFactor, nil
	}
	return 0, fmt.Errorf("%w: PenaltyFactor is %v, and must be positive and finite", engine.ErrOption, o.PenaltyFactor)
}

// A purpose is what a calibration is for.
type purpose bool

const forSearch, forTest purpose = false, true

// settings spells out what the distribution of the sums depends on. Saved
// calibrations are matched against it, so its wording must not change.
func (o *Options) settings(use purpose) string {
	intervals := o.Seeding.String()
	if use == forTest {
		intervals = "whole-interval"
	}
	return fmt.Sprintf("%s midpoint-test=%t known-scales=%t", intervals, o.MidpointTest, o.Scales != nil)
}

// checkCalibration refuses a Calibration that is for another use, shape or number of levels.
func (o *Options) checkCalibration(use purpose, n, p, levels int) error {
	if err := o.Calibration.Check(method, n, p, o.settings(use), levels); err != nil {
		return err
	}
	if slices.Min(o.Calibration.Thresholds) < 0 {
		return fmt.Errorf("%w: it has a negative penalty", engine.ErrCalibration)
	}
	return nil
}
