//go:build !purego

package kernels

//go:noinline
func curveSumsVector(_ Set, dst, x *float64, stride, rows, n int, c *Curve, gap int, weight float32) {
	curveSumsNEON(dst, x, stride, rows, n, c, lastLanes(n, 4), gap, weight/2)
}

//go:noescape
func curveSumsNEON(dst, x *float64, stride, rows, n int, c *Curve, last *int32, gap int, halfWeight float32)

//go:noinline
func countDeviatesVector(_ Set, args *countArgs) { countDeviatesNEON(args) }

//go:noescape
func countDeviatesNEON(args *countArgs)

//go:noinline
func countTailsVector(_ Set, args *countArgs) { countTailsNEON(args) }

//go:noescape
func countTailsNEON(args *countArgs)
