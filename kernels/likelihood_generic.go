//go:build purego || !(amd64 || arm64)

package kernels

func curveSumsVector(_ Set, dst, x *float64, stride, rows, n int, c *Curve, gap int, weight float32) {
	panic(noAssembly)
}

func countDeviatesVector(_ Set, args *countArgs) { panic(noAssembly) }

func countTailsVector(_ Set, args *countArgs) { panic(noAssembly) }
