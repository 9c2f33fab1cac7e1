package matvec_test

import (
	"math/rand/v2"
	"testing"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
	"github.com/hdcd-go/hdcd/internal/simd/matvec"
)

func TestMultiplyEqualsItsLoopToTheBit(t *testing.T) {
	kerneltest.EachSet(t, func(t *testing.T) {
		kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) {
			rng := rand.New(rand.NewPCG(1, 2))
			for n := range 50 {
				x, rows := make([]float64, n), make([]matvec.Row, n)
				var want matvec.Row
				for i := range x {
					x[i] = rng.NormFloat64()
					for k := range want {
						rows[i][k] = rng.NormFloat64()
						want[k] += float64(x[i] * rows[i][k])
					}
				}
				got := kerneltest.Guarded(f, []matvec.Row{{0: 1, matvec.Width - 1: 1}})
				matvec.Multiply(&got[0], kerneltest.Guarded(f, x), kerneltest.Guarded(f, rows))
				if got[0] != want {
					t.Fatalf("%d rows: got %v, want %v", n, got[0], want)
				}
			}
		})
	})
}
