package hdcd

import (
	"cmp"
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

func (o Options) adapter() method.Adapter { return method.Unwrap(o.Method.Handle()) }

// request is what the options ask of the method, before any noise model.
func (o Options) request() method.Request {
	return method.Request{
		Single: o.Single, Search: o.Search, Poisson: o.Noise == NoisePoisson, Auto: o.Noise == NoiseAuto,
		FalseAlarmRate: o.FalseAlarmRate, Threshold: o.Threshold, Calibration: o.Calibration,
		ThresholdFactor: cmp.Or(o.ThresholdFactor, 1), Margin: 1,
		Runs: o.Runs, Seed: o.Seed, Threads: o.Threads, Progress: o.Progress,
	}
}

// run calls the method, after simulating a threshold if a rate was asked for.
func (o Options) run(ctx context.Context, x engine.Matrix, r method.Request) (_ method.Finding, err error) {
	adapter := o.adapter()
	if r.FalseAlarmRate == 0 || adapter.Traits().OwnRate {
		return adapter.Find(ctx, x, r)
	}
	const simulationShare = 0.99
	simulating := r
	simulating.Progress, r.Progress = progressBetween(r.Progress, 0, simulationShare), progressBetween(r.Progress, simulationShare, 1)
	n, p := x.Dims()
	if r.Calibration, err = adapter.Calibrate(ctx, n, p, simulating, o.monteCarlo(nil)); err != nil {
		return method.Finding{}, err
	}
	return adapter.Find(ctx, x, r)
}

// progressBetween maps a stage's progress onto its share of the whole.
func progressBetween(report func(float64), from, to float64) func(float64) {
	if report == nil {
		return nil
	}
	return func(done float64) { report(from + done*(to-from)) }
}

func changesOf(found method.Finding) []Change {
	changes := make([]Change, len(found.Changes))
	for i, c := range found.Changes {
		changes[i] = Change{
			Index: c.Index, Score: c.Score, Interval: [2]int{c.Interval.Start, c.Interval.End}, Sparsity: c.Sparsity, Direction: c.Direction,
		}
	}
	return changes
}
