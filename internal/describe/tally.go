package describe

import (
	"context"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/kernels"
)

type tally = method.Tally

// contrast returns the step in a series' mean, in noise deviations, and its
// squared CUSUM. Both are 0 if either side has no value.
func contrast(before, after tally) (step, cusumSquared float64) {
	if before.Count == 0 || after.Count == 0 {
		return 0, 0
	}
	step = after.Sum/after.Count - before.Sum/before.Count
	return step, step * step * before.Count * after.Count / (before.Count + after.Count)
}

// A tallier reads rows into tallies. A series whose scale is 0 counts as unobserved.
type tallier struct {
	data             engine.Matrix
	scales           []float64
	origins, factors []float64 // what to subtract from each series, and to multiply it by
	block, sums      []float64 // some rows, and one
}

func newTallier(x engine.Matrix, scales []float64) *tallier {
	n, p := x.Dims()
	r := &tallier{
		data: x, scales: scales, origins: make([]float64, p), factors: make([]float64, p),
		block: make([]float64, min(n, max(x.RowsAtOnce(), 2048/p))*p), sums: make([]float64, p),
	}
	for j, scale := range scales {
		r.origins[j], r.factors[j] = firstObserved(x, j), 1/scale
		if scale == 0 {
			r.factors[j] = math.NaN()
		}
	}
	return r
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

// add adds the rows from start to end−1, in their order.
func (r *tallier) add(ctx context.Context, tallies []tally, start, end int) error {
	p := len(tallies)
	for j, t := range tallies {
		r.sums[j] = t.Sum
	}
	for start < end && ctx.Err() == nil {
		rows := min(len(r.block)/p, end-start)
		r.data.CopyRows(r.block, start, rows)
		kernels.PrefixSums(r.sums, 0, r.block, p, rows, r.origins, r.factors) // all into one row
		for j, sum := range r.sums {
			if math.IsNaN(sum) {
				tallies[j] = r.addAroundGaps(tallies[j], j, rows)
				r.sums[j] = tallies[j].Sum
			} else {
				tallies[j] = tally{Count: tallies[j].Count + float64(rows), Sum: sum}
			}
		}
		start += rows
	}
	return ctx.Err()
}

// addAroundGaps adds series j of the block's first rows to t.
func (r *tallier) addAroundGaps(t tally, j, rows int) tally {
	p, origin, factor := len(r.sums), r.origins[j], r.factors[j]
	for at := j; at < rows*p; at += p {
		if v := float64((r.block[at] - origin) * factor); !math.IsNaN(v) {
			t = tally{Count: t.Count + 1, Sum: t.Sum + v}
		}
	}
	return t
}

// slide moves the end of some tallies from one row to another, a row at a time
// for as long as goOn allows.
func (r *tallier) slide(tallies []tally, from, to int, goOn func() bool) {
	const mostRows = 128 // so that a short slide does not read far beyond its end
	p := len(tallies)
	origins, factors := r.origins[:p], r.factors[:p]
	for from != to {
		rows, sign := min(r.data.RowsAtOnce(), mostRows, max(to-from, from-to)), 1
		if to < from {
			sign = -1
		}
		r.data.CopyRows(r.block, min(from, from+sign*rows), rows)
		for i := range rows {
			if sign < 0 {
				i = rows - 1 - i
			}
			for j, v := range r.block[i*p:][:p] {
				v = float64((v - origins[j]) * factors[j])
				if !math.IsNaN(v) {
					tallies[j].Count += float64(sign)
					tallies[j].Sum += float64(sign) * v
				}
			}
			if !goOn() {
				return
			}
		}
		from += sign * rows
	}
}
