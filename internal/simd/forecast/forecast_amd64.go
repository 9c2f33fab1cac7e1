//go:build !purego

package forecast

import "github.com/hdcd-go/hdcd/kernels"

// stepVector is not inlined, so that the collector can stop a goroutine between two calls.
//
//go:noinline
func stepVector(set kernels.Set, dst, row *float64, blocks *Block, count int) {
	if set == kernels.AVX512 {
		stepAVX512(dst, row, blocks, count)
	} else {
		stepAVX2(dst, row, blocks, count)
	}
}

//go:noescape
func stepAVX2(dst, row *float64, blocks *Block, count int)

//go:noescape
func stepAVX512(dst, row *float64, blocks *Block, count int)
