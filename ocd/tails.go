package ocd

import (
	"math"
	"slices"
)

// A tail is the rows after the first start of them.
type tail struct {
	start    int64
	spanFrom int64     // the rows before those that its off-diagonal sums cover
	sums     []float64 // see tailVectors
	reach    float64   // the r/√t of its next reading
}

// emptyTail is the slot that stands for a tail of no rows. It is never live.
const emptyTail = 0

// A tailPool recycles tails, so that a row allocates nothing.
type tailPool struct {
	slots  []tail
	bounds []bound // by slot, apart from the tails because every row reads them all
	owners []int32 // for each slot, the number of pairs whose tail it is
	live   []int32 // the slots in use, oldest first
	free   []int32
	size   int // of a tail's sums
}

func newTailPool(capacity, size int) tailPool {
	pool := tailPool{slots: make([]tail, 1), size: size}
	pool.grow(capacity)
	return pool
}

func (p *tailPool) grow(more int) {
	first, total := len(p.slots), len(p.slots)+more
	p.slots = slices.Grow(p.slots, more)
	p.owners = append(p.owners, make([]int32, total-len(p.owners))...)
	p.bounds = append(p.bounds, make([]bound, total-len(p.bounds))...)
	p.live = slices.Grow(p.live, total-len(p.live))
	p.free = slices.Grow(p.free, total-len(p.free))
	slab := make([]float64, more*p.size)
	for i := range more {
		p.slots = append(p.slots, tail{sums: slab[i*p.size:][:p.size]})
		p.free = append(p.free, int32(first+more-1-i))
	}
}

// open returns the slot of a new tail with no owners.
func (p *tailPool) open(start int64, sums []float64) int32 {
	if len(p.free) == 0 {
		p.grow(len(p.slots)/8 + 1)
	}
	slot := p.free[len(p.free)-1]
	p.free, p.live = p.free[:len(p.free)-1], append(p.live, slot)
	t := &p.slots[slot]
	t.start, t.spanFrom, t.reach, p.bounds[slot] = start, start, firstReach, noBound
	copy(t.sums, sums)
	return slot
}

// collect frees the tails that have lost their owners.
func (p *tailPool) collect() {
	live, owners, kept := p.live, p.owners, 0
	for _, slot := range live {
		if owners[slot] == 0 {
			p.free = append(p.free, slot)
			continue
		}
		live[kept] = slot
		kept++
	}
	p.live = live[:kept]
}

func (p *tailPool) forgetBounds() {
	for _, slot := range p.live {
		p.bounds[slot] = noBound
	}
}

func (p *tailPool) reset() {
	clear(p.owners)
	p.collect()
}

// expectedTails returns a count of distinct tails that a stream with no change
// is very unlikely to pass. Tails start about p/t to a row at length t, up to
// about 1/b² rows for the smallest scale b; there cannot be more than one to a
// row, or one to a pair.
func expectedTails(p int, scales []float64) float64 {
	series, longest := float64(p), 2/(scales[0]*scales[0])
	typical := series*math.Log1p(longest/series) + math.Min(series, longest)
	return math.Min(math.Ceil(typical+6*math.Sqrt(typical))+16, 2*series*float64(len(scales))+1)
}
