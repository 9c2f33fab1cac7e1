package ocd

import (
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/simd/grid"
	"github.com/hdcd-go/hdcd/internal/snapshot"
)

// recent remembers the last few thousand rows in the data's own units, so that an
// alarm can say what changed. The newest are kept as they came, and older ones as
// sums over blocks, of which there are at most two of each length.
type recent struct {
	rows   int64
	since  int64   // the rows before the last change, which no longer count
	last   []block // the last two blocks' worth of rows, by row count
	blocks []block // oldest first; the newest may not be full
	free   []block
}

// A block is the rows from start on. A single row has no counts, and may hold NaN.
type block struct {
	start, rows  int64
	sums, counts []float64
}

const (
	blockRows, mostBlocks = 8, 16
	recentVectors         = 2*blockRows + 2*(mostBlocks+1)
)

func newRecent(p int) recent {
	r := recent{blocks: make([]block, 0, mostBlocks+1)}
	for range 2 * blockRows {
		r.last = append(r.last, block{rows: 1, sums: make([]float64, p)})
	}
	for range mostBlocks + 1 {
		r.free = append(r.free, block{sums: make([]float64, p), counts: make([]float64, p)})
	}
	return r
}

// add takes a row, and the same as evidence.
func (r *recent) add(row []float64, filled *evidence) {
	if r.rows%blockRows == 0 {
		r.merge()
		b := r.open()
		b.start, b.rows = r.rows, 0
		clear(b.sums)
		clear(b.counts)
	}
	r.blocks[len(r.blocks)-1].absorb(block{rows: 1, sums: filled.steps, counts: filled.observed})
	single := &r.last[r.rows%(2*blockRows)]
	single.start = r.rows
	copy(single.sums, row)
	r.rows++
}

func (r *recent) open() *block {
	r.blocks, r.free = append(r.blocks, r.free[len(r.free)-1]), r.free[:len(r.free)-1]
	return &r.blocks[len(r.blocks)-1]
}

func (b *block) absorb(next block) {
	b.rows += next.rows
	grid.Add(b.sums, b.sums, next.sums)
	grid.Add(b.counts, b.counts, next.counts)
}

// merge joins the older two of any three blocks of one length, and makes room for another.
func (r *recent) merge() {
	for i := len(r.blocks) - 3; i >= 0 && r.blocks[i].rows == r.blocks[i+2].rows; i -= 2 {
		r.blocks[i].absorb(r.blocks[i+1])
		r.release(i + 1)
	}
	if len(r.blocks) > mostBlocks {
		r.release(0)
	}
}

func (r *recent) release(i int) {
	r.free = append(r.free, r.blocks[i])
	r.blocks = slices.Delete(r.blocks, i, i+1)
}

func (r *recent) reset() {
	r.rows, r.since, r.free, r.blocks = 0, 0, append(r.free, r.blocks...), r.blocks[:0]
}

// pieces divides the rows since the last change as finely as it can, newest first.
func (r *recent) pieces() (pieces []block) {
	singlesFrom := max(0, r.rows/blockRows-1) * blockRows
	for row := r.rows - 1; row >= max(singlesFrom, r.since); row-- {
		pieces = append(pieces, r.last[row%(2*blockRows)])
	}
	for _, b := range slices.Backward(r.blocks) {
		if b.start < singlesFrom && b.start >= r.since {
			pieces = append(pieces, b)
		}
	}
	return pieces
}

// A sample is the sum of some values of one series.
type sample struct{ sum, count float64 }

func (s sample) mean() float64        { return s.sum / s.count }
func (s sample) plus(t sample) sample { return sample{s.sum + t.sum, s.count + t.count} }

func (b *block) sample(j int) sample {
	switch {
	case b.counts != nil:
		return sample{b.sums[j], b.counts[j]}
	case math.IsNaN(b.sums[j]):
		return sample{}
	}
	return sample{b.sums[j], 1}
}

// forget empties series j.
func (r *recent) forget(j int) {
	for _, b := range r.last {
		b.sums[j] = math.NaN()
	}
	for _, b := range r.blocks {
		b.sums[j], b.counts[j] = 0, 0
	}
}

// widen adds series that have had no values.
func (r *recent) widen(p int) {
	for _, blocks := range [][]block{r.blocks, r.free} {
		for i := range blocks {
			blocks[i].sums, blocks[i].counts = widened(blocks[i].sums, p, 0), widened(blocks[i].counts, p, 0)
		}
	}
	for i := range r.last {
		r.last[i].sums = widened(r.last[i].sums, p, math.NaN())
	}
}

func widened[T float64 | moments](values []T, length int, fill T) []T {
	return slices.Concat(values, slices.Repeat([]T{fill}, length-len(values)))
}

func (r *recent) transfer(c *snapshot.Codec) {
	c.Int64(&r.rows, &r.since)
	if !c.Require(r.since >= 0 && r.rows >= r.since) {
		return
	}
	for row := max(0, r.rows-2*blockRows); row < r.rows; row++ {
		single := &r.last[row%(2*blockRows)]
		single.start = row
		c.Floats(single.sums)
	}
	for i := range c.Count(len(r.blocks), mostBlocks+1) {
		if c.Loading() {
			r.open()
		}
		c.Int64(&r.blocks[i].start, &r.blocks[i].rows)
		c.Floats(r.blocks[i].sums)
		c.Floats(r.blocks[i].counts)
	}
	c.Require((r.rows == 0) == (len(r.blocks) == 0))
}
