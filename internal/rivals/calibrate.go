package rivals

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

// Calibrate simulates the thresholds with which the method reports a change in
// about mc.FalseAlarmRate of the n × p matrices that have none. The result suits
// Options with the same intervals, and with Scales either set or nil as here.
// Known scales stand for those of mc.Noise, which is used as it comes.
func Calibrate(ctx context.Context, m Method, n, p int, opts Options, mc sim.MonteCarlo) (*engine.Calibration, error) {
	opts, err := opts.complete(m)
	if err != nil {
		return nil, err
	}
	mc, err = calibrate.Complete(mc)
	if err != nil {
		return nil, err
	}
	if err := engine.CheckShape(n, p); err != nil {
		return nil, err
	}
	thresholds, err := simulate(ctx, m, null{n: n, p: p}, opts, mc)
	if err != nil {
		return nil, err
	}
	return opts.subject(m, n, p).Record(mc, thresholds...), nil
}

// A null is the shape of the data to simulate.
type null struct {
	n, p    int
	missing []int // places in the matrix, with time in rows
}

// nullLike returns the shape of the loaded data without its skipped series. Gaps
// matter because they make the estimated scales noisier.
func nullLike(data *engine.Workspace, scales []float64) null {
	n, _ := data.Dims()
	like := null{n: n, p: data.Active()}
	for t, at := 0, 0; t < n && data.Gapped(); t++ {
		before, after := data.Counts(t), data.Counts(t+1)
		for j, scale := range scales {
			if scale == 0 {
				continue
			}
			if after[j] == before[j] {
				like.missing = append(like.missing, at)
			}
			at++
		}
	}
	return like
}

// quickRuns returns a number of runs that shrinks as the data grows, down to the
// fewest that show the rate. Noise exceeds the k-th largest of N peaks with chance
// k/(N + 1), so N + 1 is a multiple of 1/rate.
func quickRuns(like null, rate float64) int {
	const values, mostMultiples, mostRuns = 2e6, 10, 1e8
	multiples := math.Floor(values * rate / (float64(like.n) * float64(like.p)))
	return int(min(math.Ceil(max(1, min(multiples, mostMultiples))/rate-1-1e-9), mostRuns))
}

// simulate shares the rate equally among the method's statistics.
func simulate(ctx context.Context, m Method, like null, opts Options, mc sim.MonteCarlo) ([]float64, error) {
	statistics := m.statistics(like.n, like.p)
	plan := calibrate.Plan{Runs: mc.Runs, Seed: mc.Seed, Threads: opts.Threads, Progress: opts.Progress, Driver: opts.driver}
	peaks, err := calibrate.RunFrom(ctx, plan, len(statistics), func(source *calibrate.Source) (calibrate.Trial, error) {
		return newTrial(m, statistics, like, opts, mc.Noise, source)
	})
	if err != nil {
		return nil, err
	}
	thresholds := make([]float64, len(statistics))
	for k := range thresholds {
		const least = 1e-9 // some scores divide by their thresholds
		thresholds[k] = cmp.Or(robust.UpperQuantile(peaks[k], mc.FalseAlarmRate/float64(len(statistics))), least)
	}
	return thresholds, nil
}

// newTrial returns a run that draws noise and finds each statistic's peak.
func newTrial(m Method, statistics []statistic, like null, opts Options, noise sim.Noise, source *calibrate.Source) (calibrate.Trial, error) {
	opts.Threads, opts.Progress = 1, nil
	s, err := newSearcher(m, like.n, like.p, opts)
	if err != nil {
		return nil, err
	}
	var scales []float64
	if opts.Scales != nil {
		scales = slices.Repeat([]float64{1}, like.p)
	}
	values := make([]float64, like.n*like.p)
	return func(ctx context.Context, rng *rand.Rand, peaks []float64) error {
		source.Fill(noise, values, like.p)
		for _, at := range like.missing {
			values[at] = math.NaN()
		}
		if opts.RoughScales {
			threshold.DrawDeviations(scales, like.n, rng)
		}
		_, err := s.data.Load(ctx, engine.TimeInRows(values, like.n, like.p), scales)
		for k := 0; k < len(statistics) && err == nil; k++ {
			peaks[k], err = s.peak(ctx, statistics[k])
		}
		return err
	}, nil
}
