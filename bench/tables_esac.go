package bench

import (
	"context"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/baseline"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/sim"
)

func esacStudies() []study {
	return []study{esacSingleStudy(), esacSeveralStudy(), esacMisspecifiedStudy(), esacVariantsStudy()}
}

// A finder returns where one method puts the changes. It serves one thread.
type finder func(ctx context.Context, x engine.Matrix) ([]int, error)

// A column is a method as a table runs it on data of one shape.
type column struct {
	method string
	own    bool
	// prepare calibrates it, and returns what makes a finder for each thread.
	prepare func(ctx context.Context, opts TableOptions) (newFinder func() (finder, error), err error)
}

// plainColumn is a column that needs no calibration.
func plainColumn(method string, newFinder func() (finder, error)) column {
	return column{method: method, prepare: func(context.Context, TableOptions) (func() (finder, error), error) { return newFinder, nil }}
}

// calibratedColumn is a column whose finders need a calibration, which should be shared.
func calibratedColumn(method string, calibration func(context.Context, TableOptions) (*engine.Calibration, error), newFinder func(*engine.Calibration) (finder, error)) column {
	return column{method: method, prepare: func(ctx context.Context, opts TableOptions) (func() (finder, error), error) {
		c, err := calibration(ctx, opts)
		return func() (finder, error) { return newFinder(c) }, err
	}}
}

func (c column) asOwn() column {
	c.own = true
	return c
}

// compare returns a row's prepare. Each run draws a data set, hands it to every
// column in turn, and appends what score makes of the answer to the run's values.
func compare(columns []column, draw func(*rand.Rand) sim.Spec, score func(values []float64, data sim.Data, found []int) []float64) func(context.Context, TableOptions) (func() (calibrate.Trial, error), error) {
	return func(ctx context.Context, opts TableOptions) (_ func() (calibrate.Trial, error), err error) {
		makers := make([]func() (finder, error), len(columns))
		for i, c := range columns {
			if makers[i], err = c.prepare(ctx, opts); err != nil {
				return nil, err
			}
		}
		return func() (_ calibrate.Trial, err error) {
			finders := make([]finder, len(makers))
			for i, newFinder := range makers {
				if finders[i], err = newFinder(); err != nil {
					return nil, err
				}
			}
			return func(ctx context.Context, rng *rand.Rand, dst []float64) error {
				spec := draw(rng)
				spec.Seed = rng.Uint64()
				data, err := spec.Generate()
				dst = dst[:0]
				for i := 0; i < len(finders) && err == nil; i++ {
					var found []int
					if found, err = finders[i](ctx, data.Matrix()); err == nil {
						dst = score(dst, data, found)
					}
				}
				return err
			}, nil
		}, nil
	}
}

// findWith makes a finder of a detector's method, given how to list a result's indices.
func findWith[R any](search func(context.Context, engine.Matrix) (R, error), indices func(R) []int) finder {
	return func(ctx context.Context, x engine.Matrix) ([]int, error) {
		result, err := search(ctx, x)
		return indices(result), err
	}
}

func mapped[T, U any](list []T, f func(T) U) []U {
	result := make([]U, len(list))
	for i, item := range list {
		result[i] = f(item)
	}
	return result
}

func rivalIndices(r baseline.Result) []int {
	return mapped(r.Changes, func(c baseline.Change) int { return c.Index })
}

// refitted applies the step of Kaul and others to first estimates. Their code takes
// the mean before the first change to be 0, as it is in these studies.
func refitted(first finder, passes int) finder {
	return func(ctx context.Context, x engine.Matrix) ([]int, error) {
		indices, err := first(ctx, x)
		if err != nil {
			return nil, err
		}
		changes, err := baseline.Refit(ctx, x, indices, baseline.RefitOptions{Uncentred: true, Passes: passes})
		return mapped(changes, func(c baseline.Refitted) int { return c.Index }), err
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
