//go:build !purego

package order

import "github.com/hdcd-go/hdcd/kernels"

// Each xVector function is never inlined, because its prologue is where the garbage
// collector can stop a loop of calls.

//go:noinline
func keysVector(set kernels.Set, dst *Row, rows int, src *float64, stride int, s *Steps) {
	if set == kernels.AVX512 {
		keysAVX512(dst, rows, src, stride, s)
		return
	}
	keysAVX2(dst, rows, src, stride, s)
}

//go:noescape
func keysAVX512(dst *Row, rows int, src *float64, stride int, s *Steps)

//go:noescape
func keysAVX2(dst *Row, rows int, src *float64, stride int, s *Steps)

//go:noinline
func foldVector(set kernels.Set, keys *Row, rows int, centre *Row) {
	if set == kernels.AVX512 {
		foldAVX512(keys, rows, centre)
		return
	}
	foldAVX2(keys, rows, centre)
}

//go:noescape
func foldAVX512(keys *Row, rows int, centre *Row)

//go:noescape
func foldAVX2(keys *Row, rows int, centre *Row)

//go:noinline
func bisectVector(set kernels.Set, keys *Row, rows int, b *Bracket, first, last int) {
	if set == kernels.AVX512 {
		bisectAVX512(keys, rows, b, first, last)
		return
	}
	bisectAVX2(keys, rows, b, first, last)
}

//go:noescape
func bisectAVX512(keys *Row, rows int, b *Bracket, first, last int)

//go:noescape
func bisectAVX2(keys *Row, rows int, b *Bracket, first, last int)

//go:noinline
func markVector(set kernels.Set, dst *byte, keys *Row, rows int, b *Bracket) {
	if set == kernels.AVX512 {
		markAVX512(dst, keys, rows, b)
		return
	}
	markAVX2(dst, keys, rows, b)
}

//go:noescape
func markAVX512(dst *byte, keys *Row, rows int, b *Bracket)

//go:noescape
func markAVX2(dst *byte, keys *Row, rows int, b *Bracket)
