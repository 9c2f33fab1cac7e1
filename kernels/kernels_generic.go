//go:build purego || !(amd64 || arm64)

package kernels

// This build has only the Go set, so nothing calls these.

const noAssembly = "kernels: this build has no assembly"

func transposeVector(dst *float64, dstStride int, src *float64, srcStride, rows, columns int) {
	panic(noAssembly)
}

func prefixSumsVector(_ Set, dst *float64, dstStride int, src *float64, srcStride, rows, columns int, centre, factor *float64) (peak float64) {
	panic(noAssembly)
}

func cusumsVector(_ Set, dst, start, split, end *float64, n int, tau, weight float64) {
	panic(noAssembly)
}

func gappedCusumsVector(_ Set, dst *float64, rows *[6]*float64, n int) (twoSided float64) {
	panic(noAssembly)
}

func squaresAboveVector(_ Set, dst, x *float64, n int, cut float64) (sum float64, kept int) {
	panic(noAssembly)
}

func thresholdSumsVector(_ Set, dst *[8]float64, x *float64, n int, t *Thresholds) (peak float64) {
	panic(noAssembly)
}

func differencesVector(_ Set, dst, x *float64, n int, centre float64, clearBits uint64) (total float64) {
	panic(noAssembly)
}

func filterVector(_ Set, dst, x *float64, n int, low, high float64) (below, kept int) {
	panic(noAssembly)
}

func orderStatisticsVector(_ Set, x *float64, n, i, k int) (a, b float64) {
	panic(noAssembly)
}

func bridgesVector(_ Set, dst *float32, dstStride int, src *float64, srcStride, rows, columns int, perRow float64) (peak float32) {
	panic(noAssembly)
}

func chordGapsVector(first, last *float32, n int, a, b *Chord) {
	panic(noAssembly)
}

func splitNormsVector(_ Set, args *normArgs) {
	panic(noAssembly)
}

func slideNormsVector(_ Set, args *normArgs) {
	panic(noAssembly)
}

func gappedSplitNormsVector(_ Set, args *gappedArgs) {
	panic(noAssembly)
}

func gappedSlideNormsVector(_ Set, args *gappedArgs) {
	panic(noAssembly)
}

func splitTailsVector(_ Set, args *normArgs, t *Tail) {
	panic(noAssembly)
}

func slideTailsVector(_ Set, args *normArgs, t *Tail) {
	panic(noAssembly)
}

func exceedingVector(_ Set, masks *uint16, sum2, sum8 *float32, granules int, a *Arch) (union int) {
	panic(noAssembly)
}
