package hdcd

import (
	"cmp"
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
	"github.com/hdcd-go/hdcd/sparselik"
)

// SparseLikelihood is the method of Hu, Huang, Chen and Chan, and the one that
// models counts under [NoisePoisson]. Options.Threshold is its critical value.
// [sparselik.Options] explains the fields.
type SparseLikelihood struct {
	Lambda1 float64 `group:"Sparse likelihood" name:"lambda1" placeholder:"1" help:"The weight of changes in very few series: the paper's λ₁."`
	Lambda2 float64 `group:"Sparse likelihood" name:"lambda2" placeholder:"X" help:"The weight of changes in more series: the paper's λ₂ (default: √(ln n / ln ln n))."`
}

func (SparseLikelihood) String() string { return "sparse-likelihood" }

func (SparseLikelihood) traits() traits {
	return traits{threshold: true, poisson: true, bytesPerRow: 8}
}

func (s SparseLikelihood) options(r request) sparselik.Options {
	return sparselik.Options{
		Poisson: r.Noise == NoisePoisson, Seed: r.Seed, Scales: r.scales, Lambda1: s.Lambda1, Lambda2: s.Lambda2,
		Threshold: r.Threshold, Calibration: r.Calibration, ThresholdFactor: r.margin,
		Threads: r.Threads, Progress: r.Progress,
	}
}

func (s SparseLikelihood) check(Options) error {
	_, err := sparselik.NewDetector(engine.MinRows, 1, s.options(request{}))
	return err
}

// calibrate takes simulated counts to mean the model of counts.
func (s SparseLikelihood) calibrate(ctx context.Context, n, p int, mc sim.MonteCarlo, r request) (*engine.Calibration, error) {
	if _, counts := mc.Noise.(sim.Poisson); counts {
		r.Noise = NoisePoisson
	}
	simulate := sparselik.Calibrate
	if r.Single {
		simulate = sparselik.CalibrateTest
	}
	return simulate(ctx, n, p, s.options(r), mc)
}

func (s SparseLikelihood) find(ctx context.Context, x engine.Matrix, r request) (finding, error) {
	search := sparselik.Detect
	if r.Single {
		search = sparselik.Locate
	}
	opts := s.options(r)
	if r.Noise == NoiseAuto && r.Threshold == 0 && r.Calibration == nil {
		n, _ := x.Dims()
		opts.Threshold, opts.ThresholdFactor = whitenedCriticalValue(n, cmp.Or(r.margin, 1)), 1
		if r.filtered {
			opts.Threshold += 2
		}
	}
	result, err := search(ctx, x, opts)
	found := finding{scaling: result.Scaling}
	for _, c := range result.Changes {
		found.changes = append(found.changes, Change{
			Index: c.Index, Score: c.Score, Interval: [2]int{c.Interval.Start, c.Interval.End}, Sparsity: max(1, len(c.Series)),
		})
		found.doubtful = r.Single && c.Score < result.Threshold
	}
	return found, err
}

// whitenedCriticalValue holds the default false-alarm rate without simulating,
// which the paper's 5 does not. On noise, the largest score passes c with a
// chance of at most about e⁻ᶜ·(ln n)²/2. The margin applies to a threshold of
// 4 ln n on squared CUSUMs, which is 2 ln n on a log-likelihood ratio.
func whitenedCriticalValue(n int, margin float64) float64 {
	logN := math.Log(float64(n))
	return math.Log(logN*logN/2/defaultFalseAlarmRate) + (margin-1)*2*logN
}
