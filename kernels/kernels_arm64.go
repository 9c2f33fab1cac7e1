//go:build !purego

package kernels

// Each xVector function picks the assembly for its kernel. It is never inlined,
// because its prologue is where the garbage collector can stop a loop of calls.

//go:noinline
func transposeVector(dst *float64, dstStride int, src *float64, srcStride, rows, columns int) {
	transposeNEON(dst, dstStride, src, srcStride, rows, columns)
}

//go:noescape
func transposeNEON(dst *float64, dstStride int, src *float64, srcStride, rows, columns int)

//go:noinline
func prefixSumsVector(_ Set, dst *float64, dstStride int, src *float64, srcStride, rows, columns int, centre, factor *float64) (peak float64) {
	return prefixSumsNEON(dst, dstStride, src, srcStride, rows, columns, centre, factor)
}

//go:noescape
func prefixSumsNEON(dst *float64, dstStride int, src *float64, srcStride, rows, columns int, centre, factor *float64) (peak float64)

//go:noinline
func cusumsVector(_ Set, dst, start, split, end *float64, n int, tau, weight float64) {
	cusumsNEON(dst, start, split, end, n, tau, weight)
}

//go:noescape
func cusumsNEON(dst, start, split, end *float64, n int, tau, weight float64)

//go:noinline
func gappedCusumsVector(_ Set, dst *float64, rows *[6]*float64, n int) (twoSided float64) {
	return gappedCusumsNEON(dst, rows, n)
}

//go:noescape
func gappedCusumsNEON(dst *float64, rows *[6]*float64, n int) (twoSided float64)

//go:noinline
func squaresAboveVector(_ Set, dst, x *float64, n int, cut float64) (sum float64, kept int) {
	return squaresAboveNEON(dst, x, n, cut)
}

//go:noescape
func squaresAboveNEON(dst, x *float64, n int, cut float64) (sum float64, kept int)

//go:noinline
func thresholdSumsVector(_ Set, dst *[8]float64, x *float64, n int, t *Thresholds) (peak float64) {
	return thresholdSumsNEON(dst, x, n, t)
}

//go:noescape
func thresholdSumsNEON(dst *[8]float64, x *float64, n int, t *Thresholds) (peak float64)

//go:noinline
func differencesVector(_ Set, dst, x *float64, n int, centre float64, clearBits uint64) (total float64) {
	return differencesNEON(dst, x, n, centre, clearBits)
}

//go:noescape
func differencesNEON(dst, x *float64, n int, centre float64, clearBits uint64) (total float64)

//go:noinline
func filterVector(_ Set, dst, x *float64, n int, low, high float64) (below, kept int) {
	return filterNEON(dst, x, n, low, high)
}

//go:noescape
func filterNEON(dst, x *float64, n int, low, high float64) (below, kept int)

//go:noinline
func orderStatisticsVector(_ Set, x *float64, n, i, k int) (a, b float64) {
	return orderStatisticsNEON(x, n, i, k)
}

//go:noescape
func orderStatisticsNEON(x *float64, n, i, k int) (a, b float64)

//go:noinline
func bridgesVector(_ Set, dst *float32, dstStride int, src *float64, srcStride, rows, columns int, perRow float64) (peak float32) {
	return bridgesNEON(dst, dstStride, src, srcStride, rows, columns, perRow)
}

//go:noescape
func bridgesNEON(dst *float32, dstStride int, src *float64, srcStride, rows, columns int, perRow float64) (peak float32)

//go:noinline
func chordGapsVector(first, last *float32, n int, a, b *Chord) {
	chordGapsNEON(first, last, n, a, b)
}

//go:noescape
func chordGapsNEON(first, last *float32, n int, a, b *Chord)

//go:noinline
func splitNormsVector(_ Set, args *normArgs) {
	splitNormsNEON(args)
}

//go:noescape
func splitNormsNEON(args *normArgs)

//go:noinline
func slideNormsVector(_ Set, args *normArgs) {
	slideNormsNEON(args)
}

//go:noescape
func slideNormsNEON(args *normArgs)

//go:noinline
func gappedSplitNormsVector(_ Set, args *gappedArgs) {
	gappedSplitNormsNEON(args)
}

//go:noescape
func gappedSplitNormsNEON(args *gappedArgs)

//go:noinline
func gappedSlideNormsVector(_ Set, args *gappedArgs) {
	gappedSlideNormsNEON(args)
}

//go:noescape
func gappedSlideNormsNEON(args *gappedArgs)

//go:noinline
func splitTailsVector(_ Set, args *normArgs, t *Tail) {
	splitTailsNEON(args, t)
}

//go:noescape
func splitTailsNEON(args *normArgs, t *Tail)

//go:noinline
func slideTailsVector(_ Set, args *normArgs, t *Tail) {
	slideTailsNEON(args, t)
}

//go:noescape
func slideTailsNEON(args *normArgs, t *Tail)

//go:noinline
func exceedingVector(_ Set, masks *uint16, sum2, sum8 *float32, granules int, a *Arch) (union int) {
	return exceedingNEON(masks, sum2, sum8, granules, a)
}

//go:noescape
func exceedingNEON(masks *uint16, sum2, sum8 *float32, granules int, a *Arch) (union int)
