//go:build !purego

package kernels

// n is positive. The wrappers are not inlined, so that the collector can stop a
// goroutine between two calls.

//go:noinline
func markColumnsVector(_ Set, marks *uint64, squares *[BandRows]float64, block *float64, stride, n int, cut float64) {
	markColumnsNEON(marks, squares, block, stride, n, cut)
}

//go:noescape
func markColumnsNEON(marks *uint64, squares *[BandRows]float64, block *float64, stride, n int, cut float64)

//go:noinline
func shrinkVector(columns *[BandRows]float64, places *int32, n int, block *float64, width int, cut float64) (undone int) {
	return shrinkNEON(columns, places, n, block, width, cut)
}

//go:noescape
func shrinkNEON(columns *[BandRows]float64, places *int32, n int, block *float64, width int, cut float64) (undone int)

//go:noinline
func bandTimesVector(_ Set, columns *[BandRows]float64, places *int32, n int, x *float64, width int, dst *[BandRows]float64) (undone int) {
	return bandTimesNEON(columns, places, n, x, width, dst)
}

//go:noescape
func bandTimesNEON(columns *[BandRows]float64, places *int32, n int, x *float64, width int, dst *[BandRows]float64) (undone int)

//go:noinline
func transposeTimesVector(columns *[BandRows]float64, places *int32, n int, dst *float64, width int, u *[BandRows]float64) (undone int) {
	return transposeTimesNEON(columns, places, n, dst, width, u)
}

//go:noescape
func transposeTimesNEON(columns *[BandRows]float64, places *int32, n int, dst *float64, width int, u *[BandRows]float64) (undone int)

//go:noinline
func dotVector(_ Set, a, b *float64, n int) (sum float64) {
	return dotNEON(a, b, n)
}

//go:noescape
func dotNEON(a, b *float64, n int) (sum float64)

//go:noinline
func weightedSquaresVector(_ Set, x, weights *float64, n int) (sum float64) {
	return weightedSquaresNEON(x, weights, n)
}

//go:noescape
func weightedSquaresNEON(x, weights *float64, n int) (sum float64)

//go:noinline
func addScaledVector(_ Set, dst, x *float64, n int, factor float64) {
	addScaledNEON(dst, x, n, factor)
}

//go:noescape
func addScaledNEON(dst, x *float64, n int, factor float64)

// NEON has no masked load, so BandCusums takes its rows one by one through Cusums.
func bandCusumsVector(_ Set, block, start, splits, end *float64, n, rows, width, stride int, left, span float64) {
	panic("kernels: BandCusums has no NEON loop")
}
