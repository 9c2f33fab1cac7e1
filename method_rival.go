package hdcd

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/baseline"
	"github.com/hdcd-go/hdcd/sim"
)

// Rival is one of the methods with which the papers compare their own. Its
// thresholds are simulated, and its searches are greedy, narrowest, binary, wild
// and bottom-up. docs/rivals.md defines them.
type Rival struct {
	// Name is l2, linf, scan, sbs, double-cusum, subset, pilliat, kaul,
	// higher-criticism or berk-jones.
	Name string `kong:"-"`
}

func withRivals(methods []Method) []Method {
	for _, m := range baseline.Methods() {
		methods = append(methods, &Rival{m.Name})
	}
	return methods
}

func (v Rival) String() string { return v.Name }

func (v Rival) traits() traits {
	// The simulation follows the data's gaps and skipped series.
	can := traits{ownRate: true, threshold: true}
	if m, err := baseline.Named(v.Name); err == nil {
		can.threshold = m.Thresholds() == 1
		for _, search := range m.Searches() {
			can.searches = append(can.searches, string(search))
		}
	}
	return can
}

func (v Rival) options(r request) baseline.Options {
	opts := baseline.Options{
		Search: baseline.Search(r.Search), Scales: r.scales, RoughScales: true, Calibration: r.Calibration, Margin: r.margin,
		FalseAlarmRate: r.FalseAlarmRate, Runs: r.Runs, Seed: r.Seed, Threads: r.Threads, Progress: r.Progress,
	}
	if r.Single {
		opts.Search = baseline.Single
	}
	if r.Threshold != 0 {
		opts.Thresholds = []float64{r.Threshold}
	}
	return opts
}

func (v Rival) detector(n, p int, r request) (*baseline.Detector, error) {
	m, err := baseline.Named(v.Name)
	if err != nil {
		return nil, err
	}
	return baseline.NewDetector(m, n, p, v.options(r))
}

func (v Rival) check(opts Options) error {
	_, err := v.detector(engine.MinRows, 1, request{Options: Options{Threshold: opts.Threshold}})
	return err
}

func (v Rival) calibrate(ctx context.Context, n, p int, mc sim.MonteCarlo, r request) (*engine.Calibration, error) {
	m, err := baseline.Named(v.Name)
	if err != nil {
		return nil, err
	}
	return baseline.Calibrate(ctx, m, n, p, v.options(r), mc)
}

func (v Rival) find(ctx context.Context, x engine.Matrix, r request) (finding, error) {
	n, p := x.Dims()
	d, err := v.detector(n, p, r)
	if err != nil {
		return finding{}, err
	}
	result, err := d.Detect(ctx, x)
	doubtful := r.Single && len(result.Changes) == 0
	if err == nil && doubtful {
		result, err = d.Locate(ctx, x)
	}
	found := finding{scaling: result.Scaling, doubtful: doubtful && len(result.Changes) > 0}
	for _, c := range result.Changes {
		found.changes = append(found.changes, Change{Index: c.Index, Score: c.Score, Interval: [2]int{c.Interval.Start, c.Interval.End}, Sparsity: c.Sparsity})
	}
	return found, err
}
