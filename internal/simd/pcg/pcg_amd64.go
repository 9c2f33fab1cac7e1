//go:build !purego

package pcg

import "github.com/hdcd-go/hdcd/internal/race"

const lanes = 16

// laneStates are consecutive states, each of which jumps over the others.
type laneStates struct {
	high, low [lanes]uint64
	jump      jump
}

var laneJump = func() jump {
	j := step
	for range lanes - 1 {
		j = jump{jump{multiplier: step.multiplier}.apply(j.multiplier), step.apply(j.increment)}
	}
	return j
}()

//go:noinline
func (s *State) fillVector(dst *Block) {
	states := laneStates{jump: laneJump}
	for l := range lanes {
		*s = step.apply(*s)
		states.high[l], states.low[l] = s.High, s.Low
	}
	race.Writes(dst[:])
	fillAVX512(dst, &states)
	*s = State{states.high[lanes-1], states.low[lanes-1]}
}

// fillAVX512 leaves, in the last lane, the state that gave the last number.
//
//go:noescape
func fillAVX512(dst *Block, states *laneStates)
