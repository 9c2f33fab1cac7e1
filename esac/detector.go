package esac

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

// A Detector runs ESAC on matrices of one shape. Once its buffers have grown it
// does not allocate, and with one thread it starts no goroutines. It has no noise
// model: an hdcd.Detector has one.
//
// Make one with [NewDetector]. It serves one call at a time, and a Result is valid
// only until the next call.
type Detector struct {
	opts       Options
	calibrated purpose // if opts has a calibration
	data       *engine.Workspace
	family     engine.Family
	search     searchScore
	scan       scanScore
	changes    []Change
	affected   []int
	spans      [][2]int // of each change in affected
}

// NewDetector prepares for matrices of n time points and p series.
func NewDetector(n, p int, opts Options) (*Detector, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	d := &Detector{opts: opts}
	d.opts.Scales = slices.Clone(opts.Scales)
	var err error
	d.data, err = engine.NewWorkspace(n, p, opts.Threads, opts.Progress)
	if err != nil {
		return nil, err
	}
	d.family, err = engine.Seeded(n, opts.Seeding)
	if err != nil {
		return nil, err
	}
	s := newStatistic(d.data)
	d.scan.statistic = s
	d.search = searchScore{
		statistic: s, samePenalty: opts.Calibration == nil && opts.factor() == 1,
		midpointTest: opts.MidpointTest, midpointEstimate: opts.MidpointEstimate,
	}
	if c := opts.Calibration; c != nil {
		d.calibrated = c.Settings == opts.subject(forTest, n, p).Settings
		if err := opts.checkCalibration(d.calibrated, n, p, len(s.levels)); err != nil {
			return nil, err
		}
	}
	d.setPenalties()
	return d, nil
}

// Close gives back the memory and scratch space of the last matrix at once, rather
// than when the detector is collected. The last Result stays valid, and the
// detector can be used again.
func (d *Detector) Close() {
	if d.made() {
		d.data.Close()
	}
}

func (d *Detector) setPenalties() {
	s := &d.search
	s.gamma, s.lambda = s.gamma[:0], s.lambda[:0]
	for k, l := range s.levels {
		gamma := l.penalty
		if d.opts.Calibration != nil {
			gamma = d.opts.Calibration.Thresholds[k]
		}
		s.gamma, s.lambda = append(s.gamma, d.opts.factor()*gamma), append(s.lambda, l.penalty)
	}
}

func (d *Detector) made() bool { return d != nil && d.data != nil }

// load reads m. Skipped series do not count towards p, except under a
// calibration, whose penalties belong to the levels of the full p.
func (d *Detector) load(ctx context.Context, m engine.Matrix) (engine.Scaling, error) {
	scaling, err := d.data.Load(ctx, m, d.opts.Scales)
	if p := max(1, d.data.Active()); err == nil && p != d.search.levels[0].t && d.opts.Calibration == nil {
		n, _ := d.data.Dims()
		d.search.setLevels(n, p)
		d.setPenalties()
	}
	return scaling, err
}

func (d *Detector) checkPurpose(use purpose) error {
	if d.opts.Calibration == nil || d.calibrated == use {
		return nil
	}
	n, p := d.data.Dims()
	return d.opts.checkCalibration(use, n, p, len(d.search.levels))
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
	if err != nil {
		return Result{}, err
	}
	search := (*engine.Workspace).Narrowest
	if d.opts.Search == engine.Greedy {
		search = (*engine.Workspace).Greedy
	}
	found, err := search(d.data, ctx, d.family, &d.search, d.opts.Trim)
	if err != nil {
		return Result{}, err
	}
	return d.describe(scaling, found...)
}

// Locate estimates where a single change lies, whether or not there is one. The
// result has one change, or none if every series was skipped.
func (d *Detector) Locate(ctx context.Context, m engine.Matrix) (Result, error) {
	if !d.made() {
		return Result{}, method.ErrNotMade
	}
	scaling, err := d.load(ctx, m)
	if err != nil {
		return Result{}, err
	}
	best, err := d.scanWhole(ctx, d.search.lambda)
	if err != nil {
		return Result{}, err
	}
	if d.data.Active() == 0 {
		return d.describe(scaling)
	}
	return d.describe(scaling, best)
}

// Test reports whether the whole of m, as one interval, shows a change.
func (d *Detector) Test(ctx context.Context, m engine.Matrix) (bool, error) {
	if !d.made() {
		return false, method.ErrNotMade
	}
	if err := d.checkPurpose(forTest); err != nil {
		return false, err
	}
	if _, err := d.load(ctx, m); err != nil {
		return false, err
	}
	return d.testLoaded(ctx)
}

func (d *Detector) testLoaded(ctx context.Context) (bool, error) {
	if whole := d.whole(); d.opts.MidpointTest {
		return d.search.best(0, whole, whole.Middle(), whole.Middle(), d.search.gamma, 0).Score > 0, d.data.Err()
	}
	best, err := d.scanWhole(ctx, d.search.gamma)
	return best.Score > 0, err
}

func (d *Detector) whole() engine.Interval {
	n, _ := d.data.Dims()
	return engine.Interval{End: n}
}

func (d *Detector) scanWhole(ctx context.Context, penalties []float64) (engine.Change, error) {
	d.scan.penalties = penalties
	best, _, err := d.data.Scan(ctx, &d.scan)
	return best, err
}

func (d *Detector) describe(scaling engine.Scaling, found ...engine.Change) (Result, error) {
	d.changes, d.affected = slices.Grow(d.changes[:0], len(found)), d.affected[:0]
	d.spans = slices.Grow(d.spans[:0], len(found))
	var everySeries [2]int // shared, since a flood of dense changes would outweigh the data
	for _, c := range found {
		span := everySeries
		passing := d.search.countPassing(c)
		if passing < d.data.Active() || everySeries[1] == 0 {
			span = [2]int{len(d.affected), len(d.affected) + passing}
			d.affected = d.search.appendPassing(d.affected, c, passing)
		}
		if passing == d.data.Active() {
			everySeries = span
		}
		d.spans = append(d.spans, span)
	}
	// Slicing only now lets go of the arrays that the list has outgrown.
	for i, c := range found {
		d.changes = append(d.changes, Change{
			Index: c.Index, Score: c.Score, Interval: c.Interval, Sparsity: d.search.levels[c.Level].t,
			Series: slices.Clip(d.affected[d.spans[i][0]:d.spans[i][1]]),
		})
	}
	if err := d.data.Err(); err != nil {
		return Result{}, err
	}
	return Result{Changes: d.changes, Scaling: scaling}, nil
}
