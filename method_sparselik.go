package hdcd

import (
	"context"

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

func (SparseLikelihood) traits() traits { return traits{threshold: true, poisson: true} }

func (s SparseLikelihood) options(r request) sparselik.Options {
	return sparselik.Options{
		Poisson: r.Noise == NoisePoisson, Seed: r.Seed, Scales: r.scales, Lambda1: s.Lambda1, Lambda2: s.Lambda2,
		Threshold: r.Threshold, Calibration: r.Calibration, PenaltyFactor: r.margin,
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
	result, err := search(ctx, x, s.options(r))
	found := finding{scaling: result.Scaling}
	for _, c := range result.Changes {
		found.changes = append(found.changes, Change{
			Index: c.Index, Score: c.Score, Interval: [2]int{c.Interval.Start, c.Interval.End}, Sparsity: max(1, len(c.Series)),
		})
		found.doubtful = r.Single && c.Score < result.Threshold
	}
	return found, err
}
