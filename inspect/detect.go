package inspect

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

// A Change is a shift in the mean of some of the series.
type Change struct {
	// Index is the first row of the new segment, counted from 0.
	Index int
	// Score is the largest absolute CUSUM of the projected series.
	Score float64
	// Interval is where the change was detected.
	Interval engine.Interval
	// Direction is the unit vector that the scaled series were projected on, with
	// its largest entry positive. The series with large entries drive the change.
	Direction []float64
}

// Result is what Detect or Locate found.
type Result struct {
	// Changes are in order of index.
	Changes []Change
	Scaling engine.Scaling
	// Threshold is the score that Detect required. It is 0 after Locate.
	Threshold float64
	// Unconverged says that an iteration, in practice ADMM, reached its limit, so
	// that a direction and its score are approximate.
	Unconverged bool
}

// Detect finds every change in the mean of m.
func Detect(ctx context.Context, m engine.Matrix, opts Options) (Result, error) {
	return once(ctx, m, opts, (*Detector).Detect)
}

// Locate estimates where a single change lies, whether or not there is one. The
// result has one change, or none if no series moves at all.
func Locate(ctx context.Context, m engine.Matrix, opts Options) (Result, error) {
	return once(ctx, m, opts, (*Detector).Locate)
}

// Test reports whether the whole of m, as one interval, shows a change.
func Test(ctx context.Context, m engine.Matrix, opts Options) (bool, error) {
	return once(ctx, m, opts, (*Detector).Test)
}

func once[Answer any](ctx context.Context, m engine.Matrix, opts Options, call func(*Detector, context.Context, engine.Matrix) (Answer, error)) (Answer, error) {
	if budget := m.Budget(); budget.Memory > 0 && m.Err() == nil {
		n, p := m.Dims()
		opts.Threads = min(opts.threads(), threadsWithin(budget, n, p, opts.NuclearNorm))
	}
	return method.Once(ctx, m, opts, NewDetector, call)
}
