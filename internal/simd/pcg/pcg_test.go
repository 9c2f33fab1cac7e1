package pcg

import (
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/hdcd-go/hdcd/internal/kerneltest"
)

func TestBlocksAreTheStandardNumbers(t *testing.T) {
	kerneltest.EachFence(t, func(t *testing.T, f kerneltest.Fence) {
		block := (*Block)(unsafe.Pointer(&kerneltest.Guarded(f, make([]int64, blockSize))[0]))
		for _, s := range []State{{}, {1, 2}, {1<<64 - 1, 1<<64 - 1}} {
			standard := rand.NewPCG(s.High, s.Low)
			for range 20 {
				s.Fill(block)
				for i, got := range block {
					if want := standard.Uint64(); got != want {
						t.Fatalf("number %d is %x, want %x", i, got, want)
					}
				}
			}
		}
	})
}
