package ocd

import (
	"github.com/hdcd-go/hdcd/internal/snapshot"
	"github.com/hdcd-go/hdcd/kernels"
)

// history keeps the last few prefix sums of the stream. The sum of a run of rows
// is the difference of two of them, so no sum is ever updated in place.
type history struct {
	sums  []float64 // a ring of depth vectors; rows before the first count as 0
	p     int
	width int // p, padded
	depth int
	head  int // the place of the newest in the ring
	rows  int64
	first int64     // the row count of the oldest sums that were ever in the ring
	shift []float64 // what the last rebase subtracted
	zeros []float64
}

// rebaseAbove keeps the rounding error of a difference near 1e-11, however long
// the stream and however far it has wandered.
const rebaseAbove = 1 << 16

func newHistory(p, depth int) history {
	width := padded(p)
	return history{
		sums: make([]float64, depth*width), p: p, width: width, depth: depth,
		shift: make([]float64, width), zeros: make([]float64, width),
	}
}

// before returns the prefix sums as they were lag rows ago, for lag < depth.
func (h *history) before(lag int) []float64 {
	place := h.head - lag
	if place < 0 {
		place += h.depth
	}
	return h.sums[place*h.width:][:h.width]
}

// known returns the number of lags, from 0, that are rows of the stream and are
// in the ring.
func (h *history) known() int { return int(min(int64(h.depth), h.rows-h.first+1)) }

// push adds a row. If the sums had grown large, it first subtracts h.shift from
// all of them and returns true; the caller must do the same to its copies.
func (h *history) push(row []float64) (rebased bool) {
	last := h.before(0)
	if _, largest := kernels.GapNorms(last, h.zeros); largest > rebaseAbove {
		copy(h.shift, last)
		h.rebase(h.sums)
		rebased = true
	}
	h.rows++
	if h.head++; h.head == h.depth {
		h.head = 0
	}
	next := h.before(0)[:len(row)]
	for j, sum := range last[:len(row)] {
		next[j] = sum + row[j]
	}
	return rebased
}

// rebase subtracts the last shift from each vector in vectors.
func (h *history) rebase(vectors []float64) {
	for ; len(vectors) > 0; vectors = vectors[h.width:] {
		for j, shift := range h.shift {
			vectors[j] -= shift
		}
	}
}

func (h *history) reset() {
	clear(h.sums)
	h.head, h.rows, h.first = 0, 0, 0
}

// transfer saves or loads the newest count prefix sums, newest first.
func (h *history) transfer(c *snapshot.Codec, count int) {
	c.Int64(&h.rows)
	if c.Require(h.rows >= 0) && c.Loading() {
		h.first = max(0, h.rows-int64(count)+1)
	}
	for lag := range count {
		c.Floats(h.before(lag)[:h.p])
	}
}
