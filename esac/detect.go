package esac

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

// A Change is a shift in the mean of some of the series.
type Change struct {
	// Index is the first row of the new segment, counted from 0.
	Index int
	// Score is the score (6) under the analytic penalty. Detecting with a lower
	// penalty than that, or locating a change that is not there, can make it negative.
	Score float64
	// Interval is where the change was detected.
	Interval engine.Interval
	// Sparsity is the level that won: a power of two, or p for the dense level.
	Sparsity int
	// Series lists the series whose CUSUMs pass that level's threshold, in order.
	// Changes may share a list, so it must not be modified.
	Series []int
}

// Result is what Detect or Locate found.
type Result struct {
	// Changes are in order of index.
	Changes []Change
	Scaling engine.Scaling
}

// Detect finds every change in the mean of m.
func Detect(ctx context.Context, m engine.Matrix, opts Options) (Result, error) {
	return method.Once(ctx, m, opts, NewDetector, (*Detector).Detect)
}

// Locate estimates where a single change lies, whether or not there is one. The
// result has one change, or none if every series was skipped.
func Locate(ctx context.Context, m engine.Matrix, opts Options) (Result, error) {
	return method.Once(ctx, m, opts, NewDetector, (*Detector).Locate)
}

// Test reports whether the whole of m, as one interval, shows a change.
func Test(ctx context.Context, m engine.Matrix, opts Options) (bool, error) {
	return method.Once(ctx, m, opts, NewDetector, (*Detector).Test)
}
