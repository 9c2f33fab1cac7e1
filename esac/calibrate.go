package esac

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/sim"
)

// Calibrate simulates the penalty γ̃ of Appendix B.6, with which Detect reports a
// change in at most about mc.FalseAlarmRate of the n × p matrices that have none.
// The result suits Options with the same Seeding and MidpointTest, and with
// Scales either set or nil as here. Known scales stand for those of mc.Noise,
// which is used as it comes.
func Calibrate(ctx context.Context, n, p int, opts Options, mc sim.MonteCarlo) (*engine.Calibration, error) {
	return calibrateFor(ctx, forSearch, n, p, opts, mc, nil)
}

// CalibrateTest is Calibrate for Test.
func CalibrateTest(ctx context.Context, n, p int, opts Options, mc sim.MonteCarlo) (*engine.Calibration, error) {
	return calibrateFor(ctx, forTest, n, p, opts, mc, nil)
}

func calibrateFor(ctx context.Context, use purpose, n, p int, opts Options, mc sim.MonteCarlo, driver calibrate.Driver) (*engine.Calibration, error) {
	mc, err := calibrate.Complete(mc)
	if err := cmp.Or(err, opts.check(), engine.CheckShape(n, p)); err != nil {
		return nil, err
	}
	levels := appendLevels(nil, n, p)
	plan := calibrate.Plan{Runs: mc.Runs, Seed: mc.Seed, Threads: opts.Threads, Progress: opts.Progress, Driver: driver}
	peaks, err := calibrate.RunFrom(ctx, plan, len(levels), func(source *calibrate.Source) (calibrate.Trial, error) {
		return newTrial(use, n, p, opts, mc, source)
	})
	if err != nil {
		return nil, err
	}
	return opts.subject(use, n, p).Record(mc, segmentPenalties(levels, peaks, n, p, mc.FalseAlarmRate)...), nil
}

const segments = 3

// segmentPenalties gives a third of the rate to each of the three segments: the
// dense level, the levels above ln n, and the rest. Within a sparse segment the
// penalty is the least multiple of r(t) that covers every level's quantile.
func segmentPenalties(levels []level, peaks [][]float64, n, p int, rate float64) []float64 {
	segment := func(l level) int {
		if float64(l.t) <= math.Log(float64(n)) {
			return 0
		}
		return 1
	}
	var leading [2]float64
	for k := 1; k < len(levels); k++ {
		l := levels[k]
		leading[segment(l)] = max(leading[segment(l)], robust.UpperQuantile(peaks[k], rate/segments)/sparseRate(l.t, n, p))
	}
	penalties := []float64{robust.UpperQuantile(peaks[0], rate/segments)}
	for _, l := range levels[1:] {
		penalties = append(penalties, leading[segment(l)]*sparseRate(l.t, n, p))
	}
	return penalties
}

// newTrial returns a run that draws noise and finds each level's largest sum. Only
// the upper quantile of those is used, so a sum that is sure to lie below it is raised to
// one that is no higher than it. That lets the screen pass far fewer splits.
func newTrial(use purpose, n, p int, opts Options, mc sim.MonteCarlo, source *calibrate.Source) (calibrate.Trial, error) {
	trial := Options{Seeding: opts.Seeding, Threads: 1}
	if opts.Scales != nil {
		trial.Scales = make([]float64, p)
		for j := range trial.Scales {
			trial.Scales[j] = 1
		}
	}
	d, err := NewDetector(n, p, trial)
	if err != nil {
		return nil, err
	}
	values, highest := make([]float64, n*p), make(records, len(d.search.levels))
	for k := range highest {
		highest[k] = make([]float64, int(float64(mc.Runs)*mc.FalseAlarmRate/segments)+2) // the quantile, and all above it
	}
	score := &peakScore{statistic: d.search.statistic, midpointTest: opts.MidpointTest}
	return func(ctx context.Context, _ *rand.Rand, peaks []float64) error {
		source.Fill(mc.Noise, values, p)
		_, err := d.data.Load(ctx, engine.TimeInRows(values, n, p), trial.Scales)
		if err != nil {
			return err
		}
		for k := range peaks {
			peaks[k] = highest[k][0]
		}
		defer highest.note(peaks)
		score.peaks = peaks
		if use == forTest {
			score.Best(0, d.whole(), 1, n-1)
			return nil
		}
		_, err = d.data.Sweep(ctx, d.family, score)
		return err
	}, nil
}

// records holds each level's highest peaks so far, from the lowest up, or zeros.
type records [][]float64

func (r records) note(peaks []float64) {
	for k, highest := range r {
		if below, _ := slices.BinarySearch(highest, peaks[k]); below > 0 {
			copy(highest, highest[1:below])
			highest[below-1] = peaks[k]
		}
	}
}

// peakScore records each level's largest sum, or 0, on one thread. It detects
// nothing. The records so far are its limits, so the screen passes on only the
// splits that might beat one.
type peakScore struct {
	*statistic
	peaks        []float64
	midpointTest bool
}

func (s *peakScore) Best(worker int, in engine.Interval, first, last int) (engine.Change, bool) {
	if s.midpointTest {
		first, last = in.Middle(), in.Middle()
	}
	var buffer [maxLevels]float64
	for split := first; split <= last; split++ {
		for k, sum := range s.sums(&buffer, worker, in, split) {
			s.peaks[k] = max(s.peaks[k], sum)
		}
	}
	return engine.Change{}, false
}

func (s *peakScore) Limits() (engine.Limits, bool) {
	limits, worthwhile := s.limits(s.peaks)
	return limits, worthwhile && !s.midpointTest
}
