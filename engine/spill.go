package engine

import (
	"sync"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/internal/scratch"
)

// A spill holds a workspace's sums in scratch files, laid out as in memory. They
// are read with system calls rather than mapped, so that what is resident is
// known, and a failing disk is an error rather than a signal.
type spill struct {
	n, p         int
	dir          string
	sums, counts *scratch.File // counts is nil until a value is missing
	failure      firstError

	cursors []cursor
	// usual remembers which cursor each processor last had, and so whose rows it wants.
	usual sync.Pool
	next  atomic.Uint32
}

func newSpill(n, p int, dir string) (*spill, error) {
	s := &spill{n: n, p: p, dir: dir}
	var err error
	if s.sums, err = s.newFile(); err != nil {
		return nil, err
	}
	return s, nil
}

func (s *spill) newFile() (*scratch.File, error) {
	return scratch.Create(s.dir, int64(s.n+1)*int64(s.p))
}

func (s *spill) close() {
	s.sums.Close()
	if s.counts != nil {
		s.counts.Close()
	}
	s.cursors = nil
}

// read fills dst from row t of a file, starting at series j.
func (s *spill) read(file *scratch.File, dst []float64, t, j int) {
	if err := file.ReadValues(dst, int64(t)*int64(s.p)+int64(j)); err != nil {
		s.failure.note(err)
		clear(dst)
	}
}

// copyOfRow returns row t of a file in memory of its own.
func (s *spill) copyOfRow(file *scratch.File, t int) []float64 {
	row := make([]float64, s.p)
	s.read(file, row, t, 0)
	return row
}

// A cursor is one goroutine's cache of whole rows.
type cursor struct {
	sync.Mutex
	sums, counts rowCache
	_            [64]byte // keeps neighbours off each other's cache lines
}

// openCursors divides each worker's room between its cursor and the screen.
func (s *spill) openCursors(workers []worker, gapped bool) {
	s.cursors = make([]cursor, len(workers))
	for i := range workers {
		me, c := &workers[i], &s.cursors[i]
		room := me.room
		if half := len(room) / 2; gapped {
			me.stripes[1], room = c.counts.open(s, s.counts, room[half:]), room[:half]
		}
		me.stripes[0] = c.sums.open(s, s.sums, room)
	}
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
	roles
)

// leastRingRows is one row for each role.
const leastRingRows = int(roles)

// A rowCache has a ring for each role, so that the rows of one CUSUM cannot
// displace each other. As a window slides, its split and start find the rows
// that its end has read.
type rowCache struct {
	spill *spill
	file  *scratch.File
	rings [roles]ring
}

// A ring keeps row t in slot t modulo its size.
type ring struct {
	values []float64
	held   []int32 // one more than the row in each slot
}

// open takes a part of the room, and returns the rest for a stripe of the same file.
func (c *rowCache) open(s *spill, file *scratch.File, room []float64) (stripe []float64) {
	c.spill, c.file = s, file
	cut := min(mostStripe, (len(room)-leastRingRows*s.p)*3/4)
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
	for back := range min(ceilDiv(nearValues, c.spill.p), nearRows) {
		if r.has(t - 1 - back) {
			return max(1, runValues/c.spill.p)
		}
	}
	return 1
}

// three returns the rows at an interval's start, at a split and at its end.
func (c *rowCache) three(in Interval, split int) (rows [3][]float64) {
	rows[2] = c.row(endRole, in.End)
	rows[1] = c.row(splitRole, split)
	rows[0] = c.row(startRole, in.Start)
	return rows
}
