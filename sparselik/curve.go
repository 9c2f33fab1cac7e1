package sparselik

import (
	"math"

	"github.com/hdcd-go/hdcd/kernels"
)

// fitCurve returns a curve that lies just above ℓ(2Φ(−|z|)), even after the
// kernel's rounding. Each piece interpolates ℓ at the Chebyshev points, and is
// then raised by its own error, so that the pieces where most z fall stay tight.
//
// Beyond the pieces, ℓ grows no faster than z²/2.
func fitCurve(m mixture) kernels.Curve {
	curve := kernels.Curve{Tail: 0.5 * (1 + 4*kernels.CurveError)}
	for i := range kernels.CurvePieces {
		exact := func(offset float64) float64 { return m.term(normalLogP(float64(i) + offset)) }
		terms := interpolate(exact)

		// The error has five zeros and is smooth between them, so samples find its peaks.
		const samples, safety = 24, 1.25
		var shortfall, size float64
		for k := range samples + 1 {
			offset, value := float64(k)/samples, 0.0
			for power := len(terms) - 1; power >= 0; power-- {
				value = value*offset + terms[power]
			}
			shortfall = max(shortfall, exact(offset)-value)
		}
		for _, term := range terms {
			size += math.Abs(term)
		}
		// The second CurveError is for the terms and z, which are rounded in float32.
		terms[0] += safety*shortfall + 2*kernels.CurveError*size + 0x1p-40
		for k, term := range terms {
			curve.Terms[k][i] = float32(term)
		}
	}
	return curve
}

// parabolaSeries is the most series for which the parabola is used in place of the
// curve. It is cheaper, but looser by a little for each series.
const parabolaSeries = 6

// parabolaMargin is the part of the lift that allows for rounding.
const parabolaMargin = 1e-9

// fitParabola returns a lift such that ℓ(2Φ(−|z|)) < lift + z²/2 for every z.
//
// ℓ rises with |z|. So its value at one z covers every smaller z with z²/2 ≥ ℓ − lift,
// and such steps lead from the end of the curve's pieces down to 0.
func fitParabola(m mixture) (lift float64) {
	const leastStep = 1.0 / 64
	term := func(height float64) float64 { return m.term(normalLogP(math.Sqrt(2 * height))) }
	lift = term(0.125) - 0.125 // nearly the answer, which makes the steps long
	for height := kernels.CurvePieces * kernels.CurvePieces / 2.0; height > 0; {
		value := term(height)
		lift = max(lift, value-height+leastStep)
		height = value - lift
	}
	return lift + parabolaMargin
}

// parabolaSums is kernels.CurveSums for the parabola.
func parabolaSums(dst, z []float64, p int, lift float64) {
	const half = 0.5 + 1e-12 // allows for rounding where z is huge
	for k := range dst {
		squares := 0.0
		for _, x := range z[k*p:][:p] {
			squares += x * x
		}
		dst[k] = float64(p)*lift + half*squares
	}
}

// interpolate returns the coefficients, from the constant up, of the polynomial
// that equals f at the Chebyshev points of [0, 1].
func interpolate(f func(float64) float64) (terms [kernels.CurveTerms]float64) {
	const count = kernels.CurveTerms
	var nodes [count]float64
	for k := range nodes {
		nodes[k] = (1 - math.Cos(math.Pi*(float64(k)+0.5)/count)) / 2
		terms[k] = f(nodes[k])
	}
	// Newton's divided differences, then his form multiplied out.
	for order := 1; order < count; order++ {
		for k := count - 1; k >= order; k-- {
			terms[k] = (terms[k] - terms[k-1]) / (nodes[k] - nodes[k-order])
		}
	}
	for node := count - 2; node >= 0; node-- {
		for k := node; k < count-1; k++ {
			terms[k] -= nodes[node] * terms[k+1]
		}
	}
	return terms
}
