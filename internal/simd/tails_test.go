package simd_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/simd"
)

func TestTallyTails(t *testing.T) {
	onEveryKernel(t, 100, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		c := simd.Cells{
			Series: 1 + rng.IntN(40), Stride: simd.Lanes + rng.IntN(9), LineStride: 1 + rng.IntN(20), Sliding: rng.IntN(2) == 0,
			Step: 2, PerStep: 1. / 32, Left: 1 + float32(rng.IntN(3)), Right: 1 + float32(rng.IntN(30)), Scale: 1. / 16,
		}
		cells, ends, laneStep, endStep := (c.Series-1)*c.Stride+simd.Lanes, (c.Series-1)*c.LineStride+1, 1.0, 0
		if c.Sliding {
			ends, laneStep, endStep = ends+simd.Lanes-1, 0, 1
		}
		draw := func(length int, value func() float64) []float32 {
			values := make([]float32, length)
			for i := range values {
				values[i] = float32(value())
			}
			return kerneltest.Guarded(f, values)
		}
		sum := func() float64 { return 2 * rng.NormFloat64() }
		from := func(least int) func() float64 { return func() float64 { return float64(least + rng.IntN(3)) } }
		c.Values, c.First, c.Last = draw(cells, sum), draw(ends, sum), draw(ends, sum)
		if rng.IntN(2) == 0 {
			c.Counts, c.FirstCount, c.LastCount = draw(cells, from(3)), draw(ends, from(0)), draw(ends, from(6))
		}
		tails := make([]simd.Tail, 1+rng.IntN([]int{4, simd.MaxTails}[rng.IntN(2)]))
		for k := range tails {
			tails[k] = simd.Tail{Cut: 1.37 * float32(k+1), Centre: 1.5 * float32(k+1)}
		}
		one := func() float64 { return 1 }
		got := simd.Tally{Sum2: draw(simd.Lanes, one), Sum8: draw(simd.Lanes, one), TailStride: simd.Lanes + rng.IntN(3)}
		got.Tails = draw((len(tails)-1)*got.TailStride+simd.Lanes, one)
		simd.TallyTails(&got, &c, tails)

		for i := range simd.Lanes {
			lane := laneStep * float64(i)
			height, want := (float64(c.Left)+lane)*(float64(c.Right)-lane)/16, make([]float64, 2+len(tails))
			for j := range c.Series {
				at, end := j*c.Stride+i, j*c.LineStride+endStep*i
				tau, weight := (2+lane)/32, 1.0
				if c.Counts != nil {
					a, b := float64(c.Counts[at]-c.FirstCount[end]), float64(c.LastCount[end]-c.Counts[at])
					tau, weight, height = a/(a+b), (a+b)/(a*b), 1
				}
				y := float64(c.Values[at]) - float64(c.First[end]) - tau*float64(c.Last[end]-c.First[end])
				square := y * y * weight
				want[0], want[1] = want[0]+square, want[1]+math.Pow(square, 4)
				for k, tail := range tails {
					switch cut := float64(tail.Cut) * height; {
					case height <= 0 || math.Abs(square-cut) < 1e-4*cut: // rounding may decide
						want[2+k] = math.NaN()
					case square > cut:
						want[2+k] += square - float64(tail.Centre)*height
					}
				}
			}
			for k, want := range want {
				sums := append([][]float32{got.Sum2, got.Sum8}, got.Tails[max(0, k-2)*got.TailStride:])[min(k, 2)]
				if math.Abs(float64(sums[i])-1-want) > 1e-3+1e-4*math.Abs(want) || math.IsNaN(float64(sums[i])) {
					t.Fatalf("lane %d, sum %d: %v, want %v", i, k, sums[i]-1, want)
				}
			}
		}
	})
}
