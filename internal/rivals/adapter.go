package rivals

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

// A Rival chooses one of Methods in hdcd.Options. It has no settings of its own.
type Rival struct{ index int }

// All returns a Rival for each of Methods.
func All() (rivals []*Rival) {
	for i := range Methods() {
		rivals = append(rivals, &Rival{i})
	}
	return rivals
}

func (v Rival) String() string { return Methods()[v.index].Name }

// Handle is for package hdcd.
func (v Rival) Handle() method.Handle { return method.Wrap(adapter{Methods()[v.index]}) }

type adapter struct{ Method }

func (a adapter) Traits() method.Traits {
	// The simulation follows the data's gaps and skipped series.
	return method.Traits{Searches: a.Searches(), Law: threshold.Law{Unit: a.unit, TakesValue: a.Thresholds() == 1, Simulates: true}}
}

func (a adapter) options(r method.Request) Options {
	opts := Options{
		Search: r.Search, Scales: r.Scales, RoughScales: true, Calibration: r.Calibration, ThresholdFactor: r.Factor,
		FalseAlarmRate: r.Rate, Runs: r.Runs, Seed: r.Seed, Threads: r.Threads, Progress: r.Progress, driver: r.Driver,
	}
	if r.Single {
		opts.Search = Single
	}
	if r.Value != 0 {
		opts.Thresholds = []float64{r.Value}
	}
	return opts
}

func (a adapter) Check(r method.Request) error {
	_, err := a.options(r).complete(a.Method)
	return err
}

func (a adapter) Calibrate(ctx context.Context, n, p int, r method.Request, mc sim.MonteCarlo) (*engine.Calibration, error) {
	return Calibrate(ctx, a.Method, n, p, a.options(r), mc)
}

func (a adapter) Find(ctx context.Context, m engine.Matrix, r method.Request) (method.Finding, error) {
	build := func(n, p int, opts Options) (*Detector, error) { return NewDetector(a.Method, n, p, opts) }
	return method.Once(ctx, m, a.options(r), build, (*Detector).finding)
}

// finding is Detect. A single change that it does not detect is still located.
func (d *Detector) finding(ctx context.Context, m engine.Matrix) (method.Finding, error) {
	result, err := d.Detect(ctx, m)
	doubtful := d.opts.Search == Single && len(result.Changes) == 0
	if err == nil && doubtful {
		result, err = d.Locate(ctx, m)
	}
	found := method.Finding{Scaling: result.Scaling, Doubtful: doubtful && len(result.Changes) > 0}
	for _, c := range result.Changes {
		found.Changes = append(found.Changes, method.Change{Index: c.Index, Score: c.Score, Interval: c.Interval, Sparsity: c.Sparsity})
	}
	return found, err
}
