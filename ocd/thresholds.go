package ocd

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"

	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/robust"
)

// Calibrate returns the thresholds that NewDetector would use for p series. They
// do not depend on Noise, Train, ConfidenceLevel or ExtraRows, and so serve every
// stream of that width.
func Calibrate(ctx context.Context, p int, opts Options) (Statistics, error) {
	o, err := opts.complete(p)
	switch {
	case err != nil:
		return Statistics{}, err
	case o.Thresholds != Statistics{}:
		return o.Thresholds, nil
	case o.Theory:
		return o.method().theory(p, o, len(o.watched())).only(o.watched()).statistics(), nil
	}
	if o.Fitted && o.method().fitted != nil {
		if thresholds := o.method().fitted(p, o, len(o.watched())); thresholds != (triple{}) {
			return thresholds.only(o.watched()).statistics(), nil
		}
	}
	key := cacheKey{p, o.Method.String(), o.Sparsity.String(), o.Beta, o.WideGrid, opts.Window, o.Patience, opts.Runs, o.Seed}
	if o.Cache {
		if thresholds, found := key.lookUp(); found {
			return thresholds.statistics(), nil
		}
	}
	thresholds, err := simulated(ctx, p, o)
	if err == nil && o.Cache {
		if err := key.store(thresholds); err != nil {
			o.warn("not-cached", nil, "the thresholds were not cached (%v); set HDCD_CACHE to a folder for them", err)
		}
	}
	return thresholds.statistics(), err
}

// slowSimulation is the series × patience above which the wait is explained.
const slowSimulation = 2e6

// simulated returns thresholds that a stream with no change stays below for
// Patience rows with probability 1/e, as it would if the run to a false alarm
// were exponential with that mean.
func simulated(ctx context.Context, p int, o Options) (triple, error) {
	o.Noise = NoiseGaussian // a trial has no noise model to find room for
	fitting := min(o.MaxMemory/memoryNeeded(p, o), maxRuns)
	threads := min(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), int(fitting))
	if float64(p)*float64(o.Patience) > slowSimulation {
		o.warn("slow-simulation", nil, "simulating thresholds for this many series and this patience is slow")
	}
	if o.Progress != nil {
		o.Progress(0)
	}
	plan := calibrate.Plan{Runs: o.Runs, Seed: o.Seed, Threads: threads, Progress: o.Progress}
	peaks, err := calibrate.Run(ctx, plan, len(triple{}), func() (calibrate.Trial, error) { return newPeakTrial(p, o), nil })
	if err != nil {
		return triple{}, err
	}

	const alarmed = 1 - 1/math.E
	var thresholds triple
	ratios := make([]float64, o.Runs)
	for _, k := range o.watched() {
		// A statistic that is mostly 0, as the off-diagonal ones are for one
		// series, keeps a threshold of 0 and so is not watched.
		thresholds[k] = robust.UpperQuantile(peaks[k], alarmed)
		if thresholds[k] > 0 {
			for run, peak := range peaks[k] {
				ratios[run] = max(ratios[run], peak/thresholds[k])
			}
		}
	}
	factor := robust.UpperQuantile(ratios, alarmed)
	if factor == 0 {
		// Every statistic is mostly 0, so any evidence at all is rare enough.
		thresholds[o.watched()[0]], factor = leastPeak, 1
	}
	for k := range thresholds {
		thresholds[k] *= factor
	}
	return thresholds, nil
}

// leastPeak is the floor of a statistic that has not yet been above 0.
const leastPeak = 1e-9

// newPeakTrial returns a trial that records each statistic's peak over Patience
// rows of Gaussian noise. Only a new peak matters, so the last one is the floor.
func newPeakTrial(p int, o Options) calibrate.Trial {
	procedure, evidence, row := o.method().start(p, o), newEvidence(p), make([]float64, p)
	return func(ctx context.Context, rng *rand.Rand, peaks []float64) error {
		procedure.reset()
		floor := triple{leastPeak, leastPeak, leastPeak}.only(o.watched()).statistics().floor()
		for i := range o.Patience {
			if i%64 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			for j := range row {
				row[j] = rng.NormFloat64()
			}
			evidence.set(row)
			procedure.advance(evidence)
			for k, value := range procedure.measure(floor) {
				if value >= floor[k] {
					floor[k], peaks[k] = value, value
				}
			}
		}
		return nil
	}
}
