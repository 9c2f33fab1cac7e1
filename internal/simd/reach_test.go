package simd_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/simd"
)

func TestReaches(t *testing.T) {
	onEveryKernel(t, 120, func(t *testing.T, f kerneltest.Fence, rng *rand.Rand) {
		got, at := kerneltest.Guarded(f, make([]float32, 1+rng.IntN(3))), rng.IntN(3)
		panel := simd.Panel{Stride: at + len(got)*simd.Lanes + simd.ReachLags, Pairs: 1 + rng.IntN(8)}
		panel.Values = kerneltest.Guarded(f, make([]simd.Pair, panel.Pairs*panel.Stride))
		// A ramp makes one lag, from one column, the fastest.
		from, lag, span := rng.IntN(at+len(got)*simd.Lanes), 1+rng.IntN(simd.ReachLags), simd.MaxSpan(panel.Pairs)-20
		for i := range panel.Values {
			height := span * max(0, min(lag, i%panel.Stride-from)) / lag
			panel.Values[i] = simd.Pair{int16(height + rng.IntN(20)), int16(rng.IntN(20) - height)}
		}
		simd.Reaches(got, &panel, at)
		for v := range got {
			want := 0.0
			for c := at + v*simd.Lanes; c < at+(v+1)*simd.Lanes; c++ {
				for k := 1; k <= simd.ReachLags; k++ {
					q := 0.0
					for j := range 2 * panel.Pairs {
						run := panel.Values[j/2*panel.Stride:]
						step := float64(run[c+k][j%2]) - float64(run[c][j%2])
						q += step * step
					}
					want = max(want, q/float64(k))
				}
			}
			if !(math.Abs(float64(got[v])-want) <= 1e-6*want) {
				t.Fatalf("vector %d: %v, want %v", v, got[v], want)
			}
		}
	})
}
