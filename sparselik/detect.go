package sparselik

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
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
	return once(ctx, m, opts, (*Detector).Detect)
}

// Locate estimates where a single change lies, whether or not there is one. The
// result has one change, or none if every series was skipped.
func Locate(ctx context.Context, m engine.Matrix, opts Options) (Result, error) {
	return once(ctx, m, opts, (*Detector).Locate)
}

// Test reports whether the score of Locate reaches the critical value.
func Test(ctx context.Context, m engine.Matrix, opts Options) (bool, error) {
	return once(ctx, m, opts, (*Detector).Test)
}

// once builds a detector for one use.
func once[T Result | bool](ctx context.Context, m engine.Matrix, opts Options, use func(*Detector, context.Context, engine.Matrix) (T, error)) (answer T, err error) {
	if err := m.Err(); err != nil {
		return answer, err
	}
	n, p := m.Dims()
	d, err := NewDetector(n, p, opts)
	if err != nil {
		return answer, err
	}
	defer d.Close()
	return use(d, ctx, m)
}
