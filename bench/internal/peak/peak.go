// Package peak has loops that do nothing but arithmetic, or nothing but read,
// in each kernel set's instructions. Timing them gives the ceilings against
// which hdcd-bench judges the kernels.
package peak

import "github.com/hdcd-go/hdcd/kernels"

// Arithmetic runs rounds of independent float32 operations on the active set,
// half of them fused multiply-adds and half additions, and returns how many it
// did, counting each lane and a multiply-add as one. rounds should be a few
// thousand, so that the call is short.
//
//go:noinline
func Arithmetic(rounds int) (operations int) {
	if lanes := arithmeticVector(kernels.Active(), rounds); lanes > 0 {
		return rounds * perRound * lanes
	}
	var a, b, c, d, e, f, g, h, i, j, k, l float32
	x := float32(rounds)
	for range rounds {
		a, b, c, d, e, f = a*x, b*x, c*x, d*x, e*x, f*x
		g, h, i, j, k, l = g+x, h+x, i+x, j+x, k+x, l+x
	}
	if a+b+c+d+e+f+g+h+i+j+k+l < 0 { // never, but it keeps the loop
		return 0
	}
	return rounds * 12
}

// perRound is the vector instructions in a round of the assembly.
const perRound = 16

// ReadGrain is the multiple of elements that Read takes.
const ReadGrain = 32

// Read loads all of x that fills whole grains, with the active set's widest loads.
//
//go:noinline
func Read(x []float64) (sum float64) {
	const mostAtOnce = 1 << 17
	for len(x) >= ReadGrain {
		piece := x[:min(len(x), mostAtOnce)&^(ReadGrain-1)]
		x = x[len(piece):]
		if readVector(kernels.Active(), piece) {
			continue
		}
		var a, b, c, d float64
		for ; len(piece) >= 4; piece = piece[4:] {
			a, b, c, d = a+piece[0], b+piece[1], c+piece[2], d+piece[3]
		}
		sum += a + b + c + d
	}
	return sum
}
