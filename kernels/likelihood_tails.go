package kernels

import "math"

// The limits of CountTails on the shorter side's sum, and on the total.
const maxTailCount, maxTailTotal = 64, 1 << 12

// TailError bounds the absolute error of CountTails. Most of it comes from
// raising a rounded probability to a power of up to maxTailTotal.
const TailError = 0x1p-38

// tailReciprocals holds 1/1, 1/2, 1/3 and so on.
var tailReciprocals = func() (table [maxTailCount]float64) {
	for k := range table {
		table[k] = 1 / float64(k+1)
	}
	return table
}()

// CountTails fills in the columns that CountDeviates leaves at 0, where their
// counts are small and both sides have values. It writes minus twice the smaller
// tail of the binomial distribution, with the jitter dividing the step between
// the tails. With sums l and r of a and b values, and Y binomial:
//
//	u := 0.5 + Jitter(t.Key, t.Keys[j])
//	if a > b { l, r, a, b, u = r, l, b, a, 1-u }
//	if dst[j] == 0 && a > 0 && l < 64 && l+r < 4096 {
//		tail := P(Y < l) + u*P(Y == l) // of l+r trials, each with chance a/(a+b)
//		dst[j] = min(math.Abs(2*tail-1)-1, 0)
//	}
func CountTails(dst []float64, t *CountTest) {
	constants := [8]float64{maxTailCount, maxTailTotal, 0.5, 6: jitterUnit, 1}
	for j := t.runVector(dst, &constants, true); j < len(dst); j++ {
		if dst[j] == 0 {
			l, r, a, b := t.Column(j)
			dst[j] = countTail(l, r, a, b, 0.5+Jitter(t.Key, t.Keys[j]))
		}
	}
}

func countTail(l, r, a, b, u float64) float64 {
	if a > b {
		l, r, a, b, u = r, l, b, a, 1-u
	}
	if !(a > 0 && l < maxTailCount && l+r < maxTailTotal) {
		return 0
	}
	// P(Y = 0) by squaring. The lookup spares a branch that could not be predicted.
	mass, factors := 1.0, [2]float64{1, b / (a + b)}
	for rest := int(l + r); rest > 0; rest >>= 1 {
		mass *= factors[rest&1]
		factors[1] *= factors[1]
	}
	below, odds, trials := 0.0, a/b, l+r
	for _, reciprocal := range tailReciprocals[:int(l)] {
		below += mass
		mass *= odds * trials * reciprocal
		trials--
	}
	return min(math.Abs(2*(below+u*mass)-1)-1, 0)
}
