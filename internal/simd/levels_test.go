package simd_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/simd"
	"github.com/hdcd-go/hdcd/kernels"
)

func TestSumLevelsHasTheBitsOfTheThreeKernels(t *testing.T) {
	onEveryKernel(t, 200, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		p := []int{1 + rng.IntN(20), 56 + rng.IntN(80), 64 * (1 + rng.IntN(3))}[rng.IntN(3)]
		draw := func(length int) []float64 {
			values := make([]float64, length)
			for i := range values {
				values[i] = rng.NormFloat64()
			}
			return kerneltest.Guarded(f, values)
		}
		start, split, end := draw(p), draw(p), draw(p)
		thresholds := kernels.Thresholds{Cut: [8]float64{0.7, 1, 2, 3, 5, 8, 13, math.Inf(1)}, Centre: [8]float64{1.1, 2, 3, 4, 6, 9, 14}}
		got := simd.Levels{Sums: [8]float64{1, 2, 3}}
		simd.SumLevels(&got, draw(p+8), start, split, end, 0.3, -1.7, &thresholds)

		want, cusums := simd.Levels{Least: math.Inf(1)}, make([]float64, p)
		kernels.Cusums(cusums, start, split, end, 0.3, -1.7)
		for j, c := range cusums {
			want.Least, want.Most = min(want.Least, c*c), max(want.Most, c*c)
			want.SquaresOfEnds += start[j]*start[j] + end[j]*end[j]
		}
		total, kept := kernels.SquaresAbove(cusums, cusums, 0.7)
		kernels.ThresholdSums(&want.Sums, cusums[:kept], &thresholds)
		want.Total = total
		if math.Abs(got.SquaresOfEnds/want.SquaresOfEnds-1) < 1e-12 {
			want.SquaresOfEnds = got.SquaresOfEnds
		}
		if got != want {
			t.Fatalf("%d series: %+v, want %+v", p, got, want)
		}
	})
}
