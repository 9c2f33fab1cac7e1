package sparselik

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

// Method chooses sparse likelihood in hdcd.Options, which hold the settings that
// all methods share. It is the one that models counts, under hdcd.NoisePoisson.
// [Options] explains the fields.
type Method struct {
	Lambda1 float64 `group:"Sparse likelihood" name:"lambda1" placeholder:"1" help:"The weight of changes in very few series: the paper's λ₁."`
	Lambda2 float64 `group:"Sparse likelihood" name:"lambda2" placeholder:"X" help:"The weight of changes in more series: the paper's λ₂ (default: √(ln n / ln ln n))."`
}

// String returns "sparse-likelihood".
func (Method) String() string { return name }

// Handle is for package hdcd.
func (m Method) Handle() method.Handle { return method.Wrap(adapter(m)) }

type adapter Method

func (adapter) Traits() method.Traits {
	law := threshold.Law{Unit: threshold.LogLikelihood, TakesValue: true, Quantile: nullQuantile}
	return method.Traits{Law: law, Poisson: true, BytesPerRow: bytesPerRow}
}

func (a adapter) options(r method.Request) Options {
	return Options{
		Poisson: r.Poisson, Seed: r.Seed, Scales: r.Scales, Lambda1: a.Lambda1, Lambda2: a.Lambda2,
		Threshold: r.Value, Calibration: r.Calibration, ThresholdFactor: r.Factor,
		Threads: r.Threads, Progress: r.Progress,
	}
}

func (a adapter) Check(method.Request) error { return checkLambdas(a.Lambda1, a.Lambda2) }

// Calibrate takes simulated counts to mean the model of counts.
func (a adapter) Calibrate(ctx context.Context, n, p int, r method.Request, mc sim.MonteCarlo) (*engine.Calibration, error) {
	if _, counts := mc.Noise.(sim.Poisson); counts {
		r.Poisson = true
	}
	use := forSearch
	if r.Single {
		use = forTest
	}
	return simulate(ctx, use, n, p, a.options(r), mc, r.Driver)
}

func (a adapter) Find(ctx context.Context, m engine.Matrix, r method.Request) (method.Finding, error) {
	search := Detect
	if r.Single {
		search = Locate
	}
	result, err := search(ctx, m, a.options(r))
	found := method.Finding{Scaling: result.Scaling}
	for _, c := range result.Changes {
		found.Changes = append(found.Changes, method.Change{Index: c.Index, Score: c.Score, Interval: c.Interval, Sparsity: max(1, len(c.Series))})
		found.Doubtful = r.Single && c.Score < result.Threshold
	}
	return found, err
}

// nullQuantile holds a false-alarm rate without simulating, which the paper's 5 does
// not. On noise, the largest score passes c with a chance of at most about e⁻ᶜ·(ln n)²/2.
func nullQuantile(n int, rate float64) float64 {
	logN := math.Log(float64(n))
	return math.Log(logN * logN / 2 / rate)
}
