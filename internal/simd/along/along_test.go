package along

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

// laneSum adds as the package promises to.
func laneSum(n int, term func(i int) float64) float64 {
	var s sums
	for i := range n {
		s[i%lanes] += term(i)
	}
	return total(&s)
}

func TestKernelsFollowTheirFormulasToTheBit(t *testing.T) {
	lengths := []int{piece + 13}
	for n := range 50 {
		lengths = append(lengths, n)
	}
	kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) {
		rng := rand.New(rand.NewPCG(1, 2))
		draw := func(n int) []float64 {
			x := make([]float64, n)
			for i := range x {
				x[i] = rng.NormFloat64()
			}
			return kerneltest.Guarded(f, x)
		}
		for _, n := range lengths {
			const centre, factor, limit = 0.3, 1.7, 1.2
			a, b, dst := draw(n), draw(n), draw(n)
			clipped := func(i int) float64 { return max(-limit, min((a[i]-centre)*factor, limit)) }
			sum, squares := Clip(dst, a, centre, factor, limit)
			if sum != laneSum(n, clipped) || squares != laneSum(n, func(i int) float64 { return float64(clipped(i) * clipped(i)) }) {
				t.Errorf("Clip of %d values sums to %v and %v", n, sum, squares)
			}
			gap := func(i int) float64 { return min(math.Abs(a[i]-b[i]), limit) }
			if got := Gaps(a, b, limit); got != laneSum(n, func(i int) float64 { return float64(gap(i) * gap(i)) }) {
				t.Errorf("Gaps of %d values is %v", n, got)
			}
			outside, before, pairs := 0, slices.Clone(dst), slices.Clone(a)
			AddProducts(dst, a, b)
			pairs = Pairs(pairs, pairs)
			for i := range n {
				if math.Abs(a[i]-centre) > limit {
					outside++
				}
				if before[i] != clipped(i) || dst[i] != before[i]+math.RoundToEven(float64(a[i]*b[i])*0x1p20)/0x1p20 || i < n/2 && pairs[i] != a[2*i]+a[2*i+1] {
					t.Fatalf("value %d of %d is wrong", i, n)
				}
			}
			if got := Outside(a, centre, limit); got != outside || len(Pairs(dst, a)) != n/2 {
				t.Errorf("%d of %d values are outside, not %d", got, n, outside)
			}
		}
	})
}
