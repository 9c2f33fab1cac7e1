package simd

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/race"
	"github.com/hdcd-go/hdcd/kernels"
)

// Bounds are what Exceed holds a chain's sums to. The two Errors are for each vector of a chain.
type Bounds struct {
	Norm, Hinge, HingeCost  float32
	NormErrors, HingeErrors [MaxVectors]float32
}

// Margins are further errors, cell by cell. Every repeat of a chain has the same.
type Margins struct{ Norms, Hinges []float32 }

// Exceed marks the cells that are not within the bounds, with a mask for each of the
// sums. It never marks padding. For lane i of vector v, at the height h:
//
//	m := chain.Margin + v*Lanes + i
//	norm := b.Norm*√h - (b.NormErrors[v] + margins.Norms[m])
//	hinge := b.Hinge*h - b.HingeCost*(b.HingeErrors[v] + margins.Hinges[m])²
//	if !(norm > 0 && sums.Squares[i] < norm² && hinge > 0 && sums.Hinges[i] < hinge²) { mask |= 1 << i }
func Exceed(masks []uint16, sums []Sums, chains []Chain, b *Bounds, margins *Margins) {
	norms, hinges := margins.Norms, margins.Hinges[:len(margins.Norms)]
	race.Reads(norms)
	race.Reads(hinges)
	race.Writes(chains)
	set := kernels.Active()
	for len(chains) > 0 {
		count, size := 0, 0
		for ; count < len(chains) && size < maxCall; count++ {
			c := &chains[count]
			require(c.wellFormed() && c.Margin >= 0 && int(c.Margin) <= len(norms)-Lanes*int(c.Vectors))
			size += c.Size()
			c.Marked = 0
		}
		race.Reads(sums[:size])
		clear(masks[:size])
		if set == kernels.Go {
			b.exceed(masks, sums, chains[:count], margins)
		} else {
			exceedVector(set, &exceedArgs{&masks[0], &sums[0], &chains[0], b, &norms[0], &hinges[0], count})
		}
		masks, sums, chains = masks[size:], sums[size:], chains[count:]
	}
}

type exceedArgs struct {
	masks         *uint16
	sums          *Sums
	chains        *Chain
	bounds        *Bounds
	norms, hinges *float32
	count         int
}

func (b *Bounds) exceed(masks []uint16, sums []Sums, chains []Chain, margins *Margins) {
	for number := range chains {
		c := &chains[number]
		for cell := range int(c.Vectors) * Lanes {
			v, i, m := cell/Lanes, cell%Lanes, int(c.Margin)+cell
			_, height := c.place(v, i)
			if height <= 0 {
				continue
			}
			slack := b.HingeErrors[v] + margins.Hinges[m]
			norm := b.Norm*float32(math.Sqrt(float64(height))) - (b.NormErrors[v] + margins.Norms[m])
			hinge := b.Hinge*height - b.HingeCost*(slack*slack)
			for at := v; at < c.Size(); at += int(c.Vectors) {
				if !(norm > 0 && hinge > 0 && sums[at].Squares[i] < norm*norm && sums[at].Hinges[i] < hinge*hinge) {
					masks[at] |= 1 << i
					c.Marked = 1
				}
			}
		}
		masks, sums = masks[c.Size():], sums[c.Size():]
	}
}
