package simd_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/kernels"
)

func TestHingeSums(t *testing.T) {
	onEveryKernel(t, 80, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		p, splits, left := 1+rng.IntN(27), 1+rng.IntN(5), 1+rng.IntN(9)
		width, knees := left+splits+rng.IntN(9), simd.Knees{0, 0.5, 2, 9}
		level := []float64{0, 1e13}[rng.IntN(2)] // there, a y with other bits would be far out
		draw := func(rows, from int) []float64 {
			values := make([]float64, rows*p)
			for i := range values {
				values[i] = level*float64(from+i/p) + 3*rng.NormFloat64()
			}
			return kerneltest.Guarded(f, values)
		}
		start, rows, end := draw(1, 0), draw(splits, left), draw(1, width)
		got, cusums := kerneltest.Guarded(f, make([]simd.Hinged, splits)), make([]float64, p)
		simd.HingeSums(got, rows, start, end, left, width, &knees)
		for i := range got {
			a, b := float64(left+i), float64(width-left-i)
			kernels.Cusums(cusums, start, rows[i*p:], end, a/(a+b), math.Sqrt((a+b)/(a*b)))
			for k, knee := range knees {
				want, total := 0.0, 0.0
				for _, c := range cusums {
					want, total = want+max(0, c*c-knee), total+c*c
				}
				if !(math.Abs(got[i][k]-want) <= float64(p)*0x1p-50*(total+float64(p+8)*knee)) {
					t.Fatalf("%d series, split %d, knee %v: %v, want %v", p, i, knee, got[i][k], want)
				}
			}
		}
	})
}
