package hdcd

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/offload"
)

// A segment summarises the rows from start to end−1, between two changes.
type segment struct {
	start, end int
	series     []tally
}

// A tally is the observed values of one series in a segment. The sum is in
// noise deviations from the series' first value, so an offset costs no digits.
type tally struct{ count, sum float64 }

// measureSegments returns the len(changes)+1 segments that changes cut x into.
// A series whose scale is 0 counts as unobserved.
func measureSegments(ctx context.Context, x engine.Matrix, scales []float64, changes []Change) ([]segment, error) {
	n, p := x.Dims()
	parts := make([]segment, len(changes)+1)
	tallies := make([]tally, len(parts)*p)
	for k := range parts {
		parts[k] = segment{end: n, series: tallies[k*p : (k+1)*p]}
		if k > 0 {
			parts[k-1].end, parts[k].start = changes[k-1].Index, changes[k-1].Index
		}
	}
	if steps := offload.From(ctx); steps != nil {
		measured, err := steps.Tallies(ctx, x, scales, Result{Changes: changes}.Indices())
		for i, t := range measured {
			tallies[i] = tally{t.Count, t.Sum}
		}
		if measured != nil || err != nil {
			return parts, err
		}
	}
	origins, factors := standardisers(x, scales)
	step := min(n, max(x.RowsAtOnce(), 4096/p))
	block := make([]float64, step*p)
	for _, part := range parts {
		for j := range part.series {
			part.series[j].count = float64(part.end - part.start)
		}
		for start := part.start; start < part.end; start += step {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			rows := min(step, part.end-start)
			x.CopyRows(block, start, rows)
			for t := range rows {
				addRow(part.series, block[t*p:], origins, factors)
			}
		}
	}
	return parts, nil
}

// standardisers returns what to subtract from each series and to multiply it by.
func standardisers(x engine.Matrix, scales []float64) (origins, factors []float64) {
	origins, factors = make([]float64, len(scales)), make([]float64, len(scales))
	for j, scale := range scales {
		origins[j], factors[j] = firstObserved(x, j), 1/scale
		if scale == 0 {
			factors[j] = math.NaN()
		}
	}
	return origins, factors
}

// addRow adds a row to tallies whose counts already include it.
func addRow(tallies []tally, row, origins, factors []float64) {
	row, origins, factors = row[:len(tallies)], origins[:len(tallies)], factors[:len(tallies)]
	for j := range tallies {
		if v := float64((row[j] - origins[j]) * factors[j]); math.IsNaN(v) {
			tallies[j].count--
		} else {
			tallies[j].sum += v
		}
	}
}

func firstObserved(x engine.Matrix, series int) float64 {
	n, _ := x.Dims()
	for t := range n {
		if v := x.At(t, series); !math.IsNaN(v) {
			return v
		}
	}
	return math.NaN()
}

// contrast returns the step in a series' mean, in noise deviations, and its
// squared CUSUM. Both are 0 if either side has no value.
func contrast(before, after tally) (step, cusumSquared float64) {
	if before.count == 0 || after.count == 0 {
		return 0, 0
	}
	step = after.sum/after.count - before.sum/before.count
	return step, step * step * before.count * after.count / (before.count + after.count)
}

// absorb extends s over the segment that follows it.
func (s *segment) absorb(next segment) {
	s.end = next.end
	for j, t := range next.series {
		s.series[j].count += t.count
		s.series[j].sum += t.sum
	}
}
