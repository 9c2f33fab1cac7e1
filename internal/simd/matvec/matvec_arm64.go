//go:build !purego

package matvec

import "github.com/hdcd-go/hdcd/kernels"

// The wrapper is not inlined, so that the collector can stop a goroutine between two calls.
//
//go:noinline
func multiplyVector(_ kernels.Set, dst *Row, x *float64, rows *Row, n int) {
	multiplyNEON(dst, x, rows, n)
}

//go:noescape
func multiplyNEON(dst *Row, x *float64, rows *Row, n int)
