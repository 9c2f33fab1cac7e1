package calibrate

import (
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

// A Subject is what a calibration is for.
type Subject struct {
	Method string
	N, P   int
	// Settings spells out the options on which the thresholds depend. Saved
	// calibrations are matched against it, so a method must never reword it.
	Settings string
}

// Record returns the calibration with these thresholds, which mc simulated.
func (s Subject) Record(mc sim.MonteCarlo, thresholds ...float64) *engine.Calibration {
	return &engine.Calibration{
		Method: s.Method, N: s.N, P: s.P, Settings: s.Settings, Thresholds: thresholds,
		Noise: mc.Noise.String(), FalseAlarmRate: mc.FalseAlarmRate, Runs: mc.Runs, Seed: mc.Seed,
	}
}

// Check returns an error that names the difference, unless c is for this subject
// and has so many finite thresholds.
func (s Subject) Check(c *engine.Calibration, thresholds int) error {
	switch {
	case c.Method != s.Method:
		return fmt.Errorf("%w: it is for the method %q, not %q", engine.ErrCalibration, c.Method, s.Method)
	case c.N != s.N || c.P != s.P:
		return fmt.Errorf("%w: it is for n = %d time points and p = %d series, and the data has n = %d and p = %d", engine.ErrCalibration, c.N, c.P, s.N, s.P)
	case c.Settings != s.Settings:
		return fmt.Errorf("%w: it is for the settings %q, not %q", engine.ErrCalibration, c.Settings, s.Settings)
	case len(c.Thresholds) != thresholds:
		return fmt.Errorf("%w: it has %d thresholds, not %d", engine.ErrCalibration, len(c.Thresholds), thresholds)
	}
	for i, threshold := range c.Thresholds {
		if math.IsNaN(threshold) || math.IsInf(threshold, 0) {
			return fmt.Errorf("%w: threshold %d is %v", engine.ErrCalibration, i, threshold)
		}
	}
	return nil
}
