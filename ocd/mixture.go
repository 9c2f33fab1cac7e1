package ocd

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/snapshot"
	"github.com/hdcd-go/hdcd/kernels"
)

const defaultWindow = 200

// mixture is the procedure of Xie and Siegmund (2013), with λ = 1 and κ = 1/2,
// and that of Chan (2017), with λ = √8 − 2 and κ = 1/4. Its statistic is the
// largest, over both signs and r up to the window, of
//
//	Σ ln(1 − p₀ + p₀ λ exp(κ Z₊²)),  Z = ±(sum of the last r rows)/√r,  p₀ = 1/√p.
//
// That is base + Σ ln(1 − weight + weight·exp(κ Z₊²)), in which a series of the
// other sign adds 0.
type mixture struct {
	history      history
	kappa        float64
	base, weight float64
}

var (
	xieSiegmundMethod = mixtureMethod("xie-siegmund", 1, 0.5)
	chanMethod        = mixtureMethod("chan", math.Sqrt(8)-2, 0.25)
)

func mixtureMethod(name string, lambda, kappa float64) definition {
	return definition{
		name: name, statistics: []int{sparse}, hasWindow: true,
		vectors: func(_ int, o Options) float64 { return float64(o.Window + 2) },
		start:   func(p int, o Options) procedure { return newMixture(p, o.Window, lambda, kappa) },
	}
}

func newMixture(p, window int, lambda, kappa float64) *mixture {
	p0 := 1 / math.Sqrt(float64(p))
	atZero := 1 + p0*(lambda-1)
	return &mixture{
		history: newHistory(p, window+1), kappa: kappa,
		base: float64(p) * math.Log(atZero), weight: min(1, p0*lambda/atZero),
	}
}

func (m *mixture) advance(row *evidence) { m.history.push(row.values()) }

// measure takes logarithms only for the r whose upper bound reaches the floor.
func (m *mixture) measure(floor triple) triple {
	now, best := m.history.before(0), math.Inf(-1)
	limit := m.productLimit(floor[sparse])
	for r := 1; r < m.history.depth; r++ {
		start, scale := m.history.before(r), m.kappa/float64(r)
		if rise, fall := kernels.GapProducts(now, start, scale, m.weight); rise < limit && fall < limit {
			continue
		}
		if exact := m.exact(now, start, scale); exact > best {
			best = exact
			limit = m.productLimit(max(best, floor[sparse]))
		}
	}
	return triple{sparse: best}
}

// productLimit returns a product below which the statistic is below floor. A
// factor beyond the kernel's range exceeds it alone. The margin covers the
// rounding of p factors, each squared eight times.
func (m *mixture) productLimit(floor float64) float64 {
	margin := 1e-9 + 1e-12*float64(m.history.width)
	return min(math.Exp(floor-m.base-margin), m.weight*math.Exp(kernels.GapProductsRange))
}

func (m *mixture) exact(now, start []float64, scale float64) float64 {
	var rise, fall float64
	for j := range now {
		gap := now[j] - start[j]
		u := scale * gap * gap
		term := u + math.Log(m.weight+(1-m.weight)*math.Exp(-u)) // cannot overflow
		if gap > 0 {
			rise += term
		} else if gap < 0 {
			fall += term
		}
	}
	return m.base + max(rise, fall)
}

func (m *mixture) reset()                     { m.history.reset() }
func (m *mixture) transfer(c *snapshot.Codec) { m.history.transfer(c, m.history.depth) }
