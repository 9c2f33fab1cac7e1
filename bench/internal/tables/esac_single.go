package tables

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/bench/internal/indices"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/rivals"
	"github.com/hdcd-go/hdcd/sim"
)

// esacSingleStudy is Table 1: one change, a fifth of the way through.
func esacSingleStudy() study {
	s := study{paper: "esac", table: "1", paperRuns: 1000}
	var columns []column
	for i, r := range esacTable1 {
		if i%4 == 0 { // four sparsities share a shape
			columns = locatorColumns(r.n, r.p)
		}
		index, name := r.n/5, fmt.Sprintf("n=%d p=%d k=%d", r.n, r.p, r.k)
		draw := func(rng *rand.Rand) sim.Spec {
			return sim.Spec{N: r.n, P: r.p, Changes: []sim.Change{sim.Leading(index, r.k, 2.5*sim.DetectableSize(r.n, r.p, r.k, index), rng)}}
		}
		own, others := locatingRow(name, columns[:1], r.errors[:1], index, draw), locatingRow(name, columns[1:], r.errors[1:], index, draw)
		own.runs, others.runs = byWidth(r.p, 1000, 1000, 200), byWidth(r.p, 1000, 100, 30)
		if r.n == 200 && r.p == 100 {
			own.quickRuns = own.runs
		}
		s.rows = append(s.rows, own, others)
	}
	s.averages = squaredErrorCells(columns, esacTable1Averages[:])
	return s
}

// misspecifiedModels are those of Table 4. docs/tables.md says where they depart from the paper's text.
var misspecifiedModels = []struct {
	name  string
	noise sim.Noise
	// deviation is that of the noise, if not 1.
	deviation float64
	spread    func(c sim.Change, reach int, rng *rand.Rand) []sim.Change
}{
	{name: "gaussian"},
	{name: "uniform", noise: sim.Uniform{}},
	{name: "t3", noise: sim.StudentT{DF: 3}, deviation: math.Sqrt(3)},
	{name: "t10", noise: sim.StudentT{DF: 10}, deviation: math.Sqrt(10.0 / 8)},
	{name: "local-0.1", noise: sim.Neighbours{Correlation: 0.1}},
	{name: "local-0.4", noise: sim.Neighbours{Correlation: 0.4}},
	{name: "global-0.1", noise: sim.CommonFactor{Correlation: 0.1}},
	{name: "global-0.4", noise: sim.CommonFactor{Correlation: 0.4}},
	{name: "temporal-0.1", noise: sim.AR{Coefficient: math.Sqrt(0.1)}},
	{name: "temporal-0.4", noise: sim.AR{Coefficient: math.Sqrt(0.4)}},
	{name: "asynchronous", spread: sim.Staggered},
	{name: "gradual", spread: func(c sim.Change, reach int, _ *rand.Rand) []sim.Change { return sim.Gradual(c, reach) }},
}

// esacMisspecifiedStudy is Table 4: one change, under other noises and shapes.
func esacMisspecifiedStudy() study {
	const n, p, index = 200, 200, 40
	columns := locatorColumns(n, p)
	s := study{paper: "esac", table: "4", paperRuns: 1000, averages: squaredErrorCells(columns, esacTable4Averages[:])}
	auto := []column{plainColumn("esac --noise auto", func() (finder, error) { return stateless(locateUnderAutoNoise), nil })}
	s.averages = append(s.averages, squaredErrorCells(auto, []float64{none})...)
	for i, model := range misspecifiedModels {
		for j, regime := range []sim.Regime{sim.Sparse, sim.Dense} {
			draw := func(rng *rand.Rand) sim.Spec {
				k := regime.Sparsity(n, p, rng)
				changes := []sim.Change{sim.Leading(index, k, 3*max(1, model.deviation)*sim.DetectableSize(n, p, k, index), rng)}
				if model.spread != nil {
					changes = model.spread(changes[0], index/2, rng)
				}
				return sim.Spec{N: n, P: p, Noise: model.noise, Changes: changes}
			}
			name, errors := fmt.Sprint(model.name, " ", regime), esacTable4[i][j]
			own, others := locatingRow(name, columns[:1], errors[:1], index, draw), locatingRow(name, columns[1:], errors[1:], index, draw)
			own.runs, others.runs = 1000, 300
			if regime == sim.Sparse && i%2 == 0 {
				own.quickRuns = own.runs
			}
			robust := locatingRow(name, auto, []float64{none}, index, draw)
			robust.runs = others.runs
			s.rows = append(s.rows, own, robust, others)
		}
	}
	return s
}

func locateUnderAutoNoise(ctx context.Context, x engine.Matrix) ([]int, error) {
	result, err := hdcd.Detect(ctx, x, hdcd.Options{Noise: hdcd.NoiseAuto, Single: true, Threads: 1})
	return append(result.Indices(), 1), err // no answer counts as it does for SBS
}

func locatingRow(name string, columns []column, published []float64, index int, draw func(*rand.Rand) sim.Spec) row {
	return row{name: name, cells: squaredErrorCells(columns, published), prepare: compare(columns, draw, func(values []float64, _ sim.Data, found []int) []float64 {
		return append(values, sim.SquaredError(index, found[0]))
	})}
}

func squaredErrorCells(columns []column, published []float64) []cell {
	cells := make([]cell, len(columns))
	for i, c := range columns {
		cells[i] = cell{method: c.method, own: c.own, published: published[i], digit: 0.1, event: 1}
	}
	return cells
}

// locatorColumns are the estimators of section 4.1.
func locatorColumns(n, p int) []column {
	// SBS's threshold is the largest CUSUM of all the simulated data sets.
	largestCUSUM := shared(func(ctx context.Context, opts Options) (*engine.Calibration, error) {
		mc := sim.MonteCarlo{Runs: byWidth(p, 1000, 1000, 200), FalseAlarmRate: 1e-9, Seed: opts.Seed}
		return rivals.Calibrate(ctx, rivals.SBS, n, p, rivals.Options{Threads: opts.Threads}, mc)
	})
	return []column{
		plainColumn("esac", func() (finder, error) {
			d, err := esac.NewDetector(n, p, esac.Options{Threads: 1})
			return findWith(d, d.Locate, indices.ESAC), err
		}).asOwn(),
		inspectLocator(n, p),
		calibratedColumn("sbs", largestCUSUM, func(c *engine.Calibration) (finder, error) {
			d, err := rivals.NewDetector(rivals.SBS, n, p, rivals.Options{Search: rivals.Single, Calibration: c, Threads: 1})
			return findWith(d, d.Detect, func(r rivals.Result) []int {
				return append(indices.Rival(r), 1) // the paper's answer when no series passes
			}), err
		}),
		rivalLocator(rivals.Subset, n, p),
		rivalLocator(rivals.DoubleCUSUM, n, p),
		plainColumn("kaul", func() (finder, error) {
			return refitted(stateless(func(context.Context, engine.Matrix) ([]int, error) { return []int{n / 2}, nil }), 2), nil
		}),
	}
}

// byWidth picks a number of runs for p = 100, 1000 or 5000.
func byWidth(p, narrow, middling, wide int) int {
	switch {
	case p < 1000:
		return narrow
	case p < 5000:
		return middling
	}
	return wide
}
