package sparselik

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/sim"
)

// Calibrate simulates the critical value with which Detect reports a change in
// about mc.FalseAlarmRate of the n × p matrices that have none. The result suits
// Options with the same Poisson, Lambda1 and Lambda2, and with Scales either set
// or nil as here. Known scales stand for those of mc.Noise, which is used as it comes.
//
// For counts, mc.Noise must make counts, as sim.Poisson does. If it is nil or
// has no rate, the simulation is of the limit of rare counts. False alarms are
// likeliest there, so the result serves for any rates.
func Calibrate(ctx context.Context, n, p int, opts Options, mc sim.MonteCarlo) (*engine.Calibration, error) {
	return simulate(ctx, forSearch, n, p, opts, mc, nil)
}

// CalibrateTest is Calibrate for Test.
func CalibrateTest(ctx context.Context, n, p int, opts Options, mc sim.MonteCarlo) (*engine.Calibration, error) {
	return simulate(ctx, forTest, n, p, opts, mc, nil)
}

func simulate(ctx context.Context, use purpose, n, p int, opts Options, mc sim.MonteCarlo, driver calibrate.Driver) (*engine.Calibration, error) {
	if opts.Poisson && mc.Noise == nil {
		mc.Noise = sim.Poisson{}
	}
	mc, err := calibrate.Complete(mc)
	if err != nil {
		return nil, err
	}
	plan := calibrate.Plan{Runs: mc.Runs, Seed: mc.Seed, Threads: opts.Threads, Progress: opts.Progress, Driver: driver}
	peaks, err := calibrate.RunFrom(ctx, plan, 1, func(source *calibrate.Source) (calibrate.Trial, error) {
		return newTrial(use, n, p, opts, mc.Noise, source)
	})
	if err != nil {
		return nil, err
	}
	// A score that equals the critical value detects, and the quantile's must not.
	critical := math.Nextafter(robust.UpperQuantile(peaks[0], mc.FalseAlarmRate), math.Inf(1))
	return opts.subject(use, n, p).Record(mc, critical), nil
}

// newTrial returns a run that draws data with no change, and finds its largest score.
func newTrial(use purpose, n, p int, opts Options, noise sim.Noise, source *calibrate.Source) (calibrate.Trial, error) {
	trial := Options{Poisson: opts.Poisson, Lambda1: opts.Lambda1, Lambda2: opts.Lambda2, Threads: 1}
	if opts.Scales != nil {
		trial.Scales = slices.Repeat([]float64{1}, max(p, 0))
	}
	d, err := NewDetector(n, p, trial)
	if err != nil {
		return nil, err
	}
	whole := engine.Interval{End: n}
	grids := []grid{everySplit(whole)}
	if use == forSearch {
		grids = nil
		// Long windows are penalised least, so they soon set a record that spares the rest.
		for _, l := range slices.Backward(d.lengths) {
			grids = append(grids, grid{whole, l})
		}
	}
	draw := d.nullDraw(noise, source)
	return func(ctx context.Context, rng *rand.Rand, peak []float64) (err error) {
		err = draw(ctx, rng)
		if err == nil {
			peak[0], err = d.peak(ctx, grids)
		}
		return err
	}, nil
}

// nullDraw returns a function that loads the detector with fresh noise.
func (d *Detector) nullDraw(noise sim.Noise, source *calibrate.Source) func(context.Context, *rand.Rand) error {
	counts, _ := d.model.(*poisson)
	if counts != nil && noise == (sim.Poisson{}) {
		d.model = rareCounts{counts}
		d.setSeries(d.p)
		return func(_ context.Context, rng *rand.Rand) error {
			counts.dice = newDice(rng.Uint64(), d.p)
			return nil
		}
	}
	values := make([]float64, d.n*d.p)
	return func(ctx context.Context, rng *rand.Rand) error {
		source.Fill(noise, values, d.p)
		if counts != nil {
			counts.dice = newDice(rng.Uint64(), d.p)
		}
		_, err := d.load(ctx, engine.TimeInRows(values, d.n, d.p))
		return err
	}
}

// rareCounts is the Poisson model where no window holds a count. Its p-values
// are all randomisation, so that overlapping windows are independent. Nothing is
// loaded, so there are no runs.
type rareCounts struct{ *poisson }

func (m rareCounts) logPValues(dst []float64, _ *rows, w window, _ int) int {
	key := m.windowKey(w)
	for j := range dst {
		dst[j] = math.Log(uniform(key, m.seriesKeys[j]))
	}
	return len(dst)
}

func (m rareCounts) deviates(dst []float64, _ *rows, w window, _ int) int {
	key := m.windowKey(w)
	for j := range dst {
		p := uniform(key, m.seriesKeys[j])
		if bin := binOf(p); bin < bins {
			dst[j] = float64(m.table[bin])
		} else {
			dst[j] = m.table.deviateOfLog(math.Log(p))
		}
	}
	return len(dst)
}
