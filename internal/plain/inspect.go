package plain

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
)

// Inspect is the method of Wang and Samworth with soft thresholding. Unlike
// ESAC's transcription it leans on gonum, for the singular vector.
type Inspect struct {
	n, p         int
	sums, counts [][]float64
	lambda       float64
	gapped       bool
}

// NewInspect takes n rows of p values, with NaN where one is missing. Nil scales are estimated.
func NewInspect(rows []float64, n, p int, scales []float64) *Inspect {
	scaled := NewESAC(rows, n, p, ESACOptions{Scales: scales})
	return &Inspect{
		n: n, p: p, sums: scaled.sums, counts: scaled.counts, gapped: slices.ContainsFunc(rows, math.IsNaN),
		lambda: math.Sqrt(max(0, math.Log(float64(p)*math.Log(float64(n)))) / 2),
	}
}

// Cusums is the matrix T of (s, e], with a row for each series.
func (m *Inspect) Cusums(s, e int) *mat.Dense {
	t := mat.NewDense(m.p, e-s-1, nil)
	t.Apply(func(j, i int, _ float64) float64 {
		v := s + 1 + i
		left, right := m.counts[v][j]-m.counts[s][j], m.counts[e][j]-m.counts[v][j]
		if left == 0 || right == 0 {
			return 0
		}
		return math.Sqrt(left*right/(left+right)) * ((m.sums[e][j]-m.sums[v][j])/right - (m.sums[v][j]-m.sums[s][j])/left)
	}, t)
	return t
}

// Best is Algorithm 2 on (s, e]. Where λ would remove every entry, it is lowered
// or else the score is 0.
func (m *Inspect) Best(s, e int, lower bool) (best Change, direction []float64) {
	t, lambda := m.Cusums(s, e), m.lambda
	if largest := max(mat.Max(t), -mat.Min(t)); largest <= lambda {
		if !lower || largest == 0 {
			return Change{}, nil
		}
		lambda = largest - 1e-10
	}
	var soft, vectors mat.Dense
	soft.Apply(func(_, _ int, c float64) float64 { return math.Copysign(max(0, math.Abs(c)-lambda), c) }, t)
	var svd mat.SVD
	svd.Factorize(&soft, mat.SVDThinU)
	svd.UTo(&vectors)
	direction = mat.Col(nil, 0, &vectors)

	projected := make([]float64, e-s-1)
	for i := range projected {
		for j, weight := range direction {
			projected[i] += weight * t.At(j, i)
		}
		projected[i] = math.Abs(projected[i])
	}
	best = Change{Start: s, End: e, Score: slices.Max(projected)}
	var ties []float64
	for i, score := range projected {
		if score >= best.Score*(1-1e-14)-1e-8 {
			ties = append(ties, float64(s+1+i))
		}
	}
	best.Index = int(ties[0])
	if m.gapped {
		best.Index = int(math.RoundToEven(Median(ties)))
	}
	return best, direction
}

// Binary is binary segmentation of (s, e], and Algorithm 4 if intervals are drawn.
func (m *Inspect) Binary(s, e int, drawn [][2]int, threshold float64) []Change {
	var best Change
	for _, in := range slices.Concat(drawn, [][2]int{{s, e}}) {
		if s <= in[0] && in[1] <= e && in[1]-in[0] > 2 {
			if c, _ := m.Best(in[0], in[1], true); c.Score > best.Score {
				best = c
			}
		}
	}
	if best.Score < threshold {
		return nil
	}
	return slices.Concat(m.Binary(s, best.Index, drawn, threshold), []Change{best}, m.Binary(best.Index, e, drawn, threshold))
}

// Narrowest is Algorithm 5 of Moen, Glad and Tveten. A threshold of 0 means 4√ln(np).
func (m *Inspect) Narrowest(threshold float64) []Change {
	threshold = cmp.Or(threshold, 4*math.Sqrt(math.Log(float64(m.n*m.p))))
	intervals, scored := Seeded(m.n, 1.5, 5, false), map[[2]int]Change{}
	var search func(s, e int) []Change
	search = func(s, e int) []Change {
		best := Change{Score: threshold}
		for _, in := range intervals {
			if in[0] < s || in[1] > e || best.Index > 0 && in[1]-in[0] > best.End-best.Start {
				continue
			}
			if _, known := scored[in]; !known {
				scored[in], _ = m.Best(in[0], in[1], false)
			}
			if scored[in].Score > best.Score {
				best = scored[in]
			}
		}
		if best.Index == 0 {
			return nil
		}
		return slices.Concat(search(s, best.Index), []Change{best}, search(best.Index, e))
	}
	return search(0, m.n)
}
