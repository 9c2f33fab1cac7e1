package hdcd

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/describe"
	"github.com/hdcd-go/hdcd/internal/kinds"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/prepare"
	"github.com/hdcd-go/hdcd/internal/threshold"
)

// The kinds of change that are found only if [Options.Find] asks for them.
const (
	// KindVariance is a step in the spread of the noise. The levels of its series are deviations.
	KindVariance Kind = "variance"
	// KindSlope is a bend in a line. The levels of its series are slopes, in the data's units a row.
	KindSlope Kind = "slope"
)

// Kinds returns every kind of change, as for [Options.Find].
func Kinds() []Kind { return []Kind{KindMean, KindVariance, KindSlope} }

func (o Options) finds(kind Kind) bool {
	return slices.Contains(o.Find, kind) || len(o.Find) == 0 && kind == KindMean
}

func (o Options) findsMore() bool { return o.finds(KindVariance) || o.finds(KindSlope) }

func checkKinds(o Options) error {
	for _, kind := range o.Find {
		if !slices.Contains(Kinds(), kind) {
			return method.BadOption("the kinds of change to find are mean, variance and slope, not %q", kind)
		}
	}
	switch {
	case !o.findsMore():
		return nil
	case o.Noise != NoiseAuto:
		return method.BadOption("changes in variance and slope need the auto noise model, not %s", o.Noise)
	case o.Single:
		return method.BadOption("a single change can be estimated only in the mean; keep the strongest one of any kind with a limit of 1 change")
	}
	return nil
}

// forMeans returns the options under which the steps in the mean are found. If other kinds
// follow, the limits on their number wait for those, and so does half of the progress.
func (o Options) forMeans() Options {
	if o.findsMore() {
		o.MinSegment, o.MaxChanges, o.Progress = 0, 0, method.Share(o.Progress, 0, meansShare)
	}
	return o
}

const (
	meansShare = 0.5 // of the progress
	// kindShare is the share of the false-alarm rate that each kind adds to that of the mean.
	kindShare = 0.5
)

// findKinds adds the changes in slope and variance to those in the mean, and leaves each
// event to the kind that explains it best.
func (r *Result) findKinds(ctx context.Context, data *prepare.Data, opts Options) error {
	if opts.Noise == NoiseAuto && !opts.Single {
		r.noteOtherKinds(data, opts)
	}
	if !opts.findsMore() {
		return data.Adjusted.Err()
	}
	m := data.Own
	n, _ := data.Adjusted.Dims()
	rate := kindShare * opts.request().EffectiveRate(n)
	var bends []int
	var err error
	if opts.finds(KindSlope) {
		bends, err = r.findBends(ctx, m, n, rate, opts)
	}
	if !opts.finds(KindMean) {
		r.Changes, r.Bursts = slices.DeleteFunc(r.Changes, func(c Change) bool { return c.Kind == KindMean }), r.Bursts[:0]
	}
	if err == nil && opts.finds(KindVariance) {
		err = r.findSpreads(ctx, m, n, bends, rate, opts)
	}
	if err != nil {
		return err
	}
	r.keepBestExplanations(opts)
	if opts.Progress != nil {
		opts.Progress(1)
	}
	return nil
}

// findBends adds the changes in slope, and drops the steps that are pieces of one. It returns their rows in the model.
func (r *Result) findBends(ctx context.Context, m *model.Model, n int, rate float64, opts Options) (rows []int, err error) {
	const manySeries = 16
	steps := make([]kinds.Step, len(r.Changes))
	for k, c := range r.Changes {
		steps[k] = kinds.Step{Row: c.Index - (r.N - n), Diffuse: c.Sparsity >= manySeries}
		for _, s := range c.Series {
			steps[k].Series = append(steps[k].Series, s.Column)
		}
	}
	bends, explained, err := kinds.Bends(ctx, m, n, r.P, steps, rate)
	if err != nil {
		return nil, err
	}
	kept := r.Changes[:0]
	for k, c := range r.Changes {
		if !explained[k] {
			kept = append(kept, c)
		}
	}
	r.Changes = kept
	for _, b := range bends {
		r.add(KindSlope, b.Change, b.Series, opts)
		rows = append(rows, b.Index)
	}
	return rows, nil
}

// findSpreads adds the changes in variance. They are steps in the mean of a feature, which goes down
// the same pipeline. So its noise is modelled too, and a spread that keeps moving is no change.
func (r *Result) findSpreads(ctx context.Context, m *model.Model, n int, bends []int, rate float64, opts Options) error {
	feature, done, err := kinds.Spreads(ctx, m, n, r.P, bends)
	if err != nil {
		return err
	}
	found, err := stepsOfSpreads(ctx, feature, opts)
	done()
	found = slices.DeleteFunc(found, func(c Change) bool { return c.PValue > rate })
	if err != nil || len(found) == 0 {
		return err
	}
	spreads := make([]kinds.Spread, len(found))
	for k, c := range found {
		spreads[k].Row, spreads[k].Confidence, spreads[k].Pooled = c.Index, c.Confidence, c.Series == nil
		for _, s := range c.Series {
			spreads[k].Series = append(spreads[k].Series, describe.Series{Column: s.Column})
		}
	}
	if err := kinds.MeasureSpreads(ctx, m, n, r.P, bends, spreads); err != nil {
		return err
	}
	for k, c := range found {
		change := describe.Change{PValue: c.PValue, Confidence: spreads[k].Confidence}
		change.Index, change.Score, change.Sparsity, change.Direction = spreads[k].Row, c.Score, c.Sparsity, c.Direction
		change.Interval.Start, change.Interval.End = min(c.Interval[0], change.Index-1), max(c.Interval[1], change.Index+1)
		if spreads[k].Pooled {
			change.Sparsity, change.Direction = r.P, nil
		}
		if len(spreads[k].Series) > 0 {
			r.add(KindVariance, change, spreads[k].Series, opts)
		}
	}
	return nil
}

