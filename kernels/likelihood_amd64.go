//go:build !purego

package kernels

//go:noinline
func curveSumsVector(set Set, dst, x *float64, stride, rows, n int, c *Curve) {
	if set == AVX512 {
		curveSumsAVX512(dst, x, stride, rows, n, c)
		return
	}
	curveSumsAVX2(dst, x, stride, rows, n, c)
}

//go:noescape
func curveSumsAVX2(dst, x *float64, stride, rows, n int, c *Curve)

//go:noescape
func curveSumsAVX512(dst, x *float64, stride, rows, n int, c *Curve)
