package esac

import "math"

// A level is one candidate sparsity t of the grid (5), with its constants. As in
// Appendix B.5, n⁴ stands for n in a(t), r(t) and the penalty.
type level struct {
	t       int
	cut     float64 // a²(t): only squared CUSUMs above it count
	centre  float64 // ν: the mean of those that do, under no change
	penalty float64 // λ̃(t)
}

// appendLevels adds the dense level, then the sparse ones from the largest down.
func appendLevels(levels []level, n, p int) []level {
	logN := math.Log(float64(n))
	pLogN := float64(p) * logN
	levels = append(levels, level{t: p, centre: 1, penalty: 1.5 * (math.Sqrt(4*pLogN) + 4*logN)})

	_, exponent := math.Frexp(min(float64(p), math.Sqrt(pLogN)))
	for exponent--; exponent >= 0; exponent-- {
		t := 1 << exponent
		rarity := logRarity(t, n, p)
		levels = append(levels, level{t: t, cut: 2 * rarity, centre: tailMeanSquare(2 * rarity), penalty: float64(t)*rarity + 4*logN})
	}
	return levels
}

// logRarity is ln(e·p·ln(n⁴)/t²).
func logRarity(t, n, p int) float64 {
	return math.Log(4 * math.E * float64(p) * math.Log(float64(n)) / (float64(t) * float64(t)))
}

// tailMeanSquare is ν = E(Z² | Z² > a²) = 1 + a·φ(a)/(1 − Φ(a)).
func tailMeanSquare(cut float64) float64 {
	a := math.Sqrt(cut)
	density := math.Exp(-cut/2) / math.Sqrt(2*math.Pi)
	return 1 + a*density/(math.Erfc(a/math.Sqrt2)/2)
}

// sparseRate is r(t) of equation (8), for a sparse level.
func sparseRate(t, n, p int) float64 {
	return max(float64(t)*logRarity(t, n, p), 4*math.Log(float64(n)))
}