// stepsOfSpreads returns the steps in the feature of the spreads. Faint ones in most series can look like
// drift in each. Their mean then shows them, and those that it adds name no series.
func stepsOfSpreads(ctx context.Context, feature engine.Matrix, opts Options) ([]Change, error) {
	const manySeries, apartShare = 8, 20 // steps within one in so many of the rows are the same
	steps, err := stepsOf(ctx, feature, opts)
	if err != nil || len(steps.NoiseReport.Drifting) < max(manySeries, steps.P/2) {
		return steps.Changes, err
	}
	mean, err := kinds.Pooled(ctx, feature)
	if err != nil {
		return nil, err
	}
	// The method and its threshold were chosen for many series.
	pooled, err := stepsOf(ctx, mean, Options{FalseAlarmRate: max(threshold.LeastPValue, kindShare*opts.request().EffectiveRate(steps.N)), Threads: 1}.withDefaults())
	found := steps.Changes
	for _, c := range pooled.Changes {
		if !slices.ContainsFunc(steps.Changes, func(o Change) bool { return max(o.Index-c.Index, c.Index-o.Index) <= steps.N/apartShare }) {
			c.Series = nil
			found = append(found, c)
		}
	}
	slices.SortFunc(found, func(a, b Change) int { return a.Index - b.Index })
	return found, err
}

// stepsOf models a feature and finds its steps. What was to be done to the data has been done.
func stepsOf(ctx context.Context, feature engine.Matrix, opts Options) (steps Result, err error) {
	plain := opts.forMeans()
	plain.Difference, plain.Season, plain.Baseline, plain.Times = false, 0, nil, nil
	plain.Progress = method.Share(opts.Progress, meansShare, 1)
	n, p := feature.Dims()
	prepared, err := prepare.Fit(ctx, feature, plain.prepareSettings(n))
	if err != nil {
		return steps, err
	}
	defer prepared.Close()
	steps.reset(n, p, plain)
	err = steps.findMeans(ctx, prepared, plain, nil)
	return steps, err
}

// noteOtherKinds points to a plain change of a kind that was not asked for.
func (r *Result) noteOtherKinds(data *prepare.Data, opts Options) {
	const nearShare = 20 // a change in spread within one in so many of the rows goes with a step
	n, _ := data.Adjusted.Dims()
	bends, spreads := kinds.Glance(data.Own, data.Adjusted, !opts.finds(KindSlope), !opts.finds(KindVariance))
	spreads = slices.DeleteFunc(spreads, func(s kinds.Sighting) bool {
		return slices.ContainsFunc(r.Changes, func(c Change) bool { return max(c.Index-s.Row, s.Row-c.Index) <= n/nearShare && c.names(s.Column) })
	})
	note := func(code string, kind Kind, seen []kinds.Sighting) {
		var columns []int
		for _, s := range seen {
			columns = append(columns, s.Column)
		}
		if len(seen) > 0 {
			r.diagnose(code, fmt.Sprintf("series that seem to change their %s, which was not looked for: ", kind)+listSome(seen, func(s kinds.Sighting) string {
				return fmt.Sprintf("%q (near row %d)", opts.name(s.Column), s.Row+r.N-n)
			}), columns)
			r.Warnings[len(r.Warnings)-1] += "; --find all reports such changes"
		}
	}
	note("slope-change", KindSlope, bends)
	note("variance-change", KindVariance, spreads)
}

func (c Change) names(column int) bool {
	return slices.ContainsFunc(c.Series, func(s Series) bool { return s.Column == column })
}

// sameEventWithin is how many rows apart two reports of one event may lie, beyond their intervals.
const sameEventWithin = 5

// keepBestExplanations keeps the strongest of the changes of different kinds that are one event, and of
// those that the options' limits leave no room for. A burst at a change of another kind is a part of it.
func (r *Result) keepBestExplanations(opts Options) {
	meets := func(c Change, rows [2]int, series []Series) bool {
		return c.Confidence[0] <= rows[1]+sameEventWithin && rows[0] <= c.Confidence[1]+sameEventWithin &&
			len(series) > 0 && c.names(series[0].Column)
	}
	slices.SortStableFunc(r.Changes, func(a, b Change) int { return cmp.Compare(a.PValue, b.PValue) })
	kept := r.Changes[:0]
	for _, c := range r.Changes {
		displaces := func(o Change) bool {
			return o.Kind != c.Kind && meets(o, c.Confidence, c.Series) || max(o.Index-c.Index, c.Index-o.Index) < opts.MinSegment
		}
		if min(c.Index, r.N-c.Index) >= opts.MinSegment && !slices.ContainsFunc(kept, displaces) && (opts.MaxChanges == 0 || len(kept) < opts.MaxChanges) {
			kept = append(kept, c)
		}
	}
	slices.SortStableFunc(kept, func(a, b Change) int { return a.Index - b.Index })
	r.Changes = kept
	r.Bursts = slices.DeleteFunc(r.Bursts, func(b Burst) bool {
		return slices.ContainsFunc(kept, func(c Change) bool { return c.Kind != KindMean && meets(c, [2]int{b.Start, b.End}, b.Series) })
	})
}
