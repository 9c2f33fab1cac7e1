package hdcd

import (
	"cmp"
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/prepare"
	"github.com/hdcd-go/hdcd/sim"
)

// Calibrate simulates the threshold that gives opts.FalseAlarmRate, or 0.01 if
// that is zero, on n time points of p series of the given noise. Nil noise is
// Gaussian. The result serves [Detect] on any data of that shape, with the same
// Method, Search, Single and Difference, and can be saved and loaded.
func Calibrate(ctx context.Context, n, p int, opts Options, null sim.Noise) (*engine.Calibration, error) {
	opts = opts.withDefaults()
	if opts.Threshold != 0 || opts.ThresholdFactor != 0 || opts.Calibration != nil {
		return nil, method.BadOption("calibrating takes a false-alarm rate, not a threshold, a factor or a calibration")
	}
	differences := prepare.Settings{Difference: opts.Difference}
	if err := cmp.Or(opts.Check(), engine.CheckShape(n, p), differences.CheckRows(n)); err != nil {
		return nil, err
	}
	if opts.Difference {
		n--
	}
	return method.Calibrate(ctx, opts.Method.Handle(), n, p, opts.request(), opts.monteCarlo(null))
}

func (o Options) monteCarlo(noise sim.Noise) sim.MonteCarlo {
	mc := sim.MonteCarlo{Runs: o.Runs, FalseAlarmRate: o.FalseAlarmRate, Seed: o.Seed, Noise: noise}
	// The usual 1000 runs cannot show a rarer event than about 1 in 300.
	if o.Runs == 0 && o.FalseAlarmRate > 0 && o.FalseAlarmRate < 0.003 {
		mc.Runs = int(min(3/o.FalseAlarmRate, 1e9))
	}
	return mc
}
