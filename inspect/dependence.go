package inspect

import (
	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// maxCorrelation is the share of its range that an estimate may use, so that Σ̂ has an inverse.
const maxCorrelation = 0.999

// decorrelate is step 4 of Algorithm 5: it replaces v by Θ̂v, normalised. Both
// models have an inverse in closed form. Skipped series, whose scale is 0, are
// passed over as if they were not there.
func (h *halves) decorrelate(v []float64, model Dependence, scales []float64) {
	active := 0
	for j, scale := range scales {
		if scale != 0 {
			v[active] = v[j]
			active++
		}
	}
	if rho := h.correlation(model, scales); active > 1 && model == Local {
		localPrecision(v[:active], max(-maxCorrelation, min(rho, maxCorrelation)))
	} else if active > 1 {
		globalPrecision(v[:active], max(-maxCorrelation/float64(active-1), min(rho, maxCorrelation)))
	}
	for j := len(scales) - 1; j >= 0; j-- {
		if scales[j] == 0 {
			v[j] = 0
		} else {
			active--
			v[j] = v[active]
		}
	}
	normalise(v)
}

// localPrecision multiplies v by 1 − ρ² times the inverse of (ρ^|i−j|), which is tridiagonal.
func localPrecision(v []float64, rho float64) {
	previous, last := v[0], len(v)-1
	v[0] -= rho * v[1]
	for j := 1; j < last; j++ {
		previous, v[j] = v[j], (1+rho*rho)*v[j]-rho*(previous+v[j+1])
	}
	v[last] -= rho * previous
}

// globalPrecision multiplies v by 1 − ρ times the inverse of (1 − ρ)I + ρ11ᵀ.
func globalPrecision(v []float64, rho float64) {
	floats.AddConst(-floats.Sum(v)*rho/(1+float64(len(v)-1)*rho), v)
}

// correlation estimates ρ by moments, from the differences of disjoint pairs of
// rows in the first half. The paper keeps to pairs near the ends, to avoid the
// change. One change lies in at most one pair, so here the largest is left out
// and all the others are used.
func (h *halves) correlation(model Dependence, scales []float64) float64 {
	n, _ := h.first.Dims()
	largest, size := 0, 0.0
	for t := 0; t+2 <= n; t += 2 {
		if w := h.difference(t); kernels.Dot(w, w) > size {
			largest, size = t, kernels.Dot(w, w)
		}
	}
	var products, pairs, squares, values float64
	for t := 0; t+2 <= n; t += 2 {
		if t == largest {
			continue
		}
		// The observed differences that the next one is paired with: their sum and count.
		var earlier, count float64
		var before, after []float64 // fetched once, since they may come from a file
		if h.first.Gapped() {
			before, after = h.first.Counts(t), h.first.Counts(t+2)
		}
		for j, w := range h.difference(t) {
			if scales[j] == 0 {
				continue
			}
			observed := 1.0
			if before != nil && after[j]-before[j] < 2 {
				observed = 0
			}
			products, pairs, squares, values = products+w*earlier, pairs+observed*count, squares+w*w, values+observed
			if model == Local {
				earlier, count = 0, 0
			}
			earlier, count = earlier+w, count+observed
		}
	}
	if pairs == 0 || squares == 0 {
		return 0
	}
	return (products / pairs) / (squares / values)
}

// difference returns row t+1 less row t, over √2, and 0 where either is missing.
func (h *halves) difference(t int) []float64 {
	h.first.Cusums(h.noise, engine.Interval{Start: t, End: t + 2}, t+1)
	return h.noise
}
