package kernels_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/kernels"
)

// curveAt returns the curve's value, and the size on which its error is bounded.
func curveAt(c *kernels.Curve, x float64) (value, size float64) {
	x = math.Abs(float64(float32(x)))
	inside := min(x, kernels.CurvePieces)
	i := min(int(inside), kernels.CurvePieces-1)
	for k := range c.Terms {
		value += float64(c.Terms[k][i]) * math.Pow(inside-float64(i), float64(k))
		size += math.Abs(float64(c.Terms[k][i]))
	}
	if x >= kernels.CurvePieces {
		value += float64(c.Tail) * (x*x - inside*inside)
		size += float64(c.Tail) * x * x
	}
	return value, size
}

func TestCurveSumsStayWithinTheirErrorBound(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, fence kerneltest.Fence) {
			rng := rand.New(rand.NewPCG(1, 2))
			draws := []func() float64{
				func() float64 { return 4 * rng.NormFloat64() },
				func() float64 { return float64(rng.IntN(21) - 10) },
				func() float64 { return math.Ldexp(rng.Float64(), rng.IntN(200)-150) },
				func() float64 { return 0.7 }, // roundings that all lean one way
			}
			for _, shape := range [][2]int{{0, 16}, {1, 16}, {131, 16}, {3, 48}, {2, 512}, {3, 528}, {1, 2064}, {2, 513}, {140, 1}, {5, 3}, {4, 4}, {3, 7}, {3, 8}, {2, 9}, {2, 31}} {
				for _, draw := range draws {
					checkCurveSums(t, fence, rng, shape[0], shape[1], draw)
				}
			}
		})
	})
}

func checkCurveSums(t *testing.T, fence kerneltest.Fence, rng *rand.Rand, rows, width int, draw func() float64) {
	curve := kernels.Curve{Tail: rng.Float32()}
	for k := range curve.Terms {
		for i := range curve.Terms[k] {
			curve.Terms[k][i] = float32(rng.NormFloat64())
		}
	}
	// drawn returns so many values, and the padding that the last row of them needs.
	drawn := func(count int) []float64 {
		x := kerneltest.Guarded(fence, make([]float64, count+kernels.Padded(width)-width))
		for j := range x {
			x[j] = draw()
			if j >= count {
				x[j] = math.NaN()
			}
		}
		return x
	}
	x := drawn(rows * width)
	got := kerneltest.Guarded(fence, x[:rows])
	kernels.CurveSums(got, x, width, &curve)
	compareCurveSums(t, got, x, width, &curve)

	// A power of two as the weight adds no rounding, which could change a value's piece.
	const step, reach, weight = 2, 3, 0.25
	sums := drawn(((rows-1)*step + 2*reach + 1) * width)
	kernels.WindowCurveSums(got, sums, width, step*width, reach*width, weight, &curve)
	for i := range rows * width {
		start := sums[i/width*step*width+i%width:]
		x[i] = (start[reach*width] - start[0] - 0.5*(start[2*reach*width]-start[0])) * weight
	}
	compareCurveSums(t, got, x, width, &curve)
}

func compareCurveSums(t *testing.T, got, x []float64, width int, curve *kernels.Curve) {
	t.Helper()
	for r := range got {
		var want, allowed float64
		for _, element := range x[r*width:][:width] {
			value, size := curveAt(curve, element)
			want, allowed = want+value, allowed+kernels.CurveError*size
		}
		if !(math.Abs(got[r]-want) <= allowed) {
			t.Fatalf("row %d of %d × %d: got %v, want %v to within %v", r, len(got), width, got[r], want, allowed)
		}
	}
}
