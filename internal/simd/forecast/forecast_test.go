package forecast

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

func randomBlocks(rng *rand.Rand, count int) []Block {
	blocks := make([]Block, count)
	for j := range count * Lanes {
		b, i := &blocks[j/Lanes], j%Lanes
		if j%7 == 6 {
			continue // a lane that is not in use
		}
		b.Phi[i], b.Beta[i], b.Follow[i], b.Floor[i] = rng.Float64(), rng.Float64()/4, rng.Float64(), 2*rng.Float64()
		b.Gate[i], b.Gain[i], b.Weight[i], b.Squares[i], b.Freedom[i], b.Local[i] = 4, rng.Float64(), 1, 7, 7, 4*rng.Float64()
	}
	return blocks
}

func TestEverySetGivesTheSameBits(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, fence kerneltest.Fence) {
			for _, count := range []int{0, 1, 3, maxCall + 1} {
				rng := rand.New(rand.NewPCG(1, 2))
				want := randomBlocks(rng, count)
				got, dst, row := kerneltest.Guarded(fence, want), kerneltest.Guarded(fence, make([]float64, count*Lanes)), kerneltest.Guarded(fence, make([]float64, count*Lanes))
				for range 2 + 200/(count+1) {
					for j := range row {
						row[j] = rng.NormFloat64() * []float64{1, 1, 1, 1, 1, 4, math.NaN(), math.Inf(1)}[rng.IntN(8)]
					}
					Step(dst, row, got)
					for j, value := range row {
						b, i, score := &want[j/Lanes], j%Lanes, math.NaN()
						if e := value - b.Expected(i); e*e < b.Gate[i]*b.Spread(i) {
							score = b.Learn(i, value, e, b.Spread(i))
						}
						if !floats.Same(dst[j:j+1], []float64{score}) {
							t.Fatalf("lane %d scored %v, not %v", j, dst[j], score)
						}
					}
					if !slices.Equal(got, want) {
						t.Fatalf("%d blocks differ", count)
					}
				}
			}
		})
	})
}

func TestTheSumsAreThoseOfTheRegression(t *testing.T) {
	b, rng := Block{}, rand.New(rand.NewPCG(3, 4))
	b.Phi[0], b.Beta[0], b.Weight[0], b.Squares[0], b.Freedom[0] = 0.5, 0.2, 1, 1, 1
	x, s, y := []float64{0}, []float64{0}, []float64{0}
	for range 100 {
		last, value := len(y)-1, rng.NormFloat64()
		x, s, y = append(x, y[last]), append(s, s[last]+SlowRate*(x[last]-s[last])), append(y, value)
		b.Learn(0, value, value-b.Expected(0), 1)
	}
	sum := func(a, b []float64) float64 { return 100 * stat.Covariance(a, b, nil) }
	got := []float64{b.MeanX[0], b.MeanS[0], b.MeanY[0], b.XX[0], b.XS[0], b.SS[0], b.XY[0], b.SY[0]}
	want := []float64{stat.Mean(x, nil), stat.Mean(s, nil), stat.Mean(y, nil), sum(x, x), sum(x, s), sum(s, s), sum(x, y), sum(s, y)}
	if !floats.EqualApprox(got, want, 1e-12) {
		t.Errorf("got %v, want %v", got, want)
	}
}
