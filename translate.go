package hdcd

import (
	"cmp"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/describe"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/noise"
	"github.com/hdcd-go/hdcd/internal/threshold"
)

// Each stage of the pipeline has its own terms. These go to and from the public ones.

func (o Options) traits() method.Traits {
	adapter, _ := method.Unwrap(o.Method.Handle())
	return adapter.Traits()
}

func (o Options) setsThreshold() bool {
	return o.FalseAlarmRate != 0 || o.Threshold != 0 || o.Calibration != nil
}

func (o Options) noiseSettings() noise.Settings {
	return noise.Settings{
		Auto: o.Noise == NoiseAuto, Season: o.Season, Difference: o.Difference, Baseline: o.Baseline, Single: o.Single, Threads: o.Threads,
	}
}

// request is what the options ask of the method, before any noise model.
func (o Options) request() method.Request {
	return method.Request{
		Single: o.Single, Search: o.Search, Poisson: o.Noise == NoisePoisson,
		Threshold: threshold.Threshold{Rate: o.FalseAlarmRate, Value: o.Threshold, Calibration: o.Calibration, Factor: cmp.Or(o.ThresholdFactor, 1)},
		Runs:      o.Runs, Seed: o.Seed, Threads: o.Threads, Progress: o.Progress,
	}
}

func (o Options) describeSettings() describe.Settings {
	_, executor := method.Unwrap(o.Method.Handle())
	return describe.Settings{Single: o.Single, MinSegment: o.MinSegment, MaxChanges: o.MaxChanges, Executor: executor}
}

func newResult(x engine.Matrix, o Options) Result {
	n, p := x.Dims()
	return Result{Method: o.Method.String(), Noise: o.Noise, N: n, P: p, Warnings: []string{}, Diagnostics: []Diagnostic{}, Changes: []Change{}}
}

func (o Options) change(kind Kind, c describe.Change, moved []describe.Series) Change {
	lag := 0
	if o.Difference { // difference t leads to row t+1
		lag = 1
	}
	change := Change{
		Index: c.Index + lag, Kind: kind, Score: c.Score, Sparsity: c.Sparsity, Direction: c.Direction,
		Interval:   [2]int{c.Interval.Start + lag, c.Interval.End + lag},
		Confidence: [2]int{c.Confidence[0] + lag, c.Confidence[1] + lag},
		Series:     make([]Series, len(moved)),
	}
	if o.Times != nil {
		change.Time = o.Times(change.Index)
	}
	for i, s := range moved {
		change.Series[i] = Series{Name: o.name(s.Column), Column: s.Column, Shift: s.Shift}
	}
	return change
}
