//go:build !purego

package grid

import "github.com/hdcd-go/hdcd/kernels"

// n is a positive multiple of block. The wrappers are not inlined, so that the
// collector can stop a goroutine between two calls.

//go:noinline
func fillVector(set kernels.Set, values, observed, row *float64, n int) (count, largest float64) {
	if set == kernels.AVX512 {
		return fillAVX512(values, observed, row, n)
	}
	return fillAVX2(values, observed, row, n)
}

//go:noescape
func fillAVX2(values, observed, row *float64, n int) (count, largest float64)

//go:noescape
func fillAVX512(values, observed, row *float64, n int) (count, largest float64)

//go:noinline
func addVector(set kernels.Set, dst, a, b *float64, n int) {
	if set == kernels.AVX512 {
		addAVX512(dst, a, b, n)
	} else {
		addAVX2(dst, a, b, n)
	}
}

//go:noescape
func addAVX2(dst, a, b *float64, n int)

//go:noescape
func addAVX512(dst, a, b *float64, n int)

//go:noinline
func squaresVector(set kernels.Set, dst, a, b *float64, n int, cut float64) (all, above, largest float64, kept int) {
	if set == kernels.AVX512 {
		return squaresAVX512(dst, a, b, n, cut)
	}
	return squaresAVX2(dst, a, b, n, cut)
}

//go:noescape
func squaresAVX2(dst, a, b *float64, n int, cut float64) (all, above, largest float64, kept int)

//go:noescape
func squaresAVX512(dst, a, b *float64, n int, cut float64) (all, above, largest float64, kept int)

//go:noinline
func totalVector(set kernels.Set, a, b *float64, n int, cut float64) (all, above, largest float64, kept int) {
	if set == kernels.AVX512 {
		return totalAVX512(a, b, n, cut)
	}
	return totalAVX2(a, b, n, cut)
}

//go:noescape
func totalAVX2(a, b *float64, n int, cut float64) (all, above, largest float64, kept int)

//go:noescape
func totalAVX512(a, b *float64, n int, cut float64) (all, above, largest float64, kept int)

//go:noinline
func narrowVector(set kernels.Set, dst, a *float64, n int, cut float64) (all, above, largest float64, kept int) {
	if set == kernels.AVX512 {
		return narrowAVX512(dst, a, n, cut)
	}
	return narrowAVX2(dst, a, n, cut)
}

//go:noescape
func narrowAVX2(dst, a *float64, n int, cut float64) (all, above, largest float64, kept int)

//go:noescape
func narrowAVX512(dst, a *float64, n int, cut float64) (all, above, largest float64, kept int)

//go:noinline
func gappedVector(set kernels.Set, dst, a, b, countA, countB *float64, n int, cut float64) (all, above, largest float64, kept int, observed float64) {
	if set == kernels.AVX512 {
		return gappedAVX512(dst, a, b, countA, countB, n, cut)
	}
	return gappedAVX2(dst, a, b, countA, countB, n, cut)
}

//go:noescape
func gappedAVX2(dst, a, b, countA, countB *float64, n int, cut float64) (all, above, largest float64, kept int, observed float64)

//go:noescape
func gappedAVX512(dst, a, b, countA, countB *float64, n int, cut float64) (all, above, largest float64, kept int, observed float64)

// packing has, for each mask of four float64, the VPERMPS indices that move the
// chosen ones to the front.
//
//lint:ignore U1000 the assembly reads it
var packing = func() (table [16][8]int32) {
	for mask := range table {
		next := 0
		for lane := range int32(4) {
			if mask>>lane&1 == 1 {
				table[mask][next], table[mask][next+1] = 2*lane, 2*lane+1
				next += 2
			}
		}
	}
	return table
}()
