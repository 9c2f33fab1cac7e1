//go:build !purego

package kernels

//go:noinline
func curveSumsVector(set Set, dst, x *float64, stride, rows, n int, c *Curve, gap int, weight float32) {
	if set == AVX512 && n > 8 {
		curveSumsAVX512(dst, x, stride, rows, n, c, lastLanes(n, 16), gap, weight/2)
		return
	}
	curveSumsAVX2(dst, x, stride, rows, n, c, lastLanes(n, 8), gap, weight/2)
}

//go:noescape
func curveSumsAVX2(dst, x *float64, stride, rows, n int, c *Curve, last *int32, gap int, halfWeight float32)

//go:noescape
func curveSumsAVX512(dst, x *float64, stride, rows, n int, c *Curve, last *int32, gap int, halfWeight float32)

//go:noinline
func countDeviatesVector(set Set, args *countArgs) {
	if set == AVX512 {
		countDeviatesAVX512(args)
		return
	}
	countDeviatesAVX2(args)
}

//go:noescape
func countDeviatesAVX2(args *countArgs)

//go:noescape
func countDeviatesAVX512(args *countArgs)

//go:noinline
func countTailsVector(set Set, args *countArgs) {
	if set == AVX512 {
		countTailsAVX512(args)
		return
	}
	countTailsAVX2(args)
}

//go:noescape
func countTailsAVX2(args *countArgs)

//go:noescape
func countTailsAVX512(args *countArgs)
