package inspect

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

// A Detector runs inspect on matrices of one shape. Once its buffers have grown
// it does not allocate, and with one thread it starts no goroutines.
//
// Make one with [NewDetector]. It serves one call at a time, and a Result is valid
// only until the next call.
type Detector struct {
	opts   Options
	n, p   int
	data   *engine.Workspace
	family engine.Family
	drawn  []engine.Interval
	score  searchScore
	wild   *wildSearch // from the first wild search on
	halves *halves     // under sample splitting

	calibrated purpose // if opts has a calibration
	simulated  [forTest + 1]simulatedThreshold
	done       float64 // the progress reported in this call

	budget  engine.Budget // of the loaded matrix
	claimed int64

	changes    []Change
	directions []float64
}

// rowsPerThread keeps the threads' buffers, of a few dozen rows each, smaller than the input.
const rowsPerThread = 64

// NewDetector prepares for matrices of n time points and p series.
func NewDetector(n, p int, opts Options) (*Detector, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	d := &Detector{opts: opts, n: n, p: p}
	d.opts.Scales = slices.Clone(opts.Scales)
	var progress func(float64)
	if opts.Progress != nil {
		progress = d.report
	}
	threads := min(opts.threads(), max(1, n/rowsPerThread))
	var err error
	d.data, err = engine.NewWorkspace(n, p, threads, progress)
	if err != nil {
		return nil, err
	}
	d.family, err = engine.Seeded(n, opts.Seeding)
	if err != nil {
		return nil, err
	}
	if opts.splits() {
		d.halves, err = newHalves(n, p, threads)
		if err != nil {
			return nil, err
		}
	}
	if opts.Search == engine.Wild {
		d.drawn = make([]engine.Interval, opts.draws())
		const intervalStream = 4
		draw(d.drawn, n, rand.New(rand.NewPCG(opts.Seed, intervalStream)))
	}
	d.score = searchScore{statistic: newStatistic(d.data, opts.NuclearNorm), narrowest: opts.Search == engine.Narrowest}
	if err := d.checkCalibration(); err != nil {
		return nil, err
	}
	return d, nil
}

// draw picks intervals uniformly from those that can be split.
func draw(dst []engine.Interval, n int, rng *rand.Rand) {
	for i := range dst {
		for dst[i] = (engine.Interval{}); dst[i].Width() < 2; {
			dst[i] = engine.Interval{Start: rng.IntN(n + 1), End: rng.IntN(n + 1)}
		}
	}
}

// report keeps the progress from falling where a call has two stages.
func (d *Detector) report(done float64) {
	if d.opts.Progress != nil && done >= d.done {
		d.done = done
		d.opts.Progress(done)
	}
}

func (d *Detector) made() bool { return d != nil && d.data != nil }

// load reads m, and starts a call.
func (d *Detector) load(ctx context.Context, m engine.Matrix, use purpose) (engine.Scaling, error) {
	d.done = 0
	d.claim(m.Budget(), d.simulationBytes(use))
	return d.reload(ctx, m)
}

func (d *Detector) reload(ctx context.Context, m engine.Matrix) (engine.Scaling, error) {
	d.score.use(nil)
	scaling, err := d.data.Load(ctx, m, d.opts.Scales)
	if err == nil {
		d.score.begin(ctx, d.opts.lambda(d.n, d.series()))
	}
	return scaling, err
}

// series is the p of the formulas. Skipped series do not count, except under a
// calibration, which belongs to the full p.
func (d *Detector) series() int {
	if d.opts.Calibration != nil {
		return d.p
	}
	return max(1, d.data.Active())
}

func (d *Detector) whole() engine.Interval { return engine.Interval{End: d.n} }

// Detect finds every change in the mean of m.
func (d *Detector) Detect(ctx context.Context, m engine.Matrix) (Result, error) {
	if !d.made() {
		return Result{}, method.ErrNotMade
	}
	if err := d.checkPurpose(forSearch); err != nil {
		return Result{}, err
	}
	scaling, err := d.load(ctx, m, forSearch)
	if err != nil {
		return Result{}, err
	}
	d.score.threshold, err = d.threshold(ctx, m, forSearch)
	if err != nil {
		return Result{}, err
	}
	found, err := d.search(ctx)
	if err != nil {
		return Result{}, err
	}
	d.clearChanges(len(found))
	for _, c := range found {
		// The search keeps no directions, since most of its candidates are dropped.
		d.addChange(c, d.score.projectors[0].direction(c.Interval, 0, d.score.lowers()))
	}
	if err := cmp.Or(ctx.Err(), d.data.Err()); err != nil {
		return Result{}, err
	}
	return Result{Changes: d.changes, Scaling: scaling, Threshold: d.score.threshold, Unconverged: d.score.unconverged.Load()}, nil
}

func (d *Detector) search(ctx context.Context) ([]engine.Change, error) {
	if d.opts.Search != engine.Wild {
		return d.searchWith(ctx, &d.score)
	}
	if d.wild == nil {
		d.wild = newWildSearch(&d.score, d.drawn)
	}
	return d.wild.run(ctx)
}

// searchWith offers every interval of the search to a score.
func (d *Detector) searchWith(ctx context.Context, score engine.Score) ([]engine.Change, error) {
	if d.opts.Search == engine.Narrowest {
		return d.data.Narrowest(ctx, d.family, score, false)
	}
	return d.data.Binary(ctx, d.drawn, score)
}

