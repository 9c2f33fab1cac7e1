package noise

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// A mixing is the inverse square root of a correlation matrix: a few directions
// with variances of their own, and one variance for all the rest.
type mixing struct {
	directions [][]float64 // orthonormal
	variances  []float64
	rest       float64
}

const (
	// fullMixing is the most series whose every eigenvector is found.
	fullMixing = 256
	// leastVariance keeps a direction that hardly varied from being blown up.
	leastVariance = 0.01
)

// learnMixing reads the residuals of a stage.
func (s *stage) learnMixing() mixing {
	series := s.noisySeries()
	var m mixing
	if len(series) >= 2 && len(series) <= fullMixing && s.n >= 2*len(series) {
		m = s.eigenMixing(series)
	} else {
		m = s.factorMixing()
	}
	m.rest = 1
	if free := len(series) - len(m.variances); free > 0 {
		m.rest = max((float64(len(series))-total(m.variances))/float64(free), leastVariance)
	}
	return m
}

// eigenMixing keeps the eigenvalues that chance does not explain.
func (s *stage) eigenMixing(series []int) (m mixing) {
	q := len(series)
	correlations := mat.NewSymDense(q, nil)
	s.each(q, func(_ *scratch, a int) {
		for b := a; b < q; b++ {
			correlations.SetSym(a, b, meanProduct(s.series(series[a]), s.series(series[b])))
		}
	})
	var eigen mat.EigenSym
	if !eigen.Factorize(correlations, true) {
		return m
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	values := eigen.Values(nil)
	// Peel off the ends of the spectrum until the rest fits the Marchenko–Pastur law.
	for low, high := 0, q-1; low < high; {
		count := float64(high - low + 1)
		mean, width := total(values[low:high+1])/count, (math.Sqrt(count)+1.5)/math.Sqrt(float64(s.n))
		var k int
		switch {
		case values[high] > mean*square(1+width):
			k, high = high, high-1
		case values[low] < mean*square(max(0, 1-width)):
			k, low = low, low+1
		default:
			return m
		}
		direction := make([]float64, len(s.fits))
		for i, j := range series {
			direction[j] = vectors.At(i, k)
		}
		m.directions, m.variances = append(m.directions, direction), append(m.variances, max(values[k], leastVariance))
	}
	return m
}

func (s *stage) factorMixing() (m mixing) {
	sample := s.sketch()
	directions := sample.directions(fittingOverlap)
	if directions == nil {
		return m
	}
	for _, loadings := range s.findFactors(sample.series, directions).loadings {
		for _, earlier := range m.directions {
			floats.AddScaled(loadings, -floats.Dot(loadings, earlier), earlier)
		}
		if variance := floats.Dot(loadings, loadings); variance > 1 {
			floats.Scale(1/math.Sqrt(variance), loadings)
			m.directions, m.variances = append(m.directions, loadings), append(m.variances, variance)
		}
	}
	return m
}

// apply decorrelates a row of standardised values in place. usual stands in for
// those that are missing, and a result that would lean on them much is missing
// too. doubt is scratch space.
func (m *mixing) apply(row, usual, doubt []float64) {
	if len(m.directions) == 0 {
		return
	}
	gapped := slices.ContainsFunc(row, math.IsNaN)
	if gapped {
		for j, v := range row {
			if doubt[j] = 0; math.IsNaN(v) {
				row[j], doubt[j] = usual[j], math.Inf(1)
			}
		}
	}
	for k, direction := range m.directions {
		change := math.Sqrt(m.rest/m.variances[k]) - 1
		floats.AddScaled(row, change*floats.Dot(row, direction), direction)
		if !gapped {
			continue
		}
		lost := 0.0
		for j, weight := range direction {
			if math.IsInf(doubt[j], 1) {
				lost += weight * weight
			}
		}
		for j, weight := range direction {
			doubt[j] += square(change*weight) * lost * (1 + lost*m.variances[k])
		}
	}
	floats.Scale(1/math.Sqrt(m.rest), row)
	for j := 0; gapped && j < len(row); j++ {
		if doubt[j] > 0.05*m.rest {
			row[j] = math.NaN()
		}
	}
}
