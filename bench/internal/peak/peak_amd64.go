//go:build !purego

package peak

import "github.com/hdcd-go/hdcd/kernels"

func arithmeticVector(set kernels.Set, rounds int) (lanes int) {
	switch set {
	case kernels.AVX512:
		arithmeticAVX512(rounds)
		return 16
	case kernels.AVX2:
		arithmeticAVX2(rounds)
		return 8
	}
	return 0
}

//go:noinline
func readVector(set kernels.Set, x []float64) bool {
	switch set {
	case kernels.AVX512:
		readAVX512(&x[0], len(x))
	case kernels.AVX2:
		readAVX2(&x[0], len(x))
	}
	return set != kernels.Go
}

func arithmeticAVX2(rounds int)
func arithmeticAVX512(rounds int)

//go:noescape
func readAVX2(x *float64, n int)

//go:noescape
func readAVX512(x *float64, n int)