// Locate estimates where a single change lies, whether or not there is one. The
// result has one change, or none if no series moves at all.
func (d *Detector) Locate(ctx context.Context, m engine.Matrix) (Result, error) {
	if !d.made() {
		return Result{}, method.ErrNotMade
	}
	scaling, err := d.load(ctx, m, forLocating)
	if err != nil {
		return Result{}, err
	}
	return d.locateLoaded(ctx, m, scaling)
}

func (d *Detector) locateLoaded(ctx context.Context, m engine.Matrix, scaling engine.Scaling) (Result, error) {
	best, direction, err := d.single(ctx, m, scaling, d.data.Gapped())
	if err != nil {
		return Result{}, err
	}
	if d.clearChanges(1); direction != nil {
		d.addChange(best, direction)
	}
	d.report(1)
	return Result{Changes: d.changes, Scaling: scaling, Unconverged: d.score.unconverged.Load()}, nil
}

// Test reports whether the whole of m, as one interval, shows a change. Missing
// values are treated as in Detect, so that the threshold holds.
func (d *Detector) Test(ctx context.Context, m engine.Matrix) (bool, error) {
	if !d.made() {
		return false, method.ErrNotMade
	}
	scaling, threshold, err := d.loadForTest(ctx, m)
	if err != nil {
		return false, err
	}
	best, _, err := d.single(ctx, m, scaling, false)
	if err != nil {
		return false, err
	}
	d.report(1)
	return best.Score >= threshold, nil
}

func (d *Detector) loadForTest(ctx context.Context, m engine.Matrix) (scaling engine.Scaling, threshold float64, err error) {
	if err := d.checkPurpose(forTest); err != nil {
		return scaling, 0, err
	}
	scaling, err = d.load(ctx, m, forTest)
	if err != nil {
		return scaling, 0, err
	}
	threshold, err = d.threshold(ctx, m, forTest)
	return scaling, threshold, err
}

// single is Algorithm 2, 3 or 5 on the loaded matrix. The direction is nil if there is none.
func (d *Detector) single(ctx context.Context, m engine.Matrix, scaling engine.Scaling, missInspect bool) (best engine.Change, direction []float64, err error) {
	p := d.score.projectors[0]
	estimate, project := d.data, d.data
	if d.halves != nil {
		if budget := d.budget; budget.Memory > 0 {
			d.score.use(nil)
			d.data.Close() // only its scales are needed
			budget.Memory = (budget.Memory - d.claimed) / 2
			m = m.Within(budget)
		}
		if err := d.halves.load(ctx, m, scaling.Scales); err != nil {
			return best, nil, err
		}
		estimate, project = d.halves.first, d.halves.second
	}
	p.sparse.use(estimate)
	missInspect = missInspect && !d.opts.NuclearNorm
	if missInspect {
		direction = p.missInspectDirection(wholeOf(estimate))
	} else {
		direction = p.direction(wholeOf(estimate), 0, true)
	}
	if direction == nil {
		return best, nil, cmp.Or(ctx.Err(), estimate.Err())
	}
	if d.opts.Dependence != Independent {
		d.halves.decorrelate(direction, d.opts.Dependence, scaling.Scales)
	}
	if p.sparse.use(project); missInspect || d.halves != nil {
		best = p.peak(wholeOf(project), direction)
	} else {
		best = p.peakOfBuilt(direction, 0)
	}
	best.Interval = d.whole()
	if d.halves != nil {
		best.Index *= 2
	}
	return best, direction, cmp.Or(ctx.Err(), estimate.Err(), project.Err())
}

func wholeOf(data *engine.Workspace) engine.Interval {
	n, _ := data.Dims()
	return engine.Interval{End: n}
}

func (d *Detector) clearChanges(room int) {
	d.changes, d.directions = slices.Grow(d.changes[:0], room), slices.Grow(d.directions[:0], room*d.p)
}

func (d *Detector) addChange(c engine.Change, direction []float64) {
	if direction == nil { // cancelled
		return
	}
	d.directions = append(d.directions, direction[:d.p]...)
	direction = slices.Clip(d.directions[len(d.directions)-d.p:])
	if -floats.Min(direction) > floats.Max(direction) {
		floats.Scale(-1, direction)
	}
	for j, entry := range direction {
		if math.Abs(entry) < negligible {
			direction[j] = 0
		}
	}
	d.changes = append(d.changes, Change{Index: c.Index, Score: c.Score, Interval: c.Interval, Direction: direction})
}

func (d *Detector) checkCalibration() error {
	c := d.opts.Calibration
	if c == nil {
		return nil
	}
	if c.Settings == d.opts.subject(forTest, d.n, d.p).Settings || d.opts.splits() {
		d.calibrated = forTest
	}
	if err := d.opts.subject(d.calibrated, d.n, d.p).Check(c, 1); err != nil {
		return err
	}
	if c.Thresholds[0] <= 0 {
		return fmt.Errorf("%w: its threshold is not positive", engine.ErrCalibration)
	}
	return nil
}

func (d *Detector) checkPurpose(use purpose) error {
	if err := d.opts.checkPurpose(use); err != nil || d.opts.Calibration == nil || d.calibrated == use {
		return err
	}
	return d.opts.subject(use, d.n, d.p).Check(d.opts.Calibration, 1)
}
