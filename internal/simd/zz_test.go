package simd_test

import (
	"fmt"
	"github.com/hdcd-go/hdcd/internal/simd"
	"testing"
	"time"
)

func TestZ(t *testing.T) {
	for _, pairs := range []int{10, 32} {
		for _, group := range []int{1, 2, 8} {
			for _, c := range []simd.Chain{
				{End: 18, At: 1, Left: 1, Width: 18, Vectors: 4, Repeats: 16, Advance: 16},
				{End: 56, At: 1, Left: 1, Width: 65, Spacing: 1, Vectors: 4, Repeats: 48, Advance: 5},
				{End: 56, At: 1, Left: 1, Width: 65, Spacing: 1, Vectors: 3, Repeats: 48, Advance: 5},
				{End: 56, At: 1, Left: 1, Width: 65, Spacing: 1, Vectors: 2, Repeats: 48, Advance: 5},
				{End: 56, At: 0, Left: 1, Width: 65, Spacing: 1, Vectors: 4, Repeats: 16, Advance: 16},
			} {
				panel := simd.GappedPanel{Values: make([]float32, 2*pairs*400), Stride: 400, Series: pairs}
				sums, chains := make([]simd.Sums, c.Size()), []simd.Chain{c}
				best := time.Hour
				for range 100 {
					t := time.Now()
					for range 10 {
						simd.AccumulateGapped(sums, &panel, chains, simd.Grouping{Group: group, Unit: 1})
					}
					best = min(best, time.Since(t))
				}
				fmt.Printf(" %.4f", float64(best)/float64(10*pairs*c.Size()*simd.Lanes))
			}
			fmt.Println("  ", pairs, group)
		}
	}
}
