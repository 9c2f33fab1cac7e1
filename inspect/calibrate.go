package inspect

import (
	"cmp"
	"context"
	"math/rand/v2"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/sim"
)

// Calibrate simulates the threshold with which Detect reports a change in about
// mc.FalseAlarmRate of the n × p matrices that have none. The result suits Options
// with the same search, Lambda and NuclearNorm, and with Scales either set or nil
// as here. Known scales stand for those of mc.Noise, which is used as it comes.
func Calibrate(ctx context.Context, n, p int, opts Options, mc sim.MonteCarlo) (*engine.Calibration, error) {
	return calibrateFor(ctx, forSearch, n, p, opts, mc, nil)
}

// CalibrateTest is Calibrate for Test.
func CalibrateTest(ctx context.Context, n, p int, opts Options, mc sim.MonteCarlo) (*engine.Calibration, error) {
	return calibrateFor(ctx, forTest, n, p, opts, mc, nil)
}

func calibrateFor(ctx context.Context, use purpose, n, p int, opts Options, mc sim.MonteCarlo, driver calibrate.Driver) (*engine.Calibration, error) {
	mc, err := calibrate.Complete(mc)
	if err := cmp.Or(err, opts.check(), opts.checkPurpose(use), engine.CheckShape(n, p)); err != nil {
		return nil, err
	}
	scores, err := simulate(ctx, use, n, p, opts, mc, driver)
	if err != nil {
		return nil, err
	}
	// Under a huge λ every score is 0, and a threshold must be positive.
	threshold := max(robust.UpperQuantile(scores, mc.FalseAlarmRate), belowPeak)
	return opts.subject(use, n, p).Record(mc, threshold), nil
}

// simulate returns, for each run, the largest score in a matrix of noise.
func simulate(ctx context.Context, use purpose, n, p int, opts Options, mc sim.MonteCarlo, driver calibrate.Driver) ([]float64, error) {
	plan := calibrate.Plan{Runs: mc.Runs, Seed: mc.Seed, Threads: opts.Threads, Progress: opts.Progress, Driver: driver}
	opts.Threads, opts.Progress, opts.Calibration = 1, nil, nil
	if opts.Scales != nil {
		opts.Scales = slices.Repeat([]float64{1}, p)
	}
	var detectors []*Detector
	defer func() {
		for _, d := range detectors {
			d.Close()
		}
	}()
	scores, err := calibrate.RunFrom(ctx, plan, 1, func(source *calibrate.Source) (calibrate.Trial, error) {
		d, err := NewDetector(n, p, opts)
		if err != nil {
			return nil, err
		}
		detectors = append(detectors, d)
		values := make([]float64, n*p)
		return func(ctx context.Context, rng *rand.Rand, dst []float64) (err error) {
			source.Fill(mc.Noise, values, p)
			draw(d.drawn, n, rng)
			dst[0], err = d.largestScore(ctx, use, engine.TimeInRows(values, n, p))
			return err
		}, nil
	})
	if err != nil {
		return nil, err
	}
	return scores[0], nil
}

// largestScore is the threshold above which Detect or Test would find nothing in m.
func (d *Detector) largestScore(ctx context.Context, use purpose, m engine.Matrix) (float64, error) {
	scaling, err := d.load(ctx, m, forLocating)
	if err != nil {
		return 0, err
	}
	if use == forTest {
		best, _, err := d.single(ctx, m, scaling, false)
		return best.Score, err
	}
	if d.opts.Search == engine.Wild {
		d.score.measureRoughness()
	}
	record := &peakScore{d.score}
	_, err = d.searchWith(ctx, record)
	return record.threshold, err
}
