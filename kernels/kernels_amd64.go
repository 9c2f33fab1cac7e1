//go:build !purego

package kernels

// Each xVector function picks the assembly for its kernel. It is never inlined,
// because its prologue is where the garbage collector can stop a loop of calls.
// The AVX-512 set borrows the AVX2 code of kernels that only move data.

//go:noinline
func transposeVector(dst *float64, dstStride int, src *float64, srcStride, rows, columns int) {
	transposeAVX2(dst, dstStride, src, srcStride, rows, columns)
}

//go:noescape
func transposeAVX2(dst *float64, dstStride int, src *float64, srcStride, rows, columns int)

//go:noinline
func prefixSumsVector(set Set, dst *float64, dstStride int, src *float64, srcStride, rows, columns int, centre, factor *float64) (peak float64) {
	if set == AVX512 {
		return prefixSumsAVX512(dst, dstStride, src, srcStride, rows, columns, centre, factor)
	}
	return prefixSumsAVX2(dst, dstStride, src, srcStride, rows, columns, centre, factor)
}

//go:noescape
func prefixSumsAVX2(dst *float64, dstStride int, src *float64, srcStride, rows, columns int, centre, factor *float64) (peak float64)

//go:noescape
func prefixSumsAVX512(dst *float64, dstStride int, src *float64, srcStride, rows, columns int, centre, factor *float64) (peak float64)

//go:noinline
func cusumsVector(set Set, dst, start, split, end *float64, n int, tau, weight float64) {
	if set == AVX512 {
		cusumsAVX512(dst, start, split, end, n, tau, weight)
		return
	}
	cusumsAVX2(dst, start, split, end, n, tau, weight)
}

//go:noescape
func cusumsAVX2(dst, start, split, end *float64, n int, tau, weight float64)

//go:noescape
func cusumsAVX512(dst, start, split, end *float64, n int, tau, weight float64)

//go:noinline
func gappedCusumsVector(set Set, dst *float64, rows *[6]*float64, n int) (twoSided float64) {
	if set == AVX512 {
		return gappedCusumsAVX512(dst, rows, n)
	}
	return gappedCusumsAVX2(dst, rows, n)
}

//go:noescape
func gappedCusumsAVX2(dst *float64, rows *[6]*float64, n int) (twoSided float64)

//go:noescape
func gappedCusumsAVX512(dst *float64, rows *[6]*float64, n int) (twoSided float64)

//go:noinline
func squaresAboveVector(set Set, dst, x *float64, n int, cut float64) (sum float64, kept int) {
	if set == AVX512 {
		return squaresAboveAVX512(dst, x, n, cut)
	}
	return squaresAboveAVX2(dst, x, n, cut)
}

//go:noescape
func squaresAboveAVX2(dst, x *float64, n int, cut float64) (sum float64, kept int)

//go:noescape
func squaresAboveAVX512(dst, x *float64, n int, cut float64) (sum float64, kept int)

//go:noinline
func thresholdSumsVector(set Set, dst *[8]float64, x *float64, n int, t *Thresholds) (peak float64) {
	if set == AVX512 {
		return thresholdSumsAVX512(dst, x, n, t)
	}
	return thresholdSumsAVX2(dst, x, n, t)
}

//go:noescape
func thresholdSumsAVX2(dst *[8]float64, x *float64, n int, t *Thresholds) (peak float64)

//go:noescape
func thresholdSumsAVX512(dst *[8]float64, x *float64, n int, t *Thresholds) (peak float64)

//go:noinline
func differencesVector(set Set, dst, x *float64, n int, centre float64, clearBits uint64) (total float64) {
	if set == AVX512 {
		return differencesAVX512(dst, x, n, centre, clearBits)
	}
	return differencesAVX2(dst, x, n, centre, clearBits)
}

//go:noescape
func differencesAVX2(dst, x *float64, n int, centre float64, clearBits uint64) (total float64)

//go:noescape
func differencesAVX512(dst, x *float64, n int, centre float64, clearBits uint64) (total float64)

//go:noinline
func filterVector(set Set, dst, x *float64, n int, low, high float64) (below, kept int) {
	if set == AVX512 {
		return filterAVX512(dst, x, n, low, high)
	}
	return filterAVX2(dst, x, n, low, high)
}

//go:noescape
func filterAVX2(dst, x *float64, n int, low, high float64) (below, kept int)

