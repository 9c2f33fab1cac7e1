//go:build purego || !(amd64 || arm64)

package kernels

// Only the Go set exists here, so these are never called.

func markColumnsVector(_ Set, marks *uint64, squares *[BandRows]float64, block *float64, stride, n int, cut float64) {
	panic(noAssembly)
}

func shrinkVector(columns *[BandRows]float64, places *int32, n int, block *float64, width int, cut float64) (undone int) {
	panic(noAssembly)
}

func bandTimesVector(_ Set, columns *[BandRows]float64, places *int32, n int, x *float64, width int, dst *[BandRows]float64) (undone int) {
	panic(noAssembly)
}

func transposeTimesVector(columns *[BandRows]float64, places *int32, n int, dst *float64, width int, u *[BandRows]float64) (undone int) {
	panic(noAssembly)
}

func dotVector(_ Set, a, b *float64, n int) (sum float64) {
	panic(noAssembly)
}

func weightedSquaresVector(_ Set, x, weights *float64, n int) (sum float64) {
	panic(noAssembly)
}

func addScaledVector(_ Set, dst, x *float64, n int, factor float64) {
	panic(noAssembly)
}

func bandCusumsVector(_ Set, block, start, splits, end *float64, n, rows, width, stride int, left, span float64) {
	panic(noAssembly)
}
