package tables

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"github.com/hdcd-go/hdcd/bench/internal/indices"
	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/rivals"
	"github.com/hdcd-go/hdcd/sim"
)

// largestNullScore is the threshold of section 5.3: the largest score of the whole
// interval in 1000 matrices of noise.
func largestNullScore(ctx context.Context, n, p int, opts Options) (*engine.Calibration, error) {
	return inspect.CalibrateTest(ctx, n, p, inspect.Options{Threads: opts.Threads}, sim.MonteCarlo{Runs: 1000, FalseAlarmRate: 1e-9, Seed: opts.Seed})
}

// inspectSeveralStudy is Table 8: three changes, by wild binary segmentation.
func inspectSeveralStudy() study {
	s := study{paper: "inspect", table: "8", paperRuns: threeChangeRuns}
	columns := wildColumns(threeChangeRows, threeChangeSeries)
	for i, setting := range threeChangeSettings {
		own := row{name: setting.String(), runs: 40, cells: inspectTable8[i][0].cells(columns[0]), prepare: compare(columns[:1], setting.rising, scoreSegmentation)}
		s.rows = append(s.rows, own, contestRow(setting, columns, inspectTable8[i]))
	}
	return s
}

// contestRow runs every method on the same data, to see which is best. The first
// method has its other figures from a row of its own.
func contestRow(setting threeChangeSetting, columns []column, published [6]segmentations) row {
	r := row{name: setting.String(), runs: 10}
	for i, c := range columns {
		r.cells = append(append(r.cells, published[i].cells(c)...), shareCell(c, "best", published[i].best, 100, threeChangeRuns))
	}
	width := len(r.cells) / len(columns)
	randAt, bestAt := width-2, width-1
	prepare := compare(columns, setting.rising, func(values []float64, data sim.Data, found []int) []float64 {
		return append(scoreSegmentation(values, data, found), 0)
	})
	r.prepare = func(ctx context.Context, opts Options) (func() (calibrate.Trial, error), error) {
		newTrial, err := prepare(ctx, opts)
		return adjusted(newTrial, func(dst []float64) {
			highest := math.Inf(-1)
			for values := range slices.Chunk(dst, width) {
				highest = max(highest, values[randAt])
			}
			for values := range slices.Chunk(dst, width) {
				values[bestAt] = 100 * indicator(values[randAt] == highest)
			}
			for k := range bestAt {
				dst[k] = math.NaN()
			}
		}), err
	}
	return r
}

// wildColumns are the methods of section 5.3. The paper stops the rivals by a
// cross-validation that it does not spell out, so their thresholds are simulated.
func wildColumns(n, p int) []column {
	threshold := shared(func(ctx context.Context, opts Options) (*engine.Calibration, error) {
		return largestNullScore(ctx, n, p, opts)
	})
	columns := []column{calibratedColumn("inspect", threshold, func(c *engine.Calibration) (finder, error) {
		d, err := inspect.NewDetector(n, p, inspect.Options{Search: engine.Wild, Threshold: c.Thresholds[0], Seed: c.Seed, Threads: 1})
		return findWith(d, d.Detect, indices.Inspect), err
	}).asOwn()}
	for _, m := range inspectRivals {
		calibration := shared(func(ctx context.Context, opts Options) (*engine.Calibration, error) {
			settings := rivals.Options{Search: engine.Wild, Seed: opts.Seed, Threads: opts.Threads}
			return rivals.Calibrate(ctx, m, n, p, settings, sim.MonteCarlo{Runs: 29, FalseAlarmRate: 0.1, Seed: opts.Seed})
		})
		columns = append(columns, calibratedColumn(m.Name, calibration, func(c *engine.Calibration) (finder, error) {
			d, err := rivals.NewDetector(m, n, p, rivals.Options{Search: engine.Wild, Calibration: c, Seed: c.Seed, Threads: 1})
			return findWith(d, d.Detect, indices.Rival), err
		}))
	}
	return columns
}

// inspectGenomeStudy is the array CGH example of section 5.4. Its figures are the
// number of changes, and the nearest of the 30 strongest to each end of the region
// that the paper singles out. It gives none without the data, unless asked for by name.
func inspectGenomeStudy() study {
	const variable, file, strongest = "HDCD_DATA", "acgh.csv", 30
	r := row{name: "bladder tumours", once: true, cells: []cell{
		{method: "inspect", measure: "changes", own: true, published: 254},
		{method: "inspect", measure: "region's start", own: true, published: 2044},
		{method: "inspect", measure: "region's end", own: true, published: 2143},
	}}
	r.prepare = func(_ context.Context, opts Options) (func() (calibrate.Trial, error), error) {
		folder := os.Getenv(variable)
		if folder == "" && opts.Table != "" {
			return nil, fmt.Errorf("%w: set %s to the folder that holds %s", engine.ErrOption, variable, file)
		}
		trial := func(ctx context.Context, _ *rand.Rand, dst []float64) error {
			for k := range dst {
				dst[k] = math.NaN()
			}
			if folder == "" {
				return nil
			}
			changes, err := strongestFirst(ctx, filepath.Join(folder, file), opts)
			dst[0] = float64(len(changes))
			for _, c := range changes[:min(len(changes), strongest)] {
				for k := 1; k < len(dst); k++ {
					if at, want := float64(c.Index), r.cells[k].published; math.IsNaN(dst[k]) || math.Abs(at-want) < math.Abs(dst[k]-want) {
						dst[k] = at
					}
				}
			}
			return err
		}
		return func() (calibrate.Trial, error) { return trial, nil }, nil
	}
	return study{paper: "inspect", table: "acgh", rows: []row{r}}
}

// strongestFirst returns the changes in a file, by binary segmentation at the paper's threshold.
func strongestFirst(ctx context.Context, path string, opts Options) ([]inspect.Change, error) {
	table, err := dataset.ReadFile(ctx, path, dataset.Options{})
	if err != nil {
		return nil, err
	}
	defer table.Close()
	n, p := table.Matrix.Dims()
	c, err := largestNullScore(ctx, n, p, opts)
	if err != nil {
		return nil, err
	}
	found, err := inspect.Detect(ctx, table.Matrix, inspect.Options{Threshold: c.Thresholds[0], Threads: opts.Threads})
	slices.SortStableFunc(found.Changes, func(a, b inspect.Change) int { return cmp.Compare(b.Score, a.Score) })
	return found.Changes, err
}
