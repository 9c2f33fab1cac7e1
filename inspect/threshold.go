package inspect

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

// A simulatedThreshold is kept for as long as the number of series stays the same.
type simulatedThreshold struct {
	series int
	value  float64
}

// threshold returns ξ for m, which is loaded.
func (d *Detector) threshold(ctx context.Context, m engine.Matrix, use purpose) (xi float64, err error) {
	switch p, kept := d.series(), &d.simulated[use]; {
	case d.opts.Calibration != nil:
		xi = d.opts.Calibration.Thresholds[0]
	case d.opts.Threshold != 0:
		xi = d.opts.Threshold
	case !d.opts.simulates(use):
		xi = 4 * math.Sqrt(math.Log(float64(d.n)*float64(p)))
	case kept.series == p:
		xi = kept.value
	default:
		xi, err = d.quickThresholdBeside(ctx, m, use, p)
		if err != nil {
			return 0, err
		}
		*kept = simulatedThreshold{p, xi}
	}
	return xi * cmp.Or(d.opts.ThresholdFactor, 1), nil
}

// The size of the short simulation.
const (
	quickRate = threshold.DefaultRate
	// quickValues is about how many values it draws, unless quickMinRuns need more.
	quickValues                = 2_000_000
	quickMinRuns, quickMaxRuns = 40, 1000
	// Wild needs more rows, or its intervals would repeat each other.
	quickMinRows, quickWildRows = 64, 200
	// quickHeldValues is how many values the threads may hold at once, whatever the input.
	quickHeldValues = 1 << 17
)

func (d *Detector) quickSize(use purpose, p int) (rows, runs int) {
	rows, runs = max(quickMinRows, quickValues/200/p), quickMaxRuns
	if d.opts.NuclearNorm { // each run costs hundreds of times more
		rows, runs = quickMinRows, quickMinRuns
	}
	if use == forSearch && d.opts.Search == engine.Wild { // likewise
		rows, runs = quickWildRows, quickMinRuns
	}
	if rows > d.n/2 {
		rows = d.n
	}
	return rows, max(quickMinRuns, min(quickValues/p/rows, runs))
}

// simulationBytes is what the short simulation holds under a budget: values, sums and pages.
func (d *Detector) simulationBytes(use purpose) int64 {
	if !d.opts.simulates(use) {
		return 0
	}
	rows, _ := d.quickSize(use, d.p)
	return 3*max(store.Bytes(1, quickHeldValues), store.Bytes(rows, d.p)) + workerBytes(rows, d.p, d.opts.NuclearNorm)
}

// quickThresholdBeside is quickThreshold while m is loaded. A simulation as large as
// m borrows the memory of its sums, since loading once more adds little to 40 runs.
func (d *Detector) quickThresholdBeside(ctx context.Context, m engine.Matrix, use purpose, p int) (float64, error) {
	if rows, _ := d.quickSize(use, p); rows < d.n || d.budget.Memory > 0 || m.InBlocks() || rows < quickHeldValues/p {
		return d.quickThreshold(ctx, use, p)
	}
	d.Close()
	xi, err := d.quickThreshold(ctx, use, p)
	if err == nil {
		_, err = d.reload(ctx, m)
	}
	return xi, err
}

// quickThreshold estimates what Calibrate would find, in a time that does not grow
// with n. At a fixed λ the CUSUMs of noise tend to a Brownian bridge, so a few dozen
// rows stand for any more. A few dozen runs cannot show a quantile of 1%, so it is
// read from a Gumbel law fitted to them, whose tail is on the heavy side.
func (d *Detector) quickThreshold(ctx context.Context, use purpose, p int) (float64, error) {
	opts := d.opts
	rows, runs := d.quickSize(use, p)
	var noise sim.Noise = sim.Gaussian{}
	if rows < d.n && opts.Scales == nil {
		noise, opts.Scales = threshold.ScaledNoise{N: d.n}, []float64{}
	}
	opts.Lambda = opts.lambda(d.n, p)
	// Each thread holds a matrix and its sums, which together should not outgrow the input.
	threads := max(1, quickHeldValues/rows/p)
	if d.budget.Memory == 0 {
		threads = max(threads, d.n/rows/2)
	}
	opts.Threads = min(opts.threads(), threads)
	if from := d.done; opts.Progress != nil {
		opts.Progress = func(done float64) { d.report(from + done/2) }
	}
	scores, err := simulate(ctx, use, rows, p, opts, sim.MonteCarlo{Runs: runs, Seed: opts.Seed, Noise: noise}, nil)
	if err != nil {
		return 0, err
	}
	mean, deviation := stat.MeanStdDev(scores, nil)
	const euler = 0.5772156649
	deviations := math.Sqrt(6) / math.Pi * (-math.Log(-math.Log(1-quickRate)) - euler)
	// A Gumbel sample's deviation has a relative standard error of about 1/√runs.
	fitted := mean + deviations*deviation*(1+1/math.Sqrt(float64(runs)))
	// Scales estimated from a handful of rows give a heavier tail, which shows in the runs.
	slices.Sort(scores)
	return max(fitted, scores[runs-1-int(float64(runs)*quickRate/2)]), nil
}
