package tables

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/hdcd-go/hdcd/bench/internal/indices"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/internal/rivals"
	"github.com/hdcd-go/hdcd/sim"
)

// algorithm4 is the paper's seeded intervals.
var algorithm4 = engine.Seeding{Growth: 1.5, Density: 4, FlushEnd: true}

// esacSeveralStudy is Table 3: changes at random times.
func esacSeveralStudy() study {
	const strength, digit = 4, 0.01
	s := study{paper: "esac", table: "3", paperRuns: 1000}
	var columns []column
	for _, r := range esacTable3 {
		if r.changes == 0 { // the first row of a shape
			columns = detectorColumns(r.n, r.p)
		}
		own, others := r.row(columns, 0, 1, strength, digit), r.row(columns, 1, len(columns), strength, digit)
		own.runs, others.runs = byWidth(r.p, 1000, 1000, 0), byWidth(r.p, 200, 30, 0)
		if r.n == 100 && r.p == 100 {
			own.quickRuns = own.runs
		}
		s.rows = append(s.rows, own, others)
	}
	s.averages = distanceCells(columns, esacTable3Distances, digit)
	return s
}

// esacVariantsStudy is Table 6. The paper gives it the set-up of Table 3, but its
// variant C, which is that table's ESAC, has several times the error and a tenth of
// the false alarms. The strength and the rate here are inferred from the table itself.
func esacVariantsStudy() study {
	const strength, falseAlarmRate, digit = 3.5, 0.001, 0.001
	s := study{paper: "esac", table: "6", paperRuns: 1000}
	var columns []column
	for _, r := range esacTable6 {
		if r.changes == 0 {
			columns = variantColumns(r.n, r.p, sim.MonteCarlo{FalseAlarmRate: falseAlarmRate, Runs: byWidth(r.p, 3000, 600, 150)})
		}
		all := r.row(columns, 0, len(columns), strength, digit)
		all.runs = byWidth(r.p, 300, 40, 10)
		if r.n == 200 && r.p == 100 && r.regime == sim.Mixed {
			all.quickRuns = 100
		}
		s.rows = append(s.rows, all)
	}
	s.averages = distanceCells(columns, esacTable6Distances, digit)
	return s
}

func distanceCells(columns []column, published []float64, digit float64) []cell {
	cells := make([]cell, len(columns))
	for i, c := range columns {
		cells[i] = cell{method: c.method, measure: "Hausdorff", own: c.own, published: published[i], digit: digit, event: 1}
	}
	return cells
}

// row measures the columns from first up to end, where the paper did.
func (r scatteredRow) row(columns []column, first, end int, strength, digit float64) row {
	result := row{name: fmt.Sprintf("n=%d p=%d %s J=%d", r.n, r.p, r.regime, r.changes)}
	if r.changes == 0 {
		result.name = fmt.Sprintf("n=%d p=%d J=0", r.n, r.p)
	}
	var run []column
	for i := first; i < end; i++ {
		if c := columns[i]; !math.IsNaN(r.miscount[i]) {
			run = append(run, c)
			if r.changes > 0 {
				result.cells = append(result.cells, distanceCells(columns, r.distance, digit)[i])
			}
			result.cells = append(result.cells, cell{method: c.method, measure: "count error", own: c.own, published: r.miscount[i], digit: digit, event: 1})
		}
	}
	draw := func(rng *rand.Rand) sim.Spec {
		return sim.Spec{N: r.n, P: r.p, Changes: sim.Scattered(r.n, r.p, r.changes, r.regime, strength, rng)}
	}
	result.prepare = compare(run, draw, func(values []float64, data sim.Data, found []int) []float64 {
		if r.changes > 0 {
			values = append(values, float64(sim.Hausdorff(data.Indices(), found, r.n)))
		}
		return append(values, math.Abs(float64(len(found)-r.changes)))
	})
	return result
}

