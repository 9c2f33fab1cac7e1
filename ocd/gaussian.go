package ocd

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/model/live"
	"github.com/hdcd-go/hdcd/internal/snapshot"
)

// gaussianModel compares each value with all those before it. For Gaussian noise
// these recursive residuals are independent and t-distributed, and so the
// thresholds for a known mean hold however short the training.
type gaussianModel struct {
	unitVariance bool // the variance is known
	series       []moments
}

// moments are Welford's running sums for one series. Values are taken from the
// first, origin, so that a large offset costs no precision.
type moments struct {
	origin, count, mean, squares float64
	weight                       float64 // the values that the mean is worth: count, until a change
}

// leastCount is the number of values that a series needs before it gives any
// evidence. With fewer, the map from t to normal is too rough.
const leastCount = 5

func (g *gaussianModel) Whiten(dst, row []float64) {
	for j := range g.series {
		dst[j] = g.series[j].residual(row[j], g.unitVariance)
	}
}

func (g *gaussianModel) Silent(j int) bool            { return !g.unitVariance && !g.series[j].hasSpread() }
func (g *gaussianModel) VarianceError() float64       { return 0 }
func (g *gaussianModel) Measured() ([]float64, []int) { return nil, nil }
func (g *gaussianModel) Widen(p int)                  { g.series = widened(g.series, p, moments{}) }
func (g *gaussianModel) Forget(j int)                 { g.series[j] = moments{} }

func (g *gaussianModel) Normal(j int) (level, deviation float64) {
	m := &g.series[j]
	if g.unitVariance {
		return m.origin + m.mean, 1
	}
	return m.origin + m.mean, math.Sqrt(m.squares / max(m.count-1, 1))
}

// Rebase starts afresh the series that changed, whose squares have taken in the shift.
func (g *gaussianModel) Rebase(rows int64, shifts []float64, changed []int, _ bool) {
	if g.unitVariance {
		clear(g.series)
		return
	}
	for j, shift := range shifts {
		_, deviation := g.Normal(j)
		g.series[j].weight = live.LevelWeight(g.series[j].weight, shift*shift/(deviation*deviation), rows)
	}
	for _, j := range changed {
		g.Forget(j)
	}
}

func (g *gaussianModel) Transfer(c *snapshot.Codec) {
	for j := range g.series {
		m := &g.series[j]
		c.Float(&m.origin, &m.count, &m.mean, &m.squares)
		if c.Version == 1 {
			m.weight = m.count
		} else {
			c.Float(&m.weight)
		}
	}
}

func (m *moments) hasSpread() bool { return m.count >= leastCount && m.squares > 0 }

// residual returns x as a standard normal score against the values before it,
// or NaN, and then learns from x.
func (m *moments) residual(x float64, unitVariance bool) float64 {
	if math.IsNaN(x) {
		return x
	}
	if m.weight == 0 {
		m.origin, m.mean, m.weight, m.count = x, 0, 1, max(m.count, 1)
		return math.NaN()
	}
	gap := x - m.origin - m.mean
	step := gap / (m.weight + 1)
	square := gap * (gap - step) // its mean is the variance
	score := math.NaN()
	if unitVariance {
		score = square
	} else if m.hasSpread() {
		// With ν degrees of freedom, (ν − ½) ln(1 + t²/ν) is very nearly χ²₁.
		score = (m.count - 1.5) * log1p(square/m.squares)
	}
	m.count, m.weight, m.mean, m.squares = m.count+1, m.weight+1, m.mean+step, m.squares+square
	return math.Copysign(math.Sqrt(score), gap)
}

// log1p is ln(1 + q) for q ≥ 0, to 1 part in 10⁸, and always finite. Nearly every
// q is small, where the series is several times faster.
func log1p(q float64) float64 {
	if q < 1.0/32 {
		return q * (1 - q*(1.0/2-q*(1.0/3-q*(1.0/4-q*(1.0/5)))))
	}
	return math.Log(min(1+q, math.MaxFloat64))
}
