//go:build !purego

package kernels

// n is a positive multiple of OnlineBlock. The wrappers are not inlined, so that
// the collector can stop a goroutine between two calls.

//go:noinline
func reflectedStepVector(_ Set, walks *float64, positive *byte, steps, weights *float64, n int, drift float64) (largest, sum float64) {
	return reflectedStepNEON(walks, positive, steps, weights, n, drift)
}

//go:noescape
func reflectedStepNEON(walks *float64, positive *byte, steps, weights *float64, n int, drift float64) (largest, sum float64)

//go:noinline
func gapNormsVector(_ Set, a, b *float64, n int) (squares, largest float64) {
	return gapNormsNEON(a, b, n)
}

//go:noescape
func gapNormsNEON(a, b *float64, n int) (squares, largest float64)

//go:noinline
func gapSquaresVector(_ Set, a, b, next *float64, n int, cut, lift float64) (all, above float64) {
	return gapSquaresNEON(a, b, next, n, cut, lift)
}

//go:noescape
func gapSquaresNEON(a, b, next *float64, n int, cut, lift float64) (all, above float64)

//go:noinline
func gapProductsVector(_ Set, a, b *float64, n int, scale, weight, rest float64) (rise, fall float64) {
	return gapProductsNEON(a, b, n, scale, weight, rest)
}

//go:noescape
func gapProductsNEON(a, b *float64, n int, scale, weight, rest float64) (rise, fall float64)
