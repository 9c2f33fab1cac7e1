// Package pcg makes the numbers of math/rand/v2's PCG a block at a time.
package pcg

import (
	"math/bits"

	"github.com/hdcd-go/hdcd/kernels"
)

// A State is that of O'Neill's generator, as rand.NewPCG takes it.
type State struct{ High, Low uint64 }

// A jump multiplies the state and adds to it, modulo 2¹²⁸.
type jump struct{ multiplier, increment State }

var step = jump{State{0x2360ed051fc65da4, 0x4385df649fccf645}, State{0x5851f42d4c957f2d, 0x14057b7ef767814f}}

const outputMultiplier = 0xda942042e4dd58b5

func (j jump) apply(s State) State {
	high, low := bits.Mul64(s.Low, j.multiplier.Low)
	low, carry := bits.Add64(low, j.increment.Low, 0)
	high, _ = bits.Add64(high, s.High*j.multiplier.Low+s.Low*j.multiplier.High+j.increment.High, carry)
	return State{high, low}
}

// A Block is the numbers of one call.
type Block [blockSize]uint64

const blockSize = 512

// Fill writes the next numbers, by the output function DXSM. Only AVX-512 can multiply
// 64-bit lanes, so the other sets take the plain loop.
func (s *State) Fill(dst *Block) {
	if kernels.Active() == kernels.AVX512 {
		s.fillVector(dst)
		return
	}
	state, step := *s, step
	for i := range dst {
		state = step.apply(state)
		x := (state.High ^ state.High>>32) * outputMultiplier
		dst[i] = (x ^ x>>48) * (state.Low | 1)
	}
	*s = state
}
