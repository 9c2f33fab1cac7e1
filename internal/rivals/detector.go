package rivals

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/sim"
)

// A Change is a shift in the mean of some of the series.
type Change struct {
	// Index is the first row of the new segment, counted from 0.
	Index int
	// Score is the method's statistic.
	Score float64
	// Interval is where the change was detected.
	Interval engine.Interval
	// Sparsity is the number of series behind the score, and at least 1.
	Sparsity int
}

// Result is what Detect or Locate found.
type Result struct {
	// Changes are in order of index.
	Changes []Change
	Scaling engine.Scaling
}

// A Detector runs one method on matrices of one shape. It serves one call at a
// time, and a Result's Scaling is valid only until the next call.
type Detector struct {
	method Method
	opts   Options
	*searcher
	// from and to are the part of the progress that the current stage covers.
	from, to float64

	simulated    []float64
	simulatedFor null
}

// NewDetector prepares for matrices of n time points and p series.
func NewDetector(m Method, n, p int, opts Options) (*Detector, error) {
	opts, err := opts.complete(m)
	if err != nil {
		return nil, err
	}
	if c := opts.Calibration; c != nil {
		if err := opts.subject(m, n, p).Check(c, m.Thresholds()); err != nil {
			return nil, err
		}
		opts.Thresholds = c.Thresholds
		if slices.Min(c.Thresholds) <= 0 {
			return nil, fmt.Errorf("%w: it has a threshold that is not positive", engine.ErrCalibration)
		}
	}
	d := &Detector{method: m, opts: opts}
	if report := opts.Progress; report != nil {
		d.opts.Progress = func(done float64) { report(d.from + done*(d.to-d.from)) }
	}
	d.searcher, err = newSearcher(m, n, p, d.opts)
	return d, err
}

// Close gives back the memory and scratch space of the last matrix.
func (d *Detector) Close() { d.data.Close() }

// Detect finds the changes in the mean of x, by the search in the options.
func (d *Detector) Detect(ctx context.Context, x engine.Matrix) (Result, error) {
	return d.run(ctx, x, func(n, p int, scales []float64) ([]engine.Change, error) {
		thresholds, err := d.thresholds(ctx, scales)
		if err != nil {
			return nil, err
		}
		score, critical := d.method.score(n, p, thresholds)
		return d.find(ctx, score, critical)
	})
}

// Locate estimates where a single change lies, whether or not there is one. The
// result has one change, or none if no split can be scored. Only SBS needs a
// threshold for that; if no series passes it, the score is 0 at the largest |C|.
func (d *Detector) Locate(ctx context.Context, x engine.Matrix) (Result, error) {
	return d.run(ctx, x, func(n, p int, scales []float64) ([]engine.Change, error) {
		m := d.method
		if m.rule == nil {
			return d.locate(ctx, m.statistics(n, p)[0])
		}
		if m.published != nil {
			score, _ := m.rule(n, p, m.published(n))
			return d.locate(ctx, score)
		}
		thresholds, err := d.thresholds(ctx, scales)
		if err != nil {
			return nil, err
		}
		score, critical := m.rule(n, p, thresholds)
		found, err := d.locate(ctx, score)
		if len(found) == 1 && found[0].Score <= critical {
			found, err = d.locate(ctx, m.statistics(n, p)[0])
			if err == nil {
				found[0].Score = critical
			}
		}
		return found, err
	})
}

// run loads x and describes what search finds. Skipped series do not count
// towards p, except under a calibration, which belongs to the full p.
func (d *Detector) run(ctx context.Context, x engine.Matrix, search func(n, p int, scales []float64) ([]engine.Change, error)) (Result, error) {
	d.from, d.to = 0, 0
	scaling, err := d.data.Load(ctx, x, d.opts.Scales)
	if err != nil || d.data.Active() == 0 {
		return Result{Scaling: scaling}, err
	}
	n, p := d.data.Dims()
	if d.opts.Calibration == nil {
		p = d.data.Active()
	}
	d.to = 1
	found, err := search(n, p, scaling.Scales)
	if err != nil {
		return Result{}, err
	}
	changes := make([]Change, len(found))
	for i, c := range found {
		changes[i] = Change{Index: c.Index, Score: c.Score, Interval: c.Interval, Sparsity: max(1, c.Level)}
	}
	if d.method.refit {
		err = (&refitter{data: d.data}).refitAll(ctx, changes)
	}
	if err == nil {
		err = d.data.Err()
	}
	return Result{Changes: changes, Scaling: scaling}, err
}

// thresholds returns those for the loaded data, times their factor.
func (d *Detector) thresholds(ctx context.Context, scales []float64) ([]float64, error) {
	thresholds := d.opts.Thresholds
	if thresholds == nil {
		if err := d.simulateFor(ctx, nullLike(d.data, scales)); err != nil {
			return nil, err
		}
		thresholds = d.simulated
	}
	thresholds = slices.Clone(thresholds)
	for k := range thresholds {
		thresholds[k] *= d.opts.ThresholdFactor
	}
	return thresholds, nil
}

// simulateFor keeps the last simulation while the data keeps its series and gaps.
func (d *Detector) simulateFor(ctx context.Context, like null) error {
	if like.p == d.simulatedFor.p && slices.Equal(like.missing, d.simulatedFor.missing) {
		return nil
	}
	mc, err := calibrate.Complete(sim.MonteCarlo{Runs: d.opts.Runs, FalseAlarmRate: d.opts.FalseAlarmRate, Seed: d.opts.Seed})
	if err != nil {
		return err
	}
	mc.Runs = cmp.Or(d.opts.Runs, quickRuns(like, mc.FalseAlarmRate/float64(d.method.Thresholds())))
	const simulationShare = 0.99
	d.from, d.to = 0, simulationShare
	thresholds, err := simulate(ctx, d.method, like, d.opts, mc)
	if err != nil {
		return err
	}
	d.simulated, d.simulatedFor, d.from, d.to = thresholds, like, simulationShare, 1
	return nil
}
