package hdcd

import (
	"cmp"
	"math"

	"github.com/hdcd-go/hdcd/internal/describe"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/prepare"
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

func (o Options) prepareSettings(n int) prepare.Settings {
	return prepare.Settings{
		Auto: o.Noise == NoiseAuto, Season: o.Season, Difference: o.Difference, Baseline: o.Baseline, Single: o.Single, Threads: o.Threads,
		Rate: o.request().EffectiveRate(n),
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

func (o Options) describeSettings(n int) describe.Settings {
	_, executor := method.Unwrap(o.Method.Handle())
	return describe.Settings{Single: o.Single, MinSegment: o.MinSegment, MaxChanges: o.MaxChanges, Executor: executor, Rate: o.request().EffectiveRate(n)}
}

// reset empties the result, and keeps the room in its lists.
func (r *Result) reset(n, p int, o Options) {
	*r = Result{
		Method: o.Method.String(), Noise: o.Noise, N: n, P: p,
		Warnings: emptied(r.Warnings), Diagnostics: emptied(r.Diagnostics), Changes: emptied(r.Changes), Bursts: emptied(r.Bursts),
	}
}

// emptied never returns nil.
func emptied[T any](list []T) []T {
	if list == nil {
		return []T{}
	}
	return list[:0]
}

// add records a change, or a burst.
func (r *Result) add(kind Kind, c describe.Change, moved []describe.Series, o Options) {
	lag, time := 0, ""
	if o.Difference { // difference t leads to row t+1
		lag = 1
	}
	if o.Times != nil {
		time = o.Times(c.Index + lag)
	}
	series := make([]Series, len(moved))
	for i, s := range moved {
		series[i] = Series{Name: o.name(s.Column), Column: s.Column, Shift: s.Shift, Before: s.Before, After: s.After}
		if percent := 100 * (s.Shift / math.Abs(s.Before)); s.Relative && !math.IsInf(percent, 0) {
			series[i].Percent = percent
		}
	}
	if c.End > 0 {
		r.Bursts = append(r.Bursts, Burst{Start: c.Index + lag, End: c.End + lag, Time: time, Open: c.End+lag == r.N, PValue: c.PValue, Series: series})
		return
	}
	r.Changes = append(r.Changes, Change{
		Index: c.Index + lag, Time: time, Kind: kind, PValue: c.PValue, Score: c.Score, Sparsity: c.Sparsity, Direction: c.Direction, Series: series,
		Interval:   [2]int{c.Interval.Start + lag, c.Interval.End + lag},
		Confidence: [2]int{c.Confidence[0] + lag, c.Confidence[1] + lag},
	})
}
