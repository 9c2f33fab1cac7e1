package kinds

import (
	"cmp"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A Sighting is a change of another kind that one series shows plainly.
type Sighting struct{ Column, Row int }

// Glance looks for one plain bend, or one plain change in spread, in a few series of x: those that
// the model found sloping, and those whose two ends differ most in their noise.
func Glance(m *model.Model, x engine.Matrix, forBends, forSpreads bool) (bends, spreads []Sighting) {
	// One series in so many is looked at for each kind, and at most so many.
	const oneIn, most = 16, 3
	n, p := x.Dims()
	if n < 2*fewestBlocks {
		return nil, nil
	}
	var sloping, loud []int
	if forBends {
		sloping = m.Sloping(min(most, 1+p/oneIn))
	}
	if forSpreads {
		loud = unevenEnds(x, min(most, 1+p/oneIn))
	}
	columns := slices.Compact(slices.Sorted(slices.Values(slices.Concat(sloping, loud))))
	if len(columns) == 0 {
		return nil, nil
	}
	defer m.Idle()
	w := new(worker)
	for i, values := range copyColumns(x, columns) {
		j := columns[i]
		if slices.Contains(loud, j) {
			feature := slices.Clone(values)
			if !w.reread(m, 0, j, feature) {
				continue
			}
			w.toSpreads(feature, nil)
			if row := w.plainStep(feature); row > 0 {
				spreads = append(spreads, Sighting{j, row})
			}
		}
		if slices.Contains(sloping, j) && m.Reread(0, j, values) {
			if row := w.plainBend(values, m.Summary(j).Traits); row > 0 {
				bends = append(bends, Sighting{j, row})
			}
		}
	}
	return bends, spreads
}

// unevenEnds returns up to so many series whose jumps in the first rows and in the last differ greatly in size.
func unevenEnds(x engine.Matrix, most int) (uneven []int) {
	const mostRows, rowsShare, greatly = 32, 8, 2.2
	n, p := x.Dims()
	rows := min(mostRows, max(fewestBlocks, n/rowsShare))
	values, sizes := make([]float64, rows*p), make([]float64, 2*p)
	for end, first := range [2]int{0, n - rows} {
		x.CopyRows(values, first, rows)
		sums := sizes[end*p:][:p]
		for t := range rows - 1 {
			row, next := values[t*p:][:p], values[(t+1)*p:][:p]
			for j, v := range row {
				if jump := math.Abs(next[j] - v); !math.IsNaN(jump) {
					sums[j] += jump
				}
			}
		}
	}
	ratio := func(j int) float64 { return max(sizes[j]/sizes[p+j], sizes[p+j]/sizes[j]) }
	for j := range p {
		if sizes[j] > 0 && sizes[p+j] > 0 && ratio(j) > greatly {
			uneven = append(uneven, j)
		}
	}
	slices.SortStableFunc(uneven, func(a, b int) int { return cmp.Compare(ratio(b), ratio(a)) })
	return uneven[:min(most, len(uneven))]
}

// copyColumns reads a file of rows only once.
func copyColumns(x engine.Matrix, columns []int) (series [][]float64) {
	n, _ := x.Dims()
	byRows := x.InBlocks() && !store.Matrix(x).ReadsAlongTime()
	for i, j := range columns {
		series = append(series, make([]float64, n))
		if !byRows {
			x.CopySeries(series[i], j, 1)
		}
	}
	for t := range n * count(byRows) {
		for i, j := range columns {
			series[i][t] = x.At(t, j)
		}
	}
	return series
}

// What is plain is better than a line by so much. A bend has the higher bar of the two, as the
// series was picked for wandering.
const plainBendAt, plainStepAt = 30, 18

// bestOfWhole returns all of a series as a group, and the row at which a shape fits it best. That is
// 0 if no row comes near the bar.
func (w *worker) bestOfWhole(x []float64, traits model.Traits, at func(row int) shape, bar float64) (g group, row int) {
	const places, hopeful = 8, 0.2
	var s series
	w.clean(&s, x, traits)
	g = group{w, make([]frame, 1)}
	f := &g.frames[0]
	if !w.read(f, &s, x, s.start, (s.start+s.end)/2, s.end) {
		return g, 0
	}
	cost := func(row int) float64 { return g.deviance(at(row)) }
	stride, least := (f.end-f.start)/places, math.Inf(1)
	for k := 1; k < places; k++ {
		if c := cost(f.start + k*stride); c < least {
			row, least = f.start+k*stride, c
		}
	}
	if g.straight()-least < hopeful*bar {
		return g, 0
	}
	row, _ = climb(row, stride/2, f.start+stride/2, f.end-stride/2, cost)
	return g, row
}

// plainBend returns the row of a plain bend in x, or 0.
func (w *worker) plainBend(x []float64, traits model.Traits) int {
	g, row := w.bestOfWhole(x, traits, bendAt, plainBendAt)
	if row == 0 || !g.beatsRivals(row) || w.judge(&g.frames[0], row).evidence < plainBendAt {
		return 0
	}
	return row
}

// plainStep returns the row of a plain step in x, or 0.
func (w *worker) plainStep(x []float64) int {
	g, row := w.bestOfWhole(x, 0, stepAt, plainStepAt)
	if row == 0 || g.straight()-g.deviance(stepAt(row)) < plainStepAt {
		return 0
	}
	return row
}
