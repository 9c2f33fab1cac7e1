//go:build !purego

package forecast

import "github.com/hdcd-go/hdcd/kernels"

// stepVector is not inlined, so that the collector can stop a goroutine between two calls.
//
//go:noinline
func stepVector(_ kernels.Set, dst, row *float64, blocks *Block, count int) {
	stepNEON(dst, row, blocks, count)
}

//go:noescape
func stepNEON(dst, row *float64, blocks *Block, count int)
