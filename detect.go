package hdcd

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/describe"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/prepare"
	"github.com/hdcd-go/hdcd/internal/threshold"
)

// Detect finds the changes in the mean of x, or those of [Options.Find]. NaN marks
// a missing value. Finding none is not an error.
//
// It keeps to the [engine.Budget] that x carries, by working in blocks.
//
// An error wraps one of package engine's, such as [engine.ErrShape], or is the
// context's. A bad value gives an [*engine.DataError], and a budget that is too
// small an [*engine.MemoryError].
func Detect(ctx context.Context, x engine.Matrix, opts Options) (Result, error) {
	n, p := x.Dims()
	d, err := newDetector(n, p, opts)
	if x.Err() != nil && opts.Check() == nil {
		err = x.Err()
	}
	if err != nil {
		return Result{}, err
	}
	defer d.Close()
	return d.Detect(ctx, x)
}

// pipeline takes the data down one line: model, threshold, method, description, other kinds.
func pipeline(ctx context.Context, x engine.Matrix, opts Options, kept *method.Kept, result *Result) error {
	baseline, err := opts.alignBaseline(result)
	if err != nil {
		return err
	}
	opts.Baseline = baseline
	n, _ := x.Dims()
	prepared, err := prepare.Fit(ctx, x, opts.prepareSettings(n))
	if err != nil {
		return err
	}
	defer prepared.Close()

	if err := result.findMeans(ctx, prepared, opts.forMeans(), kept); err != nil {
		return err
	}
	return result.findKinds(ctx, prepared, opts)
}

// findMeans adds the steps in the mean and the bursts, and what was noticed on the way.
func (r *Result) findMeans(ctx context.Context, data *prepare.Data, opts Options, kept *method.Kept) error {
	found, err := find(ctx, data, opts, kept)
	if err != nil {
		return err
	}
	r.noteData(data, found.Scaling, opts)
	r.noteFinding(found, opts)
	if found.Doubtful && opts.setsThreshold() {
		found.Changes = nil
	}
	err = describe.Changes(ctx, data, found, opts.describeSettings(r.N), func(c describe.Change, moved []describe.Series) {
		r.add(KindMean, c, moved, opts)
	})
	slices.SortStableFunc(r.Changes, func(a, b Change) int { return a.Index - b.Index })
	return cmp.Or(err, data.Adjusted.Err(), data.Searched.Err())
}

// find runs the method, with the threshold that suits what the model left.
func find(ctx context.Context, data *prepare.Data, opts Options, kept *method.Kept) (method.Finding, error) {
	const modelShare = 0.5 // of the progress
	request, null := opts.request(), threshold.Null{Modelled: opts.Noise == NoiseAuto}
	if m := data.Model; m != nil && !data.Drifted {
		null.Scales, null.Margin, null.Filtered = m.InUse, m.Margin, m.Filtered()
		request.Progress = method.Share(opts.Progress, modelShare, 1)
	}
	if data.IsBlank() {
		if opts.Progress != nil {
			opts.Progress(1)
		}
		return method.Finding{}, nil
	}
	n, _ := data.Searched.Dims()
	request.Kept, request.Threshold = kept, request.Under(null, opts.traits().Law, n)
	found, err := method.Run(ctx, opts.Method.Handle(), data.Searched, request, opts.monteCarlo(nil))
	found.Doubtful = found.Doubtful || data.Drifted
	return found, err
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
