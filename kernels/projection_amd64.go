//go:build !purego

package kernels

// n is positive. The wrappers are not inlined, so that the collector can stop a
// goroutine between two calls.
//
// shrink and transposeTimes move values across lanes, which wider vectors do not
// speed up, so AVX-512 shares their AVX2 loops.

//go:noinline
func markColumnsVector(set Set, marks *uint64, squares *[BandRows]float64, block *float64, stride, n int, cut float64) {
	if set == AVX512 {
		markColumnsAVX512(marks, squares, block, stride, n, cut)
	} else {
		markColumnsAVX2(marks, squares, block, stride, n, cut)
	}
}

//go:noescape
func markColumnsAVX2(marks *uint64, squares *[BandRows]float64, block *float64, stride, n int, cut float64)

//go:noescape
func markColumnsAVX512(marks *uint64, squares *[BandRows]float64, block *float64, stride, n int, cut float64)

//go:noinline
func shrinkVector(columns *[BandRows]float64, places *int32, n int, block *float64, width int, cut float64) (undone int) {
	return shrinkAVX2(columns, places, n, block, width, cut)
}

//go:noescape
func shrinkAVX2(columns *[BandRows]float64, places *int32, n int, block *float64, width int, cut float64) (undone int)

//go:noinline
func bandTimesVector(set Set, columns *[BandRows]float64, places *int32, n int, x *float64, width int, dst *[BandRows]float64) (undone int) {
	if set == AVX512 {
		return bandTimesAVX512(columns, places, n, x, width, dst)
	}
	return bandTimesAVX2(columns, places, n, x, width, dst)
}

//go:noescape
func bandTimesAVX2(columns *[BandRows]float64, places *int32, n int, x *float64, width int, dst *[BandRows]float64) (undone int)

//go:noescape
func bandTimesAVX512(columns *[BandRows]float64, places *int32, n int, x *float64, width int, dst *[BandRows]float64) (undone int)

//go:noinline
func transposeTimesVector(columns *[BandRows]float64, places *int32, n int, dst *float64, width int, u *[BandRows]float64) (undone int) {
	return transposeTimesAVX2(columns, places, n, dst, width, u)
}

//go:noescape
func transposeTimesAVX2(columns *[BandRows]float64, places *int32, n int, dst *float64, width int, u *[BandRows]float64) (undone int)

//go:noinline
func dotVector(set Set, a, b *float64, n int) (sum float64) {
	if set == AVX512 {
		return dotAVX512(a, b, n)
	}
	return dotAVX2(a, b, n)
}

//go:noescape
func dotAVX2(a, b *float64, n int) (sum float64)

//go:noescape
func dotAVX512(a, b *float64, n int) (sum float64)

//go:noinline
func weightedSquaresVector(set Set, x, weights *float64, n int) (sum float64) {
	if set == AVX512 {
		return weightedSquaresAVX512(x, weights, n)
	}
	return weightedSquaresAVX2(x, weights, n)
}

//go:noescape
func weightedSquaresAVX2(x, weights *float64, n int) (sum float64)

//go:noescape
func weightedSquaresAVX512(x, weights *float64, n int) (sum float64)

//go:noinline
func addScaledVector(set Set, dst, x *float64, n int, factor float64) {
	if set == AVX512 {
		addScaledAVX512(dst, x, n, factor)
	} else {
		addScaledAVX2(dst, x, n, factor)
	}
}

//go:noescape
func addScaledAVX2(dst, x *float64, n int, factor float64)

//go:noescape
func addScaledAVX512(dst, x *float64, n int, factor float64)

//go:noinline
func bandCusumsVector(set Set, block, start, splits, end *float64, n, rows, width, stride int, left, span float64) {
	if set == AVX512 {
		bandCusumsAVX512(block, start, splits, end, n, rows, width, stride, left, span)
	} else {
		bandCusumsAVX2(block, start, splits, end, n, rows, width, stride, left, span)
	}
}

//go:noescape
func bandCusumsAVX2(block, start, splits, end *float64, n, rows, width, stride int, left, span float64)

//go:noescape
func bandCusumsAVX512(block, start, splits, end *float64, n, rows, width, stride int, left, span float64)
