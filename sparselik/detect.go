package sparselik

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

// A Change is a shift in the mean of some of the series.
type Change struct {
	// Index is the first row of the new segment, counted from 0.
	Index int
	// Score is the penalised score (10) of splitting Interval at Index.
	Score float64
	// Interval is the window in which the change was detected.
	Interval engine.Interval
	// Series lists, in order, the series whose p-values at least double the
	// likelihood ratio. A change that is spread thinly may have none.
	Series []int
}

// Result is what Detect or Locate found.
type Result struct {
	// Changes are in order of index.
	Changes []Change
	// Scaling gives, for counts, the root of each series' mean.
	Scaling engine.Scaling
	// Threshold is the critical value, after any calibration and factor.
	Threshold float64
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

// Test reports whether the score of Locate reaches the critical value.
func Test(ctx context.Context, m engine.Matrix, opts Options) (bool, error) {
	return method.Once(ctx, m, opts, NewDetector, (*Detector).Test)
}