//go:noescape
func filterAVX512(dst, x *float64, n int, low, high float64) (below, kept int)

//go:noinline
func orderStatisticsVector(set Set, x *float64, n, i, k int) (a, b float64) {
	if set == AVX512 {
		return orderStatisticsAVX512(x, n, i, k)
	}
	return orderStatisticsAVX2(x, n, i, k)
}

//go:noescape
func orderStatisticsAVX2(x *float64, n, i, k int) (a, b float64)

//go:noescape
func orderStatisticsAVX512(x *float64, n, i, k int) (a, b float64)

//go:noinline
func bridgesVector(set Set, dst *float32, dstStride int, src *float64, srcStride, rows, columns int, perRow float64) (peak float32) {
	if set == AVX512 && rows >= 16 && columns >= 8 {
		return bridgesAVX512(dst, dstStride, src, srcStride, rows, columns, perRow)
	}
	return bridgesAVX2(dst, dstStride, src, srcStride, rows, columns, perRow)
}

//go:noescape
func bridgesAVX2(dst *float32, dstStride int, src *float64, srcStride, rows, columns int, perRow float64) (peak float32)

//go:noescape
func bridgesAVX512(dst *float32, dstStride int, src *float64, srcStride, rows, columns int, perRow float64) (peak float32)

//go:noinline
func chordGapsVector(first, last *float32, n int, a, b *Chord) {
	chordGapsAVX2(first, last, n, a, b)
}

//go:noescape
func chordGapsAVX2(first, last *float32, n int, a, b *Chord)

//go:noinline
func splitNormsVector(set Set, args *normArgs) {
	if set == AVX512 {
		splitNormsAVX512(args)
		return
	}
	splitNormsAVX2(args)
}

//go:noescape
func splitNormsAVX2(args *normArgs)

//go:noescape
func splitNormsAVX512(args *normArgs)

//go:noinline
func slideNormsVector(set Set, args *normArgs) {
	if set == AVX512 {
		slideNormsAVX512(args)
		return
	}
	slideNormsAVX2(args)
}

//go:noescape
func slideNormsAVX2(args *normArgs)

//go:noescape
func slideNormsAVX512(args *normArgs)

//go:noinline
func gappedSplitNormsVector(set Set, args *gappedArgs) {
	if set == AVX512 {
		gappedSplitNormsAVX512(args)
		return
	}
	gappedSplitNormsAVX2(args)
}

//go:noescape
func gappedSplitNormsAVX2(args *gappedArgs)

//go:noescape
func gappedSplitNormsAVX512(args *gappedArgs)

//go:noinline
func gappedSlideNormsVector(set Set, args *gappedArgs) {
	if set == AVX512 {
		gappedSlideNormsAVX512(args)
		return
	}
	gappedSlideNormsAVX2(args)
}

//go:noescape
func gappedSlideNormsAVX2(args *gappedArgs)

//go:noescape
func gappedSlideNormsAVX512(args *gappedArgs)

//go:noinline
func splitTailsVector(set Set, args *normArgs, t *Tail) {
	if set == AVX512 {
		splitTailsAVX512(args, t)
		return
	}
	splitTailsAVX2(args, t)
}

//go:noescape
func splitTailsAVX2(args *normArgs, t *Tail)

//go:noescape
func splitTailsAVX512(args *normArgs, t *Tail)

//go:noinline
func slideTailsVector(set Set, args *normArgs, t *Tail) {
	if set == AVX512 {
		slideTailsAVX512(args, t)
		return
	}
	slideTailsAVX2(args, t)
}

//go:noescape
func slideTailsAVX2(args *normArgs, t *Tail)

//go:noescape
func slideTailsAVX512(args *normArgs, t *Tail)

//go:noinline
func exceedingVector(set Set, masks *uint16, sum2, sum8 *float32, granules int, a *Arch) (union int) {
	if set == AVX512 {
		return exceedingAVX512(masks, sum2, sum8, granules, a)
	}
	return exceedingAVX2(masks, sum2, sum8, granules, a)
}

//go:noescape
func exceedingAVX2(masks *uint16, sum2, sum8 *float32, granules int, a *Arch) (union int)

//go:noescape
func exceedingAVX512(masks *uint16, sum2, sum8 *float32, granules int, a *Arch) (union int)
