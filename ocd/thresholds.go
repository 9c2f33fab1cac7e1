package ocd

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"runtime"

	"github.com/hdcd-go/hdcd/internal/calibrate"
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
		return theoretical(p, o).statistics(), nil
	}
	thresholds, err := simulated(ctx, p, o)
	return thresholds.statistics(), err
}

// watched lists the statistics that can raise an alarm.
func watched(o Options) []int {
	switch {
	case o.Method.hasWindow():
		return []int{sparse}
	case o.Method == Mei || o.Sparsity == Dense:
		return []int{diagonal, dense}
	case o.Sparsity == Adaptive:
		return []int{diagonal, dense, sparse}
	}
	return []int{diagonal, sparse}
}

// theoretical returns the thresholds of Proposition 5, or of Corollary 7 for the
// wide grid. Their 16 is 8 for each statistic in a union bound. The dense one is
// the χ² tail bound at the sparse one's level.
func theoretical(p int, o Options) triple {
	grid := math.Log2(2 * float64(p))
	if o.WideGrid {
		grid = float64(len(scales(p, o)) - 1)
	}
	statistics := watched(o)
	union := 8 * float64(len(statistics)) * float64(p) * float64(o.Patience)
	x, others := math.Log(union*grid), float64(p-1)
	all := triple{
		diagonal: math.Log(union * (grid + 1)),
		dense:    others + 2*x + 2*math.Sqrt(others*x),
		sparse:   8 * x,
	}
	var thresholds triple
	for _, k := range statistics {
		thresholds[k] = all[k]
	}
	return thresholds
}

// simulated returns thresholds that a stream with no change stays below for
// Patience rows with probability 1/e, as it would if the run to a false alarm
// were exponential with that mean.
func simulated(ctx context.Context, p int, o Options) (triple, error) {
	o.Noise = NoiseGaussian // a trial has no baseline to find room for
	fitting := min(o.MaxMemory/memoryNeeded(p, o), maxRuns)
	threads := min(cmp.Or(o.Threads, runtime.GOMAXPROCS(0)), int(fitting))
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
	for _, k := range watched(o) {
		// A statistic that is mostly 0, as the off-diagonal ones are for one
		// series, keeps a threshold of 0 and so is not watched.
		if thresholds[k] = calibrate.UpperQuantile(peaks[k], alarmed); thresholds[k] > 0 {
			for run, peak := range peaks[k] {
				ratios[run] = max(ratios[run], peak/thresholds[k])
			}
		}
	}
	factor := calibrate.UpperQuantile(ratios, alarmed)
	if factor == 0 {
		// Every statistic is mostly 0, so any evidence at all is rare enough.
		thresholds[watched(o)[0]], factor = leastPeak, 1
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
	procedure, evidence, row := newProcedure(p, o), newEvidence(p), make([]float64, p)
	return func(ctx context.Context, rng *rand.Rand, peaks []float64) error {
		procedure.reset()
		floor := triple{math.Inf(1), math.Inf(1), math.Inf(1)}
		for _, k := range watched(o) {
			floor[k] = leastPeak
		}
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
