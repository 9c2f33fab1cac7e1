package plain

import (
	"math"
	"slices"
)

// SparseLikelihood is the method of Hu, Huang, Chen and Chan (2023), in their
// notation: N sequences of length T.
type SparseLikelihood struct {
	T, N int
	// C is the critical value.
	C float64

	series       []int       // the columns that take part
	sums, counts [][]float64 // by time, then by sequence
	w1, w2       float64
	// uniform randomises the p-values of counts. It is nil for normal data.
	uniform func(s, t, u, series int) float64
}

// NewSparseLikelihood takes n rows of p normal values. Nil scales are estimated,
// and a scale of 0 leaves its series out.
func NewSparseLikelihood(rows []float64, n, p int, scales []float64) *SparseLikelihood {
	l := &SparseLikelihood{T: n, C: 5, sums: make([][]float64, n+1), counts: make([][]float64, n+1)}
	for t := range l.sums {
		l.sums[t], l.counts[t] = make([]float64, p), make([]float64, p)
	}
	column := make([]float64, n)
	for j := range p {
		for t := range column {
			column[t] = rows[t*p+j]
		}
		var scale float64
		if scales == nil {
			scale = Scale(column)
		} else {
			scale = scales[j]
		}
		if scale == 0 {
			continue
		}
		l.series = append(l.series, j)
		for t, x := range column {
			l.sums[t+1][j], l.counts[t+1][j] = l.sums[t][j], l.counts[t][j]
			if !math.IsNaN(x) {
				l.sums[t+1][j] += x / scale
				l.counts[t+1][j]++
			}
		}
	}
	l.N = len(l.series)
	lambda2 := math.Sqrt(math.Log(float64(n)) / math.Log(math.Log(float64(n))))
	for N := float64(max(l.N, 2)); l.w1 == 0 || 1-l.w1/4-l.w2 < 1.0/16; N++ {
		l.w1, l.w2 = math.Log(N)/N, lambda2/math.Sqrt(N*math.Log(N))
	}
	return l
}

// NewPoissonLikelihood takes n rows of p counts, the series to leave out, and
// the uniform number with which to randomise each p-value.
func NewPoissonLikelihood(rows []float64, n, p int, skipped []int, uniform func(s, t, u, series int) float64) *SparseLikelihood {
	scales := slices.Repeat([]float64{1}, p)
	for _, j := range skipped {
		scales[j] = 0
	}
	l := NewSparseLikelihood(rows, n, p, scales)
	l.uniform = uniform
	return l
}

// BinomialPValue is equation (19): y of m trials with success probability tau,
// and u uniform. It is 0 if it underflows.
func BinomialPValue(y, m, tau, u float64) float64 {
	logFactorial := func(k float64) float64 {
		value, _ := math.Lgamma(k + 1)
		return value
	}
	mass := func(k float64) float64 {
		return math.Exp(logFactorial(m) - logFactorial(k) - logFactorial(m-k) + k*math.Log(tau) + (m-k)*math.Log(1-tau))
	}
	below, above := u*mass(y), (1-u)*mass(y)
	for k := 0.0; k < y; k++ {
		below += mass(k)
	}
	for k := m; k > y; k-- {
		above += mass(k)
	}
	return 2 * min(below, above)
}

// Penalised is equation (10). It is not finite once a p-value underflows.
func (l *SparseLikelihood) Penalised(s, t, u int) float64 {
	score := -math.Log(float64(l.T) / 4 * (1/float64(t-s) + 1/float64(u-t)))
	for _, j := range l.series {
		before, after := l.counts[t][j]-l.counts[s][j], l.counts[u][j]-l.counts[t][j]
		if before == 0 || after == 0 {
			continue
		}
		left, right := l.sums[t][j]-l.sums[s][j], l.sums[u][j]-l.sums[t][j]
		var p float64
		if l.uniform == nil {
			z := (right/after - left/before) / math.Sqrt(1/after+1/before)
			p = math.Erfc(math.Abs(z) / math.Sqrt2)
		} else {
			p = BinomialPValue(left, left+right, before/(before+after), l.uniform(s, t, u, j))
		}
		gap := 2 - math.Log(p)
		f1, f2 := 1/(p*gap*gap)-0.5, 1/math.Sqrt(p)-2
		score += math.Log(1 + l.w1*f1 + l.w2*f2)
	}
	return score
}

// Locate returns the best split of (s, u].
func (l *SparseLikelihood) Locate(s, u int) Change {
	best := Change{Start: s, End: u, Score: math.Inf(-1)}
	for t := s + 1; t < u; t++ {
		if score := l.Penalised(s, t, u); score > best.Score {
			best.Index, best.Score = t, score
		}
	}
	return best
}

// BestWindow returns the best window of 𝒜ᵢ in the segment (b, e], or false if i is too large.
func (l *SparseLikelihood) BestWindow(i, b, e int) (Change, bool) {
	h := 1
	for range i - 1 {
		h = (11*h + 9) / 10
	}
	d, best := h/i, Change{Score: math.Inf(-1)}
	if h+d > e-b {
		return best, false
	}
	for t := b + d; t < e; t += d {
		s, u := max(b, t-h), min(t+h, e)
		if score := l.Penalised(s, t, u); score > best.Score {
			best = Change{Index: t, Start: s, End: u, Score: score}
		}
	}
	return best, true
}

// Detect is Algorithms 1 and 2.
func (l *SparseLikelihood) Detect() []Change { return l.detect(1, 0, l.T) }

func (l *SparseLikelihood) detect(i0, b, e int) []Change {
	for i := i0; ; i++ {
		window, ok := l.BestWindow(i, b, e)
		if !ok {
			return nil
		}
		if window.Score >= l.C {
			c := l.Locate(window.Start, window.End)
			return slices.Concat(l.detect(i, b, c.Index), []Change{c}, l.detect(i, c.Index, e))
		}
	}
}
