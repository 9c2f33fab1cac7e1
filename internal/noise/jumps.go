package noise

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// AddJumps adds to evidence[i] the log-likelihood ratio for a change at row
// first+i that the original data's jump into that row gives. steps are the
// expected steps of the whitened series.
//
// Under strong autocorrelation most of what is known about the place of a step
// lies in that one jump, which whitening clips.
func (w *Whitened) AddJumps(evidence []float64, first int, steps []float64) {
	const context = 32 // rows on each side, from which to learn the usual jump
	n, _ := w.original.Dims()
	var terms []jumpTerm
	var expected, power, persistence float64
	for j, step := range steps {
		f := &w.fits[j]
		if step == 0 || f.kind != noisy {
			continue
		}
		power, persistence = power+step*step, persistence+step*step*f.phi
		if jump := step * w.gains[j] / (1 - f.phi) * f.scale; f.phi > 0.2 {
			terms = slices.Grow(terms, len(steps)-j)
			terms = append(terms, jumpTerm{series: j, unit: f.unit, limit: 2*math.Abs(jump) + 5, weight: f.phi * jump})
			expected += f.phi * jump * jump
		}
	}
	if persistence <= 0.2*power || expected == 0 {
		return
	}
	from, to := max(1, first-context), min(n, first+len(evidence)+context)
	jumps := sumJumps(w.original, from, to, terms)
	sizes := make([]float64, len(jumps))
	for t, jump := range jumps {
		sizes[t] = math.Abs(jump)
	}
	usual := medianToDeviation * new(scratch).median(sizes)
	if usual == 0 {
		return
	}
	// Both densities are Student's, so that a spike's jump cannot overrule the rest.
	logTail := func(v, scale float64) float64 { return -3 * math.Log1p(square(v/scale)/5) }
	changed := math.Hypot(usual, 0.3*expected)
	widening := math.Log(changed) - math.Log(usual)
	for i := range evidence {
		jump := jumps[first+i-from]
		evidence[i] += persistence / power * (logTail(jump-expected, changed) - logTail(jump, usual) - widening)
	}
}

// A jumpTerm is one series' part in a weighted sum of jumps. The limit is in units.
type jumpTerm struct {
	series              int
	unit, limit, weight float64
}

// sumJumps returns that sum for each row of x from from to to−1. The jump after
// a gap is from the last value before it.
func sumJumps(x engine.Matrix, from, to int, terms []jumpTerm) []float64 {
	_, p := x.Dims()
	jumps, row, previous := make([]float64, to-from), make([]float64, p), make([]float64, p)
	x.CopyRows(previous, from-1, 1)
	for t := range jumps {
		x.CopyRows(row, from+t, 1)
		sum := 0.0
		for _, term := range terms {
			v := row[term.series]
			if jump := (v - previous[term.series]) / term.unit; jump < term.limit && jump > -term.limit {
				sum += term.weight * jump
			} else if math.IsNaN(v) {
				continue
			} else if !math.IsNaN(jump) {
				sum += term.weight * math.Copysign(term.limit, jump)
			}
			previous[term.series] = v
		}
		jumps[t] = sum
	}
	return jumps
}
