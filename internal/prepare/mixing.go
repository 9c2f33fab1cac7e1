package prepare

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/hdcd-go/hdcd/internal/model"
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

// learnMixing reads the innovations of each series, which are nil if it has no noise.
func learnMixing(innovations [][]float64) (m mixing) {
	var series []int
	for j, x := range innovations {
		if x != nil {
			series = append(series, j)
		}
	}
	switch {
	case len(series) < 2:
	case len(series) <= fullMixing && len(innovations[series[0]]) >= 2*len(series):
		m = eigenMixing(innovations, series)
	default:
		m = factorMixing(innovations, series)
	}
	m.rest = 1
	if free := len(series) - len(m.variances); free > 0 {
		m.rest = max((float64(len(series))-total(m.variances))/float64(free), leastVariance)
	}
	return m
}

// eigenMixing keeps the eigenvalues that chance does not explain.
func eigenMixing(innovations [][]float64, series []int) (m mixing) {
	q, n := len(series), len(innovations[series[0]])
	correlations := mat.NewSymDense(q, nil)
	for a := range q {
		for b := a; b < q; b++ {
			correlations.SetSym(a, b, model.MeanProduct(innovations[series[a]], innovations[series[b]]))
		}
	}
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
		mean, width := total(values[low:high+1])/count, (math.Sqrt(count)+1.5)/math.Sqrt(float64(n))
		var k int
		switch {
		case values[high] > mean*square(1+width):
			k, high = high, high-1
		case values[low] < mean*square(max(0, 1-width)):
			k, low = low, low+1
		default:
			return m
		}
		direction := make([]float64, len(innovations))
		for i, j := range series {
			direction[j] = vectors.At(i, k)
		}
		m.directions, m.variances = append(m.directions, direction), append(m.variances, max(values[k], leastVariance))
	}
	return m
}

// factorMixing keeps the leading factors.
func factorMixing(innovations [][]float64, series []int) (m mixing) {
	var filled [][]float64
	for _, j := range series {
		x := slices.Clone(innovations[j])
		for t, v := range x {
			if math.IsNaN(v) {
				x[t] = 0
			}
		}
		filled = append(filled, x)
	}
	for _, factor := range model.LeadingFactors(filled) {
		floats.Scale(math.Sqrt(float64(len(factor))), factor)
		loadings := make([]float64, len(innovations))
		for _, j := range series {
			loadings[j] = model.MeanProduct(innovations[j], factor)
		}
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

func total(x []float64) (sum float64) {
	for _, v := range x {
		sum += v
	}
	return sum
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
			doubt[j] = 0
			if math.IsNaN(v) {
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
