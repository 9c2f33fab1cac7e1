//go:build !purego

package grid

import "github.com/hdcd-go/hdcd/kernels"

// n is a positive multiple of block. The wrappers are not inlined, so that the
// collector can stop a goroutine between two calls.

//go:noinline
func fillVector(_ kernels.Set, values, observed, row *float64, n int) (count, largest float64) {
	return fillNEON(values, observed, row, n)
}

//go:noescape
func fillNEON(values, observed, row *float64, n int) (count, largest float64)

//go:noinline
func addVector(_ kernels.Set, dst, a, b *float64, n int) {
	addNEON(dst, a, b, n)
}

//go:noescape
func addNEON(dst, a, b *float64, n int)

//go:noinline
func squaresVector(_ kernels.Set, dst, a, b *float64, n int, cut float64) (all, above, largest float64, kept int) {
	return squaresNEON(dst, a, b, n, cut)
}

//go:noescape
func squaresNEON(dst, a, b *float64, n int, cut float64) (all, above, largest float64, kept int)

//go:noinline
func totalVector(_ kernels.Set, a, b *float64, n int, cut float64) (all, above, largest float64, kept int) {
	return totalNEON(a, b, n, cut)
}

//go:noescape
func totalNEON(a, b *float64, n int, cut float64) (all, above, largest float64, kept int)

//go:noinline
func narrowVector(_ kernels.Set, dst, a *float64, n int, cut float64) (all, above, largest float64, kept int) {
	return narrowNEON(dst, a, n, cut)
}

//go:noescape
func narrowNEON(dst, a *float64, n int, cut float64) (all, above, largest float64, kept int)

//go:noinline
func gappedVector(_ kernels.Set, dst, a, b, countA, countB *float64, n int, cut float64) (all, above, largest float64, kept int, observed float64) {
	return gappedNEON(dst, a, b, countA, countB, n, cut)
}

//go:noescape
func gappedNEON(dst, a, b, countA, countB *float64, n int, cut float64) (all, above, largest float64, kept int, observed float64)
