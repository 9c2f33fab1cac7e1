package noise

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/kernels"
)

// Means are the robust means of the original series between changes.
type Means struct {
	// cells[k*p+j] is series j in segment k.
	cells    []mean
	scales   []float64
	loadings [][]float64
	copies   []Copy
	spare    []float64 // two values a series
}

// A mean is in a series' noise deviations, from an origin of its own. An
// unobserved one has a variance of 0.
type mean struct{ value, variance float64 }

// Means measures the segments that changes at the sorted indices make.
func (w *Whitened) Means(ctx context.Context, indices []int) (Means, error) {
	n, p := w.original.Dims()
	c, cells := newRunner(ctx, w.threads, n, p), (len(indices)+1)*p
	// The caller holds as many tallies as there are cells.
	if err := c.fitThreads(w.Data.Budget(), fmt.Sprintf("describing %d changes", len(indices)), n, 2*16*int64(cells)); err != nil {
		return Means{}, err
	}
	if lead := &w.stage.workers[0]; w.Data.Budget().Memory == 0 {
		c.workers[0] = *lead
		defer func() { *lead = c.workers[0] }()
	}
	m := Means{cells: make([]mean, cells), scales: w.Scaling.Scales, loadings: w.loadings, copies: w.Copies, spare: make([]float64, 2*p)}
	return m, c.visit(w.original, func(j int, series []float64) {
		if w.fits[j].kind != skipped && m.scales[j] > 0 {
			w.fits[j].measure(m.cells[j:], p, series, indices, m.scales[j])
		}
	})
}

// measure writes the means of x to every stride-th cell. It scribbles on x.
func (f *fit) measure(cells []mean, stride int, x []float64, indices []int, scale float64) {
	origin := math.NaN()
	eachSegment(indices, len(x), func(k, start, end int) {
		part := x[start:end]
		if f.count < len(x) {
			if part = packObserved(part, part); len(part) == 0 {
				return
			}
		}
		centre := middle(part)
		if math.IsNaN(origin) {
			origin = centre
		}
		reach := max(4.5, 1.5*f.quantum*f.unit/scale)
		if f.drifts() {
			reach = math.Inf(1)
		}
		kept, sum, squares := trimmedSums(part, centre, scale, reach)
		if kept < 0.6*float64(len(part)) { // the rest are no outliers
			kept, sum, squares = trimmedSums(part, centre, scale, math.Inf(1))
		}
		// The spread of this segment matters if it has heavy tails, or drifts.
		spread := (squares - sum*sum/kept + 16) / (kept + 15)
		variance := max(spread, 1) * min(1, square(f.excess)*(1+f.phi)/(1-f.phi)/kept)
		if f.wanders {
			variance = max(variance, (spread-1)/2)
		}
		cells[k*stride] = mean{(centre/2-origin/2)/scale*2 + sum/kept, variance}
	})
}

// trimmedSums covers the values that lie within reach of centre, in scales.
func trimmedSums(x []float64, centre, scale, reach float64) (kept, sum, squares float64) {
	factor, count := min(1/scale, math.MaxFloat64), len(x)
	for _, v := range x {
		if v = (v - centre) * factor; v >= reach || v <= -reach {
			count--
			continue
		}
		sum, squares = sum+v, squares+float64(v*v)
	}
	return float64(count), sum, squares
}

// Across writes each series' step across change k, in its noise deviations, and
// the step over its standard error. Both are 0 if either side has no value.
func (m Means) Across(k int, steps, scores []float64) {
	p := len(m.scales)
	for j := range p {
		before, after := m.cells[k*p+j], m.cells[(k+1)*p+j]
		steps[j], scores[j] = 0, 0
		if before.variance > 0 && after.variance > 0 {
			steps[j] = clamp(after.value-before.value, math.MaxFloat64)
			scores[j] = clamp(orElse(steps[j]/math.Sqrt(before.variance+after.variance), 0), 1e100)
		}
	}
	m.discountFactors(scores)
	for _, c := range m.copies { // they have no fit of their own
		steps[c.Series], scores[c.Series] = steps[c.Original], scores[c.Original]
	}
	// Most series did not move, so their scores show how far the model falls short.
	// If most did, the limit keeps them named.
	sizes := m.spare[:0]
	for _, score := range scores {
		if score != 0 {
			sizes = append(sizes, math.Abs(score))
		}
	}
	if len(sizes) >= 20 {
		floats.Scale(1/max(1, min(medianToDeviation*kernels.Median(sizes, m.spare[p:]), 1.4)), scores)
	}
}

// discountFactors takes out of the scores a move of the factors that is small
// enough to be noise, which would otherwise name many series at once.
func (m Means) discountFactors(scores []float64) {
	if len(m.loadings) == 0 || len(scores) < 8 {
		return
	}
	own := slices.Repeat([]float64{1}, len(scores))
	for _, loadings := range m.loadings {
		// Reweighted least squares ignores the few series that really moved.
		move, strength := 0.0, 0.0
		for round := range 12 {
			cross := 0.0
			strength = 1
			for j, loading := range loadings {
				miss := math.Abs(scores[j] - loading*move)
				weight := 1 / max(1, miss)
				if round >= 8 && miss > 3 {
					weight = 0
				}
				cross, strength = cross+weight*loading*scores[j], strength+weight*loading*loading
			}
			move = cross / strength
		}
		if math.Abs(move) > 3.5 {
			continue
		}
		for j, loading := range loadings {
			scores[j] -= loading * move
			own[j] -= loading * loading * (1 - 1/strength)
		}
	}
	for j := range scores {
		scores[j] /= math.Sqrt(max(own[j], 0.25))
	}
}