// esacColumns returns variants that detect with one calibration, that of the first.
func esacColumns(n, p int, mc sim.MonteCarlo, names []string, variants ...esac.Options) []column {
	calibration := shared(func(ctx context.Context, opts Options) (*engine.Calibration, error) {
		first := variants[0]
		first.Threads, mc.Seed = opts.Threads, opts.Seed
		return esac.Calibrate(ctx, n, p, first, mc)
	})
	columns := make([]column, len(variants))
	for i, variant := range variants {
		columns[i] = calibratedColumn(names[i], calibration, func(c *engine.Calibration) (finder, error) {
			variant := variant
			variant.Calibration, variant.Threads = c, 1
			d, err := esac.NewDetector(n, p, variant)
			return findWith(d, d.Detect, indices.ESAC), err
		}).asOwn()
	}
	return columns
}

// variantColumns are those of Appendix D.
func variantColumns(n, p int, mc sim.MonteCarlo) []column {
	doubling := algorithm4
	doubling.Growth = 2
	return slices.Concat(
		esacColumns(n, p, mc, []string{"esac-a"}, esac.Options{Seeding: doubling, MidpointTest: true}),
		esacColumns(n, p, mc, []string{"esac-b"}, esac.Options{Seeding: doubling}),
		esacColumns(n, p, mc, []string{"esac-c", "esac-d", "esac-e", "esac-f"},
			esac.Options{Seeding: algorithm4}, esac.Options{Seeding: algorithm4, Trim: true},
			esac.Options{Seeding: algorithm4, Search: engine.Greedy}, esac.Options{Seeding: algorithm4, MidpointEstimate: true}))
}

// detectorColumns are the methods of section 4.2.
func detectorColumns(n, p int) []column {
	rival := func(m rivals.Method, settings rivals.Options) column {
		calibration := shared(func(ctx context.Context, opts Options) (*engine.Calibration, error) {
			settings := settings
			settings.Threads = opts.Threads
			c, err := rivals.Calibrate(ctx, m, n, p, settings, sim.MonteCarlo{Runs: 299, Seed: opts.Seed})
			if err == nil && m.Name == rivals.Pilliat.Name {
				c.Thresholds[2] = math.MaxFloat64 // the paper's Berk–Jones test hardly ever fires: see docs/rivals.md
			}
			return c, err
		})
		return calibratedColumn(m.Name, calibration, func(c *engine.Calibration) (finder, error) {
			settings := settings
			settings.Calibration, settings.Threads = c, 1
			d, err := rivals.NewDetector(m, n, p, settings)
			return findWith(d, d.Detect, indices.Rival), err
		})
	}
	inspectThreshold := shared(func(ctx context.Context, opts Options) (*engine.Calibration, error) {
		settings := inspect.Options{Search: engine.Narrowest, Seeding: algorithm4, Threads: opts.Threads}
		return inspect.Calibrate(ctx, n, p, settings, sim.MonteCarlo{Runs: byWidth(p, 299, 99, 0), Seed: opts.Seed})
	})
	newInspect := func(c *engine.Calibration) (finder, error) {
		d, err := inspect.NewDetector(n, p, inspect.Options{Search: engine.Narrowest, Seeding: algorithm4, Calibration: c, Threads: 1})
		return findWith(d, d.Detect, indices.Inspect), err
	}
	return append(esacColumns(n, p, sim.MonteCarlo{}, []string{"esac"}, esac.Options{Seeding: algorithm4}),
		rival(rivals.Pilliat, rivals.Options{EverySplit: true}),
		calibratedColumn("inspect", inspectThreshold, newInspect),
		rival(rivals.SBS, rivals.Options{}),
		rival(rivals.Subset, rivals.Options{Search: engine.Wild}),
		rival(rivals.DoubleCUSUM, rivals.Options{}),
		calibratedColumn("kaul", inspectThreshold, func(c *engine.Calibration) (finder, error) {
			first, err := newInspect(c)
			return refitted(first, 1), err
		}))
}
