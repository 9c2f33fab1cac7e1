//go:build !purego

package order

import "github.com/hdcd-go/hdcd/kernels"

// Each xVector function is never inlined, because its prologue is where the garbage
// collector can stop a loop of calls.

//go:noinline
func keysVector(_ kernels.Set, dst *Row, rows int, src *float64, stride int, s *Steps) {
	keysNEON(dst, rows, src, stride, s)
}

//go:noescape
func keysNEON(dst *Row, rows int, src *float64, stride int, s *Steps)

//go:noinline
func foldVector(_ kernels.Set, keys *Row, rows int, centre *Row) {
	foldNEON(keys, rows, centre)
}

//go:noescape
func foldNEON(keys *Row, rows int, centre *Row)

//go:noinline
func bisectVector(_ kernels.Set, keys *Row, rows int, b *Bracket, first, last int) {
	bisectNEON(keys, rows, b, first, last)
}

//go:noescape
func bisectNEON(keys *Row, rows int, b *Bracket, first, last int)

//go:noinline
func markVector(_ kernels.Set, dst *byte, keys *Row, rows int, b *Bracket) {
	markNEON(dst, keys, rows, b)
}

//go:noescape
func markNEON(dst *byte, keys *Row, rows int, b *Bracket)
