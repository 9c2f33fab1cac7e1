//go:build !purego

package kernels

// Go requires Advanced SIMD of every arm64 CPU, so there is nothing to ask.
func vectorSets() []Set { return []Set{NEON} }
