//go:build !purego

package along

import "github.com/hdcd-go/hdcd/kernels"

func vectorised() bool { return kernels.Active() != kernels.Go }

// Each xVector function is never inlined, because its prologue is where the garbage
// collector can stop a loop of calls. Each takes a positive multiple of eight values.

//go:noinline
func clipVector(dst, x *float64, n int, centre, factor, limit float64, s *[2]sums) {
	clipAVX2(dst, x, n, centre, factor, limit, s)
}

//go:noescape
func clipAVX2(dst, x *float64, n int, from, times, limit float64, s *[2]sums)

//go:noinline
func gapsVector(a, b *float64, n int, limit float64, s *sums) {
	gapsAVX2(a, b, n, limit, s)
}

//go:noescape
func gapsAVX2(a, b *float64, n int, limit float64, s *sums)

//go:noinline
func outsideVector(x *float64, n int, centre, reach float64) int {
	return outsideAVX2(x, n, centre, reach)
}

//go:noescape
func outsideAVX2(x *float64, n int, from, reach float64) int

//go:noinline
func pairsVector(dst, x *float64, n int) {
	pairsAVX2(dst, x, n)
}

//go:noescape
func pairsAVX2(dst, x *float64, n int)

//go:noinline
func addProductsVector(dst, a, b *float64, n int, rounder float64) {
	addProductsAVX2(dst, a, b, n, rounder)
}

//go:noescape
func addProductsAVX2(dst, a, b *float64, n int, rounder float64)
