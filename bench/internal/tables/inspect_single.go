package tables

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/bench/internal/indices"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/rivals"
	"github.com/hdcd-go/hdcd/sim"
)

// inspectRivals follow inspect in the paper's tables.
var inspectRivals = []rivals.Method{rivals.DoubleCUSUM, rivals.SBS, rivals.Scan, rivals.L2, rivals.LInf}

// inspectAngleStudy is Table 5: how well the direction is estimated. The paper does not
// give the signal's shape, and equal shifts come closest.
func inspectAngleStudy() study {
	const n, p, k, index = 500, 1000, 30, 200
	s := study{paper: "inspect", table: "5", paperRuns: 100}
	for _, r := range inspectTable5 {
		change := sim.Decaying(index, k, r.size, 0)
		for i, variant := range []struct {
			method string
			opts   inspect.Options
			runs   int
		}{
			{"inspect-nuclear", inspect.Options{NuclearNorm: true, Threads: 1}, 10},
			{"inspect", inspect.Options{Threads: 1}, 100},
			{"unpenalised", inspect.Options{Lambda: math.SmallestNonzeroFloat64, Threads: 1}, 50},
		} {
			newTrial := func(opts Options) (calibrate.Trial, error) {
				d, err := inspect.NewDetector(n, p, variant.opts)
				if err != nil {
					return nil, err
				}
				opts.atEnd(d.Close)
				return func(ctx context.Context, rng *rand.Rand, dst []float64) error {
					data, err := sim.Spec{N: n, P: p, Changes: []sim.Change{change}, Seed: rng.Uint64()}.Generate()
					if err != nil {
						return err
					}
					found, err := d.Locate(ctx, data.Matrix())
					if err == nil {
						dst[0] = sim.Angle(change, found.Changes[0].Direction)
					}
					return err
				}, nil
			}
			s.rows = append(s.rows, row{
				name: fmt.Sprint("size=", r.size), runs: variant.runs,
				cells: []cell{{method: variant.method, measure: "angle", own: variant.opts.Lambda == 0, published: r.angles[i], digit: 0.1}},
				prepare: func(_ context.Context, opts Options) (func() (calibrate.Trial, error), error) {
					return func() (calibrate.Trial, error) { return newTrial(opts) }, nil
				},
			})
		}
	}
	return s
}

// A harmonicChange is the single change of section 5.1, in k of p series among n rows.
type harmonicChange struct{ n, p, k int }

func (h harmonicChange) String() string { return fmt.Sprintf("n=%d p=%d k=%d", h.n, h.p, h.k) }
func (h harmonicChange) index() int     { return h.n * 2 / 5 }

func (h harmonicChange) draw(*rand.Rand) sim.Spec {
	return sim.Spec{N: h.n, P: h.p, Changes: []sim.Change{sim.Decaying(h.index(), h.k, 0.8, 0.5)}}
}

// runs gives larger matrices fewer runs, from the number for a million values.
func (h harmonicChange) runs(atMillion float64) int {
	return int(math.Round(atMillion * 1000 / math.Sqrt(float64(h.n*h.p))))
}

// inspectSingleStudy is Table 6: the error in placing one change.
func inspectSingleStudy() study {
	s := study{paper: "inspect", table: "6", paperRuns: 1000}
	for _, r := range inspectTable6 {
		change := harmonicChange{r.n, r.p, r.k}
		own, others := rootErrorRows(change, change.String(), r.errors, change.draw)
		own.runs, others.runs = change.runs(80), change.runs(30)
		if r.n == 500 && r.p == 500 {
			own.quickRuns, others.quickRuns = 200, 50
		}
		s.rows = append(s.rows, own, others)
	}
	return s
}

// An inspectModel is a departure from section 5.1's model.
type inspectModel struct {
	name  string
	noise sim.Noise
	// variance is that of the paper's noise, where ours is scaled to 1.
	variance float64
	// reach is how far a series' own change may lie from the common one.
	reach int
}

