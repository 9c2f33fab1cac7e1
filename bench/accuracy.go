package bench

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/bench/internal/accuracy"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

// AccuracyOptions configure [Accuracy].
type AccuracyOptions struct {
	// Shapes are pairs of n and p. Empty means 100 × 5, 100 × 1000, 500 × 100 and 2000 × 20.
	Shapes [][2]int
	// Noises are each tried on every shape. Empty means nine: Gaussian, and heavy tails,
	// spikes, autocorrelation, a common factor and mixed units, alone and together.
	Noises []sim.Noise
	// Runs is the number of data sets with no change. Half as many have clear changes,
	// and half as many faint ones. Zero means 200.
	Runs int
	// Published scores [hdcd.NoiseGaussian] beside [hdcd.NoiseAuto].
	Published bool
	// Method and Threads are as in [hdcd.Options].
	Method  hdcd.Method
	Threads int
	// Seed is that of the first data set.
	Seed uint64
	// Report, if set, is handed each result as soon as it is known.
	Report func(Score)
}

var usualNoises = []sim.Noise{
	sim.Gaussian{}, sim.StudentT{DF: 3}, sim.Spikes{Rate: 0.01}, sim.AR{Coefficient: 0.6}, sim.AR{Coefficient: 0.9},
	sim.CommonFactor{Correlation: 0.5}, sim.MixedUnits{}, sim.CommonFactor{Correlation: 0.5, Noise: sim.AR{Coefficient: 0.9}},
	sim.MixedUnits{Noise: sim.Spikes{Rate: 0.005, Noise: sim.AR{Coefficient: 0.6, Noise: sim.CommonFactor{Correlation: 0.3, Noise: sim.StudentT{DF: 3}}}}},
}

// A Score is how a noise model fared on one shape and noise. Its shares are from 0 to 1.
type Score struct {
	N int `json:"n"`
	P int `json:"p"`
	// Noise is that of the data, and Model what the detection assumed.
	Noise string     `json:"noise"`
	Model hdcd.Noise `json:"model"`
	// FalseAlarms is the share of runs without a change that reported one, or a burst.
	FalseAlarms float64 `json:"false_alarms"`
	// Clear and Faint are the mean F1, within max(5, n/50) rows.
	Clear float64 `json:"f1_clear"`
	Faint float64 `json:"f1_faint"`
	// Coverage is how often the interval of a found change, clear or faint,
	// held the truth.
	Coverage float64 `json:"coverage"`
	// Width is the mean length of those intervals, over that of the intervals from
	// the data projected on the true direction. It is 0 unless the noise is Gaussian.
	Width float64 `json:"width"`
	// Precision and Recall are of the series named for the clear sparse changes.
	Precision float64 `json:"series_precision"`
	Recall    float64 `json:"series_recall"`
}

// Accuracy runs [hdcd.Detect] on data with no change, with clear changes and with
// faint ones, under noise that the papers do not allow.
func Accuracy(ctx context.Context, opts AccuracyOptions) ([]Score, error) {
	results := []Score{}
	if opts.Runs < 0 {
		return results, fmt.Errorf("%w: the runs cannot be negative", engine.ErrOption)
	}
	models := []hdcd.Noise{hdcd.NoiseAuto}
	if opts.Published {
		models = append(models, hdcd.NoiseGaussian)
	}
	for _, c := range opts.cases() {
		for _, model := range models {
			s, err := accuracy.Measure(ctx, c, hdcd.Options{Method: opts.Method, Noise: model, Seed: opts.Seed, Threads: opts.Threads}, cmp.Or(opts.Runs, 200))
			if err != nil {
				return results, err
			}
			results = keep(results, opts.Report, Score{
				N: c.N, P: c.P, Noise: c.Noise.String(), Model: model, FalseAlarms: s.FalseAlarms, Clear: s.Clear, Faint: s.Faint,
				Coverage: s.Coverage, Width: s.Width, Precision: s.Precision, Recall: s.Recall,
			})
		}
	}
	return results, nil
}

func (o AccuracyOptions) cases() (cases []accuracy.Case) {
	for _, shape := range orElse(o.Shapes, [][2]int{{100, 5}, {100, 1000}, {500, 100}, {2000, 20}}...) {
		for _, noise := range orElse(o.Noises, usualNoises...) {
			if noise == nil {
				noise = sim.Gaussian{}
			}
			cases = append(cases, accuracy.Case{N: shape[0], P: shape[1], Noise: noise})
		}
	}
	return cases
}
