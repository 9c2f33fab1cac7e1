package hdcd

import (
	"context"
	"errors"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/noise"
)

// leastBaseline is the fewest rows that say anything about correlations.
const leastBaseline = 20

// findAgainstBaseline decorrelates x by [Options.Baseline] before the method
// sees it. That mixes the series, so they are still described from x.
func findAgainstBaseline(ctx context.Context, x engine.Matrix, opts Options) (method.Finding, view, error) {
	model, err := learnBaseline(ctx, x, opts)
	if err != nil {
		return method.Finding{}, view{}, err
	}
	own, err := noise.Whiten(ctx, x, opts.Threads)
	if err != nil {
		return method.Finding{}, view{}, err
	}
	mixed, err := model.Decorrelate(ctx, x)
	if err != nil {
		return method.Finding{}, view{}, err
	}
	opts.Baseline = nil
	found, seen, err := findUnderNoise(ctx, mixed.Within(without(x.Budget(), baselineBytes(x.Dims()))), opts)
	found.Scaling, seen.source = own.Scaling, own
	return found, seen, err
}

func learnBaseline(ctx context.Context, x engine.Matrix, opts Options) (*noise.Baseline, error) {
	_, p := x.Dims()
	quiet := *opts.Baseline
	switch rows, series := quiet.Dims(); {
	case quiet.Err() != nil:
		return nil, fmt.Errorf("the baseline: %w", quiet.Err())
	case series != p:
		return nil, fmt.Errorf("%w: the baseline has %d series, and the data %d", engine.ErrShape, series, p)
	case rows < leastBaseline:
		return nil, fmt.Errorf("%w: the baseline has %d rows, where at least %d are needed", engine.ErrShape, rows, leastBaseline)
	}
	var model *noise.Baseline
	quiet, err := adjust(ctx, quiet, opts)
	if err == nil {
		model, err = noise.LearnBaseline(ctx, quiet, opts.Threads)
	}
	if err != nil {
		return nil, baselineError{err}
	}
	return model, nil
}

// A baselineError matches its cause with errors.Is but not errors.As, since the
// row of a DataError would be taken for one of the data.
type baselineError struct{ cause error }

func (e baselineError) Error() string        { return "the baseline: " + e.cause.Error() }
func (e baselineError) Is(target error) bool { return errors.Is(e.cause, target) }