// globalModel has the covariance (1 − ρ)I + (ρ/p)11ᵀ.
func globalModel(rho float64, p int) inspectModel {
	common := rho / float64(p)
	variance := 1 - rho + common
	return inspectModel{name: fmt.Sprint("global-", rho), noise: sim.CommonFactor{Correlation: common / variance}, variance: variance}
}

func inspectModels(p int) []inspectModel {
	models := []inspectModel{
		{name: "uniform", noise: sim.Uniform{}, variance: 1},
		{name: "exponential", noise: sim.Exponential{}, variance: 1},
		{name: "local-0.2", noise: sim.Neighbours{Correlation: 0.2}, variance: 1},
		{name: "local-0.5", noise: sim.Neighbours{Correlation: 0.5}, variance: 1},
		globalModel(0.5, p), globalModel(0.9, p),
	}
	for _, rho := range []float64{0.1, 0.3, 0.5, 0.7} {
		models = append(models, inspectModel{name: fmt.Sprint("temporal-", rho), noise: sim.AR{Coefficient: math.Sqrt(rho)}, variance: 1})
	}
	return append(models, inspectModel{name: "asynchronous", variance: 1, reach: 10})
}

// inspectMisspecifiedStudy is Table 7. The size is the table's 1.5, not the text's 0.25.
func inspectMisspecifiedStudy() study {
	const size = 1.5
	shape := harmonicChange{2000, 1000, 32}
	s := study{paper: "inspect", table: "7", paperRuns: 1000}
	for i, model := range inspectModels(shape.p) {
		change := sim.Decaying(shape.index(), shape.k, size/math.Sqrt(model.variance), 0.5)
		own, others := rootErrorRows(shape, model.name, inspectTable7[i], func(rng *rand.Rand) sim.Spec {
			return sim.Spec{N: shape.n, P: shape.p, Noise: model.noise, Changes: sim.Staggered(change, model.reach, rng)}
		})
		own.runs, others.runs = 60, 20
		s.rows = append(s.rows, own, others)
	}
	return s
}

// rootErrorRows measure the root-mean-squared error of inspect, and of its rivals.
func rootErrorRows(shape harmonicChange, name string, published [6]float64, draw func(*rand.Rand) sim.Spec) (own, others row) {
	rooted := func(columns []column, published []float64) row {
		r := locatingRow(name, columns, published, shape.index(), draw)
		for i := range r.cells {
			r.cells[i].root = true
		}
		return r
	}
	columns := mapped(inspectRivals, func(m rivals.Method) column { return rivalLocator(m, shape.n, shape.p) })
	return rooted([]column{inspectLocator(shape.n, shape.p).asOwn()}, published[:1]), rooted(columns, published[1:])
}

func inspectLocator(n, p int) column {
	return plainColumn("inspect", func() (finder, error) {
		d, err := inspect.NewDetector(n, p, inspect.Options{Threads: 1})
		return findWith(d, d.Locate, indices.Inspect), err
	})
}

// rivalLocator places one change. SBS alone needs a threshold for that, and gets the
// one that its authors suggest: what a single series of noise passes 1% of the time.
func rivalLocator(m rivals.Method, n, p int) column {
	newFinder := func(thresholds []float64) (finder, error) {
		d, err := rivals.NewDetector(m, n, p, rivals.Options{Thresholds: thresholds, Threads: 1})
		return findWith(d, d.Locate, indices.Rival), err
	}
	if m.Name != rivals.SBS.Name {
		return plainColumn(m.Name, func() (finder, error) { return newFinder(nil) })
	}
	return calibratedColumn(m.Name, func(ctx context.Context, opts Options) (*engine.Calibration, error) {
		return rivals.Calibrate(ctx, m, n, 1, rivals.Options{Threads: opts.Threads}, sim.MonteCarlo{Seed: opts.Seed})
	}, func(c *engine.Calibration) (finder, error) { return newFinder(c.Thresholds) })
}
