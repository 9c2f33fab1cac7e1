//go:build !purego

package matvec

import "github.com/hdcd-go/hdcd/kernels"

// The wrapper is not inlined, so that the collector can stop a goroutine between two calls.
//
//go:noinline
func multiplyVector(set kernels.Set, dst *Row, x *float64, rows *Row, n int) {
	if set == kernels.AVX512 {
		multiplyAVX512(dst, x, rows, n)
	} else {
		multiplyAVX2(dst, x, rows, n)
	}
}

//go:noescape
func multiplyAVX2(dst *Row, x *float64, rows *Row, n int)

//go:noescape
func multiplyAVX512(dst *Row, x *float64, rows *Row, n int)
