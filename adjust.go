package hdcd

import (
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/noise"
)

// fewestCycles is how often a season must repeat to be told from the noise.
const fewestCycles = 3

// adjust applies [Options.Season] and [Options.Difference].
func adjust(ctx context.Context, x engine.Matrix, opts Options) (engine.Matrix, error) {
	n, _ := x.Dims()
	switch {
	case opts.Season == 0 && !opts.Difference:
		return x, nil
	case n/fewestCycles < opts.Season:
		return x, fmt.Errorf("%w: %d rows are fewer than %d seasons of %d rows", engine.ErrShape, n, fewestCycles, opts.Season)
	}
	if err := checkDifferences(n, opts); err != nil {
		return x, err
	}
	return noise.Adjust(ctx, x, opts.Season, opts.Difference, opts.Threads)
}

func checkDifferences(n int, opts Options) error {
	if opts.Difference && n <= engine.MinRows {
		return fmt.Errorf("%w: too few time points to take differences: %d, where at least %d are needed", engine.ErrShape, n, engine.MinRows+1)
	}
	return nil
}

// undoDifference counts rows of the original again: difference t leads to row t+1.
func (r *Result) undoDifference() {
	r.N++
	for i := range r.Changes {
		c := &r.Changes[i]
		c.Index++
		c.Interval = [2]int{c.Interval[0] + 1, c.Interval[1] + 1}
		c.Confidence = [2]int{c.Confidence[0] + 1, c.Confidence[1] + 1}
	}
}
