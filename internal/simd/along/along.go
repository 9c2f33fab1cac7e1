// Package along holds the loops that the model runs along one series.
//
// Each follows kernels.Active, and gives the same bits on every set: a sum is taken in
// eight lanes, which are then added in order. Only amd64 has vector code, for AVX2.
// Operands must be at least as long as the first, or the call panics.
package along

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
)

const (
	lanes = 8
	// piece keeps a call of assembly, which cannot be preempted, short.
	piece = 1 << 16
)

type sums = [lanes]float64

func total(s *sums) float64 { return (s[0] + s[1]) + (s[2] + s[3]) + ((s[4] + s[5]) + (s[6] + s[7])) }

// vectorPart returns how many values of a loop of n, from i on, the next call of assembly takes.
func vectorPart(i, n int) int {
	if !vectorised() {
		return 0
	}
	return min(n-i, piece) &^ (lanes - 1)
}

// Clipped is x within ±limit, without a branch to mispredict. x must not be NaN.
func Clipped(x, limit float64) float64 {
	const sign = 1 << 63
	bits := math.Float64bits(x)
	return math.Float64frombits(bits&sign | min(bits&^sign, math.Float64bits(limit)))
}

// Clip returns the sum of dst and of its squares. dst may be x.
//
//	dst[i] = Clipped((x[i]-centre)*factor, limit)
func Clip(dst, x []float64, centre, factor, limit float64) (sum, squares float64) {
	dst = dst[:len(x)]
	race.Reads(x)
	race.Writes(dst)
	var s [2]sums
	i := 0
	for n := vectorPart(i, len(x)); n > 0; n = vectorPart(i, len(x)) {
		clipVector(&dst[i], &x[i], n, centre, factor, limit, &s)
		i += n
	}
	for ; i < len(x); i++ {
		v := Clipped((x[i]-centre)*factor, limit)
		dst[i] = v
		s[0][i&(lanes-1)] += v
		s[1][i&(lanes-1)] += float64(v * v)
	}
	return total(&s[0]), total(&s[1])
}

// Gaps returns the sum of Clipped(a[i]-b[i], limit)².
func Gaps(a, b []float64, limit float64) float64 {
	b = b[:len(a)]
	race.Reads(a)
	race.Reads(b)
	var s sums
	i := 0
	for n := vectorPart(i, len(a)); n > 0; n = vectorPart(i, len(a)) {
		gapsVector(&a[i], &b[i], n, limit, &s)
		i += n
	}
	for ; i < len(a); i++ {
		v := Clipped(a[i]-b[i], limit)
		s[i&(lanes-1)] += float64(v * v)
	}
	return total(&s)
}

// Outside counts the values that lie further than reach from centre.
func Outside(x []float64, centre, reach float64) (count int) {
	race.Reads(x)
	i := 0
	for n := vectorPart(i, len(x)); n > 0; n = vectorPart(i, len(x)) {
		count += outsideVector(&x[i], n, centre, reach)
		i += n
	}
	for _, v := range x[i:] {
		if math.Abs(v-centre) > reach {
			count++
		}
	}
	return count
}

// Pairs returns the first len(x)/2 values of dst, which may start where x does.
//
//	dst[i] = x[2*i] + x[2*i+1]
func Pairs(dst, x []float64) []float64 {
	dst = dst[:len(x)/2]
	race.Reads(x)
	race.Writes(dst)
	i := 0
	for n := vectorPart(i, len(dst)); n > 0; n = vectorPart(i, len(dst)) {
		pairsVector(&dst[i], &x[2*i], n)
		i += n
	}
	for ; i < len(dst); i++ {
		dst[i] = x[2*i] + x[2*i+1]
	}
	return dst
}

const rounder = 3 << 31

// Exact rounds x to a multiple of 2⁻²⁰. Sums of such numbers, up to 2³², do not depend on their order.
func Exact(x float64) float64 { return float64(x+rounder) - rounder }

// AddProducts adds to dst.
//
//	dst[i] += Exact(a[i] * b[i])
func AddProducts(dst, a, b []float64) {
	a, b = a[:len(dst)], b[:len(dst)]
	race.Reads(a)
	race.Reads(b)
	race.Writes(dst)
	i := 0
	for n := vectorPart(i, len(dst)); n > 0; n = vectorPart(i, len(dst)) {
		addProductsVector(&dst[i], &a[i], &b[i], n, rounder)
		i += n
	}
	for ; i < len(dst); i++ {
		dst[i] += Exact(float64(a[i] * b[i]))
	}
}
