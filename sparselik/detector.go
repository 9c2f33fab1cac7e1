package sparselik

import (
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A Detector runs the method on matrices of one shape. Once its buffers have
// grown it does not allocate, and with one thread it starts no goroutines.
//
// Make one with [NewDetector]. It serves one call at a time, and a Result is valid
// only until the next call.
type Detector struct {
	opts       Options
	calibrated purpose // if opts has a calibration
	search
	affected []int
}

// NewDetector prepares for matrices of n time points and p series.
func NewDetector(n, p int, opts Options) (*Detector, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	data, err := engine.NewWorkspace(n, p, opts.Threads, opts.Progress)
	if err != nil {
		return nil, err
	}
	d := &Detector{opts: opts, calibrated: forSearch}
	if c := opts.Calibration; c != nil {
		if c.Settings == opts.subject(forTest, n, p).Settings {
			d.calibrated = forTest
		}
		if err := opts.subject(d.calibrated, n, p).Check(c, 1); err != nil {
			return nil, err
		}
	}
	var tests model = &normal{data, slices.Clone(opts.Scales)}
	if opts.Poisson {
		tests = newPoisson(data, opts.Seed)
	}
	d.search = newSearch(newScanner(data, tests), opts.criticalValue())
	return d, nil
}

// Close gives back the memory and scratch space of the last matrix at once, rather
// than when the detector is collected. The last Result stays valid, and the
// detector can be used again.
func (d *Detector) Close() {
	if !d.made() {
		return
	}
	d.data.Close()
	for i := range d.scratch {
		d.scratch[i].rows = rows{}
	}
}

func (d *Detector) made() bool { return d != nil && d.scanner != nil }

// load reads m. Skipped series do not count towards p.
func (d *Detector) load(ctx context.Context, m engine.Matrix) (engine.Scaling, error) {
	d.changes, d.quiet = d.changes[:0], d.quiet[:0]
	scaling, err := d.model.load(ctx, m)
	if err == nil {
		d.setSeries(d.data.Active())
		for i := range d.scratch {
			d.scratch[i].rows.reset(d.data, store.Matrix(m).Weights() != nil)
		}
	}
	return scaling, err
}

func (d *Detector) setSeries(p int) {
	lambda1, lambda2 := d.opts.lambdas(d.n)
	d.setMixture(newMixture(p, lambda1, lambda2))
}

func (d *Detector) checkPurpose(use purpose) error {
	if d.opts.Calibration == nil || d.calibrated == use {
		return nil
	}
	return d.opts.subject(use, d.n, d.p).Check(d.opts.Calibration, 1)
}

// Detect finds every change in the mean of m.
func (d *Detector) Detect(ctx context.Context, m engine.Matrix) (Result, error) {
	if !d.made() {
		return Result{}, method.ErrNotMade
	}
	if err := d.checkPurpose(forSearch); err != nil {
		return Result{}, err
	}
	scaling, err := d.load(ctx, m)
	if err == nil && d.data.Active() > 0 {
		err = d.segment(ctx)
	}
	if err != nil {
		return Result{}, err
	}
	return d.describe(scaling)
}

// Locate estimates where a single change lies, whether or not there is one. The
// result has one change, or none if every series was skipped.
func (d *Detector) Locate(ctx context.Context, m engine.Matrix) (Result, error) {
	if !d.made() {
		return Result{}, method.ErrNotMade
	}
	scaling, err := d.load(ctx, m)
	if err == nil && d.data.Active() > 0 {
		_, err = d.locate(ctx, engine.Interval{End: d.n}, 1)
	}
	if err != nil {
		return Result{}, err
	}
	return d.describe(scaling)
}

// Test reports whether the score of Locate reaches the critical value.
func (d *Detector) Test(ctx context.Context, m engine.Matrix) (bool, error) {
	if !d.made() {
		return false, method.ErrNotMade
	}
	if err := d.checkPurpose(forTest); err != nil {
		return false, err
	}
	result, err := d.Locate(ctx, m)
	return len(result.Changes) > 0 && result.Changes[0].Score >= d.critical, err
}

func (d *Detector) describe(scaling engine.Scaling) (Result, error) {
	slices.SortFunc(d.changes, func(a, b Change) int { return a.Index - b.Index })
	d.affected = d.affected[:0]
	for i, c := range d.changes {
		first := len(d.affected)
		logP, _ := d.logPValues(0, window{c.Interval, c.Index})
		for j, x := range logP {
			// No p-value above ⅓ adds to the score.
			if x < -1 && d.mixture.term(x) >= math.Ln2 {
				d.affected = append(d.affected, j)
			}
		}
		d.changes[i].Series = slices.Clip(d.affected[first:])
	}
	if err := d.data.Err(); err != nil {
		return Result{}, err
	}
	d.data.Finish()
	return Result{Changes: d.changes, Scaling: scaling, Threshold: d.critical}, nil
}
