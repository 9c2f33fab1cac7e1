//go:build !purego

package peak

import "github.com/hdcd-go/hdcd/kernels"

func arithmeticVector(set kernels.Set, rounds int) (lanes int) {
	if set != kernels.NEON {
		return 0
	}
	arithmeticNEON(rounds)
	return 4
}

//go:noinline
func readVector(set kernels.Set, x []float64) bool {
	if set == kernels.NEON {
		readNEON(&x[0], len(x))
	}
	return set == kernels.NEON
}

func arithmeticNEON(rounds int)

//go:noescape
func readNEON(x *float64, n int)
