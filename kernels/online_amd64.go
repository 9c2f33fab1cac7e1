//go:build !purego

package kernels

// n is a positive multiple of OnlineBlock. The wrappers are not inlined, so that
// the collector can stop a goroutine between two calls.

//go:noinline
func reflectedStepVector(set Set, walks *float64, positive *byte, steps, weights *float64, n int, drift float64) (largest, sum float64) {
	if set == AVX512 {
		return reflectedStepAVX512(walks, positive, steps, weights, n, drift)
	}
	return reflectedStepAVX2(walks, positive, steps, weights, n, drift)
}

//go:noescape
func reflectedStepAVX2(walks *float64, positive *byte, steps, weights *float64, n int, drift float64) (largest, sum float64)

//go:noescape
func reflectedStepAVX512(walks *float64, positive *byte, steps, weights *float64, n int, drift float64) (largest, sum float64)

//go:noinline
func gapNormsVector(set Set, a, b *float64, n int) (squares, largest float64) {
	if set == AVX512 {
		return gapNormsAVX512(a, b, n)
	}
	return gapNormsAVX2(a, b, n)
}

//go:noescape
func gapNormsAVX2(a, b *float64, n int) (squares, largest float64)

//go:noescape
func gapNormsAVX512(a, b *float64, n int) (squares, largest float64)

//go:noinline
func gapSquaresVector(set Set, a, b, next *float64, n int, cut, lift float64) (all, above float64) {
	if set == AVX512 {
		return gapSquaresAVX512(a, b, next, n, cut, lift)
	}
	return gapSquaresAVX2(a, b, next, n, cut, lift)
}

//go:noescape
func gapSquaresAVX2(a, b, next *float64, n int, cut, lift float64) (all, above float64)

//go:noescape
func gapSquaresAVX512(a, b, next *float64, n int, cut, lift float64) (all, above float64)

//go:noinline
func gapProductsVector(set Set, a, b *float64, n int, scale, weight, rest float64) (rise, fall float64) {
	if set == AVX512 {
		return gapProductsAVX512(a, b, n, scale, weight, rest)
	}
	return gapProductsAVX2(a, b, n, scale, weight, rest)
}

//go:noescape
func gapProductsAVX2(a, b *float64, n int, scale, weight, rest float64) (rise, fall float64)

//go:noescape
func gapProductsAVX512(a, b *float64, n int, scale, weight, rest float64) (rise, fall float64)
