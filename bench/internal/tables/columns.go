package tables

import (
	"context"
	"math/rand/v2"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/sim"
)

// A column is a method as a table runs it on data of one shape.
type column struct {
	method string
	own    bool
	// prepare calibrates it, and returns what makes a finder for each thread.
	prepare func(ctx context.Context, opts Options) (newFinder func() (finder, error), err error)
}

// plainColumn is a column that needs no calibration.
func plainColumn(method string, newFinder func() (finder, error)) column {
	return column{method: method, prepare: func(context.Context, Options) (func() (finder, error), error) { return newFinder, nil }}
}

// calibratedColumn is a column whose finders need a calibration, which should be shared.
func calibratedColumn(method string, calibration func(context.Context, Options) (*engine.Calibration, error), newFinder func(*engine.Calibration) (finder, error)) column {
	return column{method: method, prepare: func(ctx context.Context, opts Options) (func() (finder, error), error) {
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
func compare(columns []column, draw func(*rand.Rand) sim.Spec, score func(values []float64, data sim.Data, found []int) []float64) func(context.Context, Options) (func() (calibrate.Trial, error), error) {
	return func(ctx context.Context, opts Options) (_ func() (calibrate.Trial, error), err error) {
		makers := make([]func() (finder, error), len(columns))
		for i, c := range columns {
			makers[i], err = c.prepare(ctx, opts)
			if err != nil {
				return nil, err
			}
		}
		return func() (_ calibrate.Trial, err error) {
			finders := make([]finder, len(makers))
			for i, newFinder := range makers {
				finders[i], err = newFinder()
				if err != nil {
					return nil, err
				}
				opts.atEnd(finders[i].close)
			}
			return func(ctx context.Context, rng *rand.Rand, dst []float64) error {
				spec := draw(rng)
				spec.Seed = rng.Uint64()
				data, err := spec.Generate()
				dst = dst[:0]
				for i := 0; i < len(finders) && err == nil; i++ {
					var found []int
					found, err = finders[i].find(ctx, data.Matrix())
					if err == nil {
						dst = score(dst, data, found)
					}
				}
				return err
			}, nil
		}, nil
	}
}

// adjusted makes trials whose values are reworked after each run.
func adjusted(newTrial func() (calibrate.Trial, error), rework func(dst []float64)) func() (calibrate.Trial, error) {
	return func() (calibrate.Trial, error) {
		trial, err := newTrial()
		return func(ctx context.Context, rng *rand.Rand, dst []float64) error {
			err := trial(ctx, rng, dst)
			rework(dst)
			return err
		}, err
	}
}

func indicator(happened bool) float64 {
	if happened {
		return 1
	}
	return 0
}

func mapped[T, U any](list []T, f func(T) U) []U {
	result := make([]U, len(list))
	for i, item := range list {
		result[i] = f(item)
	}
	return result
}
