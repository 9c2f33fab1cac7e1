package method

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

// Run runs a method, after simulating its threshold if that is needed. mc is for that.
func Run(ctx context.Context, h Handle, x engine.Matrix, r Request, mc sim.MonteCarlo) (_ Finding, err error) {
	switch simulated := r.NeedsCalibration(h.adapter.Traits().Law); {
	case simulated && r.Kept != nil && r.Kept.calibration != nil:
		r.Calibration = r.Kept.calibration
	case simulated:
		const simulationShare = 0.99
		simulating := r
		simulating.Progress, r.Progress = Share(r.Progress, 0, simulationShare), Share(r.Progress, simulationShare, 1)
		n, p := x.Dims()
		r.Calibration, err = Calibrate(ctx, h, n, p, simulating, mc)
		if err != nil {
			return Finding{}, err
		}
		if r.Kept != nil {
			r.Kept.calibration = r.Calibration
		}
	}
	if h.executor.Find != nil {
		return h.executor.Find(ctx, x, r)
	}
	return h.adapter.Find(ctx, x, r)
}

// Calibrate simulates a method's threshold.
func Calibrate(ctx context.Context, h Handle, n, p int, r Request, mc sim.MonteCarlo) (*engine.Calibration, error) {
	r.Driver = h.executor.Simulate
	return h.adapter.Calibrate(ctx, n, p, r, mc)
}

// Share maps a stage's progress onto its share of the whole. report may be nil.
func Share(report func(float64), from, to float64) func(float64) {
	if report == nil {
		return nil
	}
	return func(done float64) { report(from + done*(to-from)) }
}
