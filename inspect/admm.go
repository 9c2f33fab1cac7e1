package inspect

import (
	"math"
	"slices"
)

// The stopping rule: ‖Y − Z‖, and the last change of ρZ as a share of the optimal
// value, are both below admmTolerance in the Frobenius norm.
const (
	admmTolerance  = 1e-4
	admmIterations = 5000
)

// admmMatrices is how many copies of T ADMM holds, with the slack of a growing slice.
const admmMatrices = 5

// nuclearDirection is Algorithm 1, and step 3 of Algorithm 2. A series or a split
// with no entry above λ is 0 in the solution, and so is left out of the problem.
func (p *projector) nuclearDirection() {
	m := &p.sparse
	var series []int
	for j, kept := range m.support {
		if kept != 0 {
			series = append(series, j)
		}
	}
	var t []float64
	for i := range m.splits() {
		if row := m.row(i); slices.ContainsFunc(row, func(c float64) bool { return math.Abs(c) > m.lambda }) {
			for _, j := range series {
				t = append(t, row[j])
			}
		}
	}
	direction, converged := admm(t, len(series), m.lambda, admmIterations, p.shared)
	if !converged {
		p.shared.unconverged.Store(true)
	}
	clear(p.vector)
	for k, j := range series {
		p.vector[j] = direction[k]
	}
}

// admm maximises ⟨T, M⟩ − λ‖M‖₁ over the nuclear norm's unit ball, for a T with
// rows of the given width, and returns the leading right singular vector of M.
//
// The paper's step is ρ = 1. Any ρ has the same solution, so it is tuned on the
// way to keep the two residuals alike, which takes far fewer iterations.
func admm(t []float64, width int, lambda float64, limit int, call *statistic) (direction []float64, converged bool) {
	a := make([]float64, len(t)) // Z − R + T/ρ, where R is the multiplier over ρ
	x := make([]float64, len(t)) // Y + R, which holds Z = soft(x, λ/ρ) and R = x − Z
	rho := 0.0
	for i, entry := range t {
		a[i] = soft(entry, lambda)
		rho += a[i] * a[i]
	}
	rho = math.Sqrt(rho)
	// Start from the solution (14) of the wider problem, and its multiplier.
	for i, entry := range t {
		x[i], a[i] = entry/rho, 2*a[i]/rho
	}
	projection := newNuclearBall(len(t)/width, width)
	y := make([]float64, width)
	for iteration := 1; iteration <= limit && !converged && !call.isCancelled(); iteration++ {
		if !projection.project(a) {
			break
		}
		var apart, moved, value float64
		cut, step := lambda/rho, 1/rho
		for i := 0; i < len(t); i += width {
			projection.row(y, i/width)
			t, a, x := t[i:][:width], a[i:][:width], x[i:][:width]
			for j, y := range y {
				r := clip(x[j], cut)
				oldZ := x[j] - r
				x[j] = y + r
				r = clip(x[j], cut)
				z := x[j] - r
				a[j] = z - r + t[j]*step
				apart, moved, value = apart+(y-z)*(y-z), moved+(z-oldZ)*(z-oldZ), value+(t[j]*step-r)*z
			}
		}
		primal, dual := math.Sqrt(apart), math.Sqrt(moved)/math.Abs(value)
		converged = iteration > 1 && max(primal, dual) < admmTolerance
		if iteration%10 == 0 && iteration <= 1000 && max(primal/dual, dual/primal) > 3 {
			factor := 2.0
			if dual > primal {
				factor = 0.5
			}
			rho *= factor
			for i := range x {
				r := clip(x[i], cut)
				z := x[i] - r
				x[i], a[i] = z+r/factor, z-r/factor+t[i]/rho
			}
		}
	}
	return projection.right[:width], converged
}

// clip is x less soft(x, cut). Comparisons are quicker than min and max, which allow for NaN.
func clip(x, cut float64) float64 {
	if x > cut {
		return cut
	}
	if x < -cut {
		return -cut
	}
	return x
}
