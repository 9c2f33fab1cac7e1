package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/internal/simd/along"
	"github.com/hdcd-go/hdcd/kernels"
)

// A sample is a bounded set of windows, of 2 to 16 rows, whose contrasts show how series move together.
type sample struct{ starts, halves []int }

func newSample(n, series int) (s sample) {
	most := max(fewestWindows, min(8*fewestWindows, 2*sampledSeries/series))
	for half := 1; half <= block && 4*half <= n; half *= 2 {
		pairs := n / (2 * half)
		for i := range min(pairs, most) {
			s.starts, s.halves = append(s.starts, 2*half*(i*pairs/min(pairs, most))), append(s.halves, half)
		}
	}
	return s
}

// take writes the contrasts of x. Those of each width are clipped and have unit variance.
func (s sample) take(dst, x []float64, drift float64) {
	for first, end := 0, 0; first < len(dst); first = end {
		half, size := s.halves[first], 0.0
		for ; end < len(dst) && s.halves[end] == half; end++ {
			sum, window := -drift*float64(half*half), x[s.starts[end]:][:2*half]
			for t, v := range window[:half] {
				sum += window[half+t] - v
			}
			dst[end] = 0
			if sum == sum {
				dst[end], size = sum, size+math.Abs(sum)
			}
		}
		part := dst[first:end]
		_, squares := along.Clip(part, part, 0, 1, 3*size/float64(len(part)))
		_, squares = along.Clip(part, part, 0, 1, sampleClip*math.Sqrt(squares/float64(len(part))))
		along.Clip(part, part, 0, math.Sqrt(float64(len(part))/max(squares, tiny)), farthest)
	}
}

// LeadingFactors returns the unit vectors over the windows along which the series'
// contrasts vary more than independent series' could. It removes them from the contrasts.
func LeadingFactors(contrasts [][]float64) (factors [][]float64) {
	q, m := float64(len(contrasts)), len(contrasts[0])
	capWindows(contrasts)
	rng := random()
	for len(factors) < min(mostFactors, (len(contrasts)+1)/2, m/6) {
		total := 0.0
		for _, c := range contrasts {
			total += floats.Dot(c, c)
		}
		// The Marchenko–Pastur edge, with room for chance and for windows that overlap.
		rest := q - float64(len(factors))
		edge := total / (float64(m) * rest) * max(square(math.Sqrt(rest)+math.Sqrt(float64(m))+edgeRoom), 2*float64(m)*min(1, edgeOfFew*q), edgeOverlap*rest)
		factor, next := make([]float64, m), make([]float64, m)
		for _, c := range contrasts {
			kernels.AddScaled(next, rng.Float64()-0.5, c)
		}
		for round := range 20 {
			size := math.Sqrt(floats.Dot(next, next))
			if size < tiny || round >= 4 && size < hopelessFactor*edge || round >= 12 && size < edge {
				return factors
			}
			floats.ScaleTo(factor, 1/size, next)
			clear(next)
			for _, c := range contrasts {
				kernels.AddScaled(next, floats.Dot(c, factor), c)
			}
		}
		factors = append(factors, factor)
		for _, c := range contrasts {
			kernels.AddScaled(c, -floats.Dot(c, factor), factor)
		}
	}
	return factors
}

// capWindows shortens the windows that are loudest over all series, so that one change cannot pass for a factor.
func capWindows(contrasts [][]float64) {
	energy := make([]float64, len(contrasts[0]))
	for _, c := range contrasts {
		along.AddProducts(energy, c, c)
	}
	limit := largest(append([]float64(nil), energy...), len(energy)/8)
	for i, e := range energy {
		energy[i] = math.Sqrt(limit / max(e, limit, tiny))
	}
	for _, c := range contrasts {
		floats.Mul(c, energy)
	}
}

// redundancy is tr(R²)/p for the correlation matrix R of the series: the factor by
// which their dependence inflates the variance of a sum of squared CUSUMs.
func redundancy(contrasts [][]float64) float64 {
	const lags = 6
	q, m := float64(len(contrasts)), len(contrasts[0])
	var products [lags + 1][]float64
	for lag := range products {
		products[lag] = make([]float64, m-lags)
		for _, c := range contrasts {
			along.AddProducts(products[lag], c, c[lag:])
		}
	}
	var sum, pairs float64
	for i := range m - 2*lags {
		for lag := 1; lag <= lags; lag++ {
			if size := products[0][i] * products[0][i+lag]; size > 0 {
				sum, pairs = sum+min(square(products[lag][i])/size*q, q/4+block), pairs+1
			}
		}
	}
	if pairs == 0 {
		return 1
	}
	return max(1, sum/pairs-math.Sqrt(2/pairs))
}

// sampleOf takes the contrasts of some of a group's series.
func (m *Model) sampleOf(group []int, windows sample) [][]float64 {
	group = thinned(group, sampledSeries)
	size := len(windows.starts)
	contrasts, all := make([][]float64, len(group)), sized(&m.sampled, len(group)*size)
	m.visit(group, func(_ *worker, j int, _ *series, x []float64) {
		i, _ := slices.BinarySearch(group, j)
		contrasts[i] = all[i*size:][:size]
		windows.take(contrasts[i], x, m.series[j].drift)
	})
	return contrasts
}

// findFactors sets the loadings of a group's series, which are orthonormal over the
// group. It returns how many factors there are, and the redundancy that they leave.
func (m *Model) findFactors(group []int) (int, float64) {
	windows := newSample(m.n, max(1, len(group)))
	if len(group) < 2 || len(windows.starts) < 2*block {
		return 0, 1
	}
	contrasts := m.sampleOf(group, windows)
	if m.panel.Err() != nil {
		return 0, 1
	}
	factors := LeadingFactors(contrasts)
	left := max(1, redundancy(contrasts)*(1-float64(len(factors))/float64(len(contrasts))))
	if len(factors) == 0 {
		return 0, left
	}
	m.visit(group, func(w *worker, _ int, s *series, x []float64) {
		c := sized(&w.spare, len(windows.starts))
		windows.take(c, x, s.drift)
		s.loadings = make([]float64, len(factors))
		for k, factor := range factors {
			s.loadings[k] = floats.Dot(c, factor) / math.Sqrt(float64(len(c)))
		}
	})
	for k := range factors {
		for earlier := range k + 1 {
			product := 0.0
			for _, j := range group {
				product += float64(m.series[j].loadings[k] * m.series[j].loadings[earlier])
			}
			for _, j := range group {
				if l := m.series[j].loadings; earlier < k {
					l[k] -= float64(product * l[earlier])
				} else {
					l[k] /= math.Sqrt(max(product, tiny))
				}
			}
		}
	}
	return len(factors), left
}
