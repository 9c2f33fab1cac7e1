// Package simd holds inner loops in hand-written assembly, each with the same loop in
// portable Go. It is package kernels for those that need not be kept for good, and
// follows that package's choice of instruction set and the purego tag.
//
// A slice that is too short is a bug in the caller, and panics. Long inputs are fed to
// the assembly in pieces, because the garbage collector cannot interrupt assembly.
package simd

// maxCall is about the most vectors that one assembly call may handle.
const maxCall = 1 << 16

func require(fits bool) {
	if !fits {
		panic("simd: an argument does not fit its slice")
	}
}
