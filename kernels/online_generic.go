//go:build purego || !(amd64 || arm64)

package kernels

// Only the Go set exists here, and onlinePiece gives these no work.

func reflectedStepVector(set Set, walks *float64, positive *byte, steps, weights *float64, n int, drift float64) (largest, sum float64) {
	panic("kernels: no assembly in this build")
}

func gapNormsVector(set Set, a, b *float64, n int) (squares, largest float64) {
	panic("kernels: no assembly in this build")
}

func gapSquaresVector(set Set, a, b, next *float64, n int, cut, lift float64) (all, above float64) {
	panic("kernels: no assembly in this build")
}

func gapProductsVector(set Set, a, b *float64, n int, scale, weight, rest float64) (rise, fall float64) {
	panic("kernels: no assembly in this build")
}
