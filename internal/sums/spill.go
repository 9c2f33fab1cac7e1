package sums

import (
	"sync"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/scratch"
	"github.com/hdcd-go/hdcd/internal/store"
)

// A spill reads sums from scratch files, where they are laid out as in memory. It
// uses system calls rather than a mapping, so that what is resident is known, and a
// failing disk is an error rather than a signal.
type spill struct {
	n, p    int
	failure failure.First
	stripes [][2][]float64 // each worker's buffers for sums and for counts

	cursors []cursor
	// usual remembers which cursor each processor last had, and so whose rows it wants.
	usual sync.Pool
	next  atomic.Uint32
}

// read fills dst from row t of a file, starting at series j.
func (s *spill) read(file *scratch.File, dst []float64, t, j int) {
	if err := file.ReadValues(dst, int64(t)*int64(s.p)+int64(j)); err != nil {
		s.failure.Note(err)
		clear(dst)
	}
}

// A cursor is one goroutine's cache of whole rows.
type cursor struct {
	sync.Mutex
	sums, counts rowCache
	_            [64]byte // keeps neighbours off each other's cache lines
}

// openSpill divides each worker's room between a cursor and its stripes.
func (s *Sums) openSpill() *spill {
	files := &spill{n: s.n, p: s.p, stripes: make([][2][]float64, len(s.rooms)), cursors: make([]cursor, len(s.rooms))}
	for i, room := range s.rooms {
		c := &files.cursors[i]
		if half := len(room) / 2; s.gapped {
			files.stripes[i][1], room = c.counts.open(files, s.counts.File, room[half:]), room[:half]
		}
		files.stripes[i][0] = c.sums.open(files, s.sums.File, room)
	}
	return files
}

// take locks a cursor. There is one for each worker, so one is always free.
func (s *spill) take() *cursor {
	c, _ := s.usual.Get().(*cursor)
	for c == nil || !c.TryLock() {
		c = &s.cursors[s.next.Add(1)%uint32(len(s.cursors))]
	}
	return c
}

func (s *spill) release(c *cursor) {
	c.Unlock()
	s.usual.Put(c)
}

// A role is the part that a row has in a calculation. Rows are to be fetched in
// this order, and each stays valid until its own role is fetched again.
type role int

const (
	endRole role = iota
	splitRole
	startRole
	extraRole
)

// A rowCache has a ring for each role, so that the rows of one CUSUM cannot
// displace each other. As a window slides, its split and start find the rows
// that its end has read.
type rowCache struct {
	spill *spill
	file  *scratch.File
	rings [store.RingRows]ring
}

// A ring keeps row t in slot t modulo its size.
type ring struct {
	values []float64
	held   []int32 // one more than the row in each slot
}

// open takes a part of the room, and returns the rest for a stripe of the same file.
func (c *rowCache) open(s *spill, file *scratch.File, room []float64) (stripe []float64) {
	c.spill, c.file = s, file
	cut := min(mostStripe, (len(room)-store.RingRows*s.p)*3/4)
	stripe, room = room[:cut:cut], room[cut:]
	// Rings of short rows are kept small enough to stay in the processor's cache.
	const ampleValues, ampleRows = 1 << 17, 512
	rows := min((len(room)/s.p-1)/int(extraRole), max(ampleRows, ampleValues/(s.p+8)))
	rows -= 1 - rows%2 // an odd size spreads the rows at multiples of a tile
	for r := range c.rings {
		if role(r) == extraRole {
			rows = 1
		}
		c.rings[r], room = ring{room[:rows*s.p], make([]int32, rows)}, room[rows*s.p:]
	}
	return stripe
}

func (r *ring) slot(t int) int { return int(uint32(t) % uint32(len(r.held))) }

func (r *ring) has(t int) bool { return t >= 0 && int(r.held[r.slot(t)]) == t+1 }

// row returns row t.
func (c *rowCache) row(use role, t int) []float64 {
	p := c.spill.p
	for i := range use + 1 {
		r := &c.rings[i]
		if slot := r.slot(t); int(r.held[slot]) == t+1 {
			return r.values[slot*p:][:p]
		}
	}
	r := &c.rings[use]
	slot := r.slot(t)
	count := min(c.readAhead(r, t), len(r.held)-slot, c.spill.n+1-t)
	c.spill.read(c.file, r.values[slot*p:][:count*p], t, 0)
	for i := range count {
		r.held[slot+i] = int32(t + i + 1)
	}
	return r.values[slot*p:][:p]
}

// readAhead returns how many rows to read from t on: many if a row just before it
// was wanted, so that those between are cheaper to read than to skip.
func (c *rowCache) readAhead(r *ring, t int) int {
	const nearValues, nearRows, runValues = 512, 64, 4096
	for back := range min(1+(nearValues-1)/c.spill.p, nearRows) {
		if r.has(t - 1 - back) {
			return max(1, runValues/c.spill.p)
		}
	}
	return 1
}

// three returns the rows at an interval's start, at a split and at its end.
func (c *rowCache) three(in interval.Interval, split int) (rows [3][]float64) {
	rows[2] = c.row(endRole, in.End)
	rows[1] = c.row(splitRole, split)
	rows[0] = c.row(startRole, in.Start)
	return rows
}
