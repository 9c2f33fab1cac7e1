package hdcd

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

// Detect finds the changes in the mean of x, in which NaN marks a missing
// value. Finding none is not an error.
//
// It keeps to the [engine.Budget] that x carries, by working in blocks.
//
// An error wraps one of package engine's, such as [engine.ErrShape], or is the
// context's. A bad value gives an [*engine.DataError], and a budget that is too
// small an [*engine.MemoryError].
func Detect(ctx context.Context, x engine.Matrix, opts Options) (Result, error) {
	opts = opts.withDefaults()
	n, p := x.Dims()
	if err := cmp.Or(opts.Check(), x.Err(), engine.CheckShape(n, p), checkShape(n, p, opts)); err != nil {
		return Result{}, err
	}
	return detectWithinBudget(ctx, x, opts)
}

func adjustAndFind(ctx context.Context, x engine.Matrix, opts Options) (Result, error) {
	x, err := adjust(ctx, x, opts)
	if err != nil {
		return Result{}, err
	}
	result, err := findAndDescribe(ctx, x, opts)
	if err != nil {
		return Result{}, err
	}
	if opts.Difference {
		result.undoDifference()
	}
	if opts.Times != nil {
		for i, c := range result.Changes {
			result.Changes[i].Time = opts.Times(c.Index)
		}
	}
	return result, nil
}

func findAndDescribe(ctx context.Context, x engine.Matrix, opts Options) (Result, error) {
	n, p := x.Dims()
	found, seen, err := findUnderNoise(ctx, x, opts)
	if err != nil {
		return Result{}, err
	}
	defer seen.white.Release()
	if found.Doubtful {
		if opts.FalseAlarmRate != 0 || opts.Threshold != 0 || opts.Calibration != nil {
			found.Changes = nil
		} else {
			found.Warnings = append(found.Warnings, "this is the likeliest place for a change, but the evidence is too weak to say that there is one")
		}
	}
	result := Result{
		Method: opts.Method.String(), Noise: opts.Noise, N: n, P: p, Scales: found.Scaling.Scales,
		Warnings: append(seriesWarnings(x, found.Scaling, seen.copies(), opts), found.Warnings...),
		Changes:  []Change{}, NoiseReport: reportNoise(seen.white),
	}
	if len(found.Changes) == 0 {
		return result, nil
	}
	if result.Changes, err = describe(ctx, changesOf(found), seen, result.Scales, opts); err != nil {
		return Result{}, err
	}
	return result, cmp.Or(x.Err(), seen.data.Err())
}

func checkShape(n, p int, opts Options) error {
	if opts.Names != nil && len(opts.Names) != p {
		return method.BadOption("%d names for %d series", len(opts.Names), p)
	}
	if opts.MinSegment > n/2 && opts.MinSegment > 1 {
		return fmt.Errorf("%w: no change can be found, because it needs a minimum segment of %d rows on each side and there are only %d rows",
			engine.ErrShape, opts.MinSegment, n)
	}
	return nil
}
