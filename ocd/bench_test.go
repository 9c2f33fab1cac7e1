package ocd

import (
	"fmt"
	"testing"
)

// BenchmarkCalibrate times one simulated stream of the default patience.
func BenchmarkCalibrate(b *testing.B) {
	for _, sparsity := range []Sparsity{Sparse, Adaptive} {
		for _, p := range []int{10, 100, 1000} {
			b.Run(fmt.Sprintf("%v/p=%d", sparsity, p), func(b *testing.B) {
				for b.Loop() {
					if _, err := Calibrate(b.Context(), p, Options{Sparsity: sparsity, Runs: 1, Threads: 1}); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
