// Package sums takes the prefix sums of any feature of a matrix, holds them in
// memory or in a scratch file, and gives CUSUMs from them.
package sums

import (
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/internal/store"
)

// Sums holds those of one n × p matrix at a time. Once loaded, several goroutines
// may read it.
type Sums struct {
	n, p int
	pool *parallel.Pool
	plan store.Plan

	sums   store.Array // n+1 rows of p; row t adds up the first t scaled values
	counts store.Array // likewise of the observed values, when gapped
	spill  *spill      // reads both, when they are in files

	gapped  bool
	peak    float64
	active  int
	weights store.Weights

	loader
}

// New prepares for matrices of n time points and p series.
func New(n, p int, pool *parallel.Pool) *Sums {
	s := &Sums{n: n, p: p, pool: pool}
	s.planLoad()
	return s
}

// Dims returns the number of time points and of series.
func (s *Sums) Dims() (n, p int) { return s.n, s.p }

// Values returns their product.
func (s *Sums) Values() int64 { return int64(s.n) * int64(s.p) }

// Active returns the number of series that were not skipped.
func (s *Sums) Active() int { return s.active }

// Gapped reports whether an active series has a missing value.
func (s *Sums) Gapped() bool { return s.gapped }

// Peak returns the largest magnitude among the sums.
func (s *Sums) Peak() float64 { return s.peak }

// Weights returns those of the matrix, which Cusums applies, or nil.
func (s *Sums) Weights() store.Weights { return s.weights }

// Row returns the sums of the first t values, as a fresh copy if they are in a file.
func (s *Sums) Row(t int) []float64 { return s.rowOf(&s.sums, t) }

// Counts returns how many values each entry of Row(t) holds, when gapped.
func (s *Sums) Counts(t int) []float64 { return s.rowOf(&s.counts, t) }

func (s *Sums) rowOf(a *store.Array, t int) []float64 {
	if s.spill == nil {
		return s.held(a, t)
	}
	row := make([]float64, s.p)
	s.spill.read(a.File, row, t, 0)
	return row
}

// CopyRows is engine.Workspace.CopySums.
func (s *Sums) CopyRows(sums, counts []float64, first int) {
	s.copyRows(&s.sums, sums, first)
	if s.gapped {
		s.copyRows(&s.counts, counts, first)
	}
}

func (s *Sums) copyRows(a *store.Array, dst []float64, first int) {
	if s.spill == nil {
		copy(dst, a.Held[first*s.p:])
	} else {
		s.spill.read(a.File, dst, first, 0)
	}
}

func (s *Sums) held(a *store.Array, t int) []float64 { return a.Held[t*s.p:][:s.p] }

// Held returns all the rows, and their counts when gapped. Both are nil unless
// they are in memory, and give the CUSUMs without weights.
func (s *Sums) Held() (sums, counts []float64) {
	switch {
	case s.weights != nil:
		return nil, nil
	case s.gapped:
		return s.sums.Held, s.counts.Held
	}
	return s.sums.Held, nil
}

// padding lets a kernel read a whole vector from any sum on.
const padding = 8

// Padded returns all the rows without their weights, and their counts when gapped, each
// followed by a vector of zeros. Both are nil unless they are in memory.
func (s *Sums) Padded() (sums, counts []float64) {
	if s.spill != nil {
		return nil, nil
	}
	size := len(s.sums.Held) + padding
	if s.gapped {
		counts = s.counts.Held[:size]
	}
	return s.sums.Held[:size], counts
}

// Err reports a failure to read the sums back from a file, after which they read as 0.
func (s *Sums) Err() error {
	if s.spill == nil {
		return nil
	}
	return s.spill.failure.Err()
}

type buffers struct {
	sums, counts []float64
	scaler       robust.Scaler
}

var recycled store.Recycler[buffers]

// allot finds room as a plan says.
func (s *Sums) allot(plan store.Plan) error {
	if plan.Spills != s.plan.Spills || plan.Room != s.plan.Room {
		s.Close()
	}
	s.closeFiles()
	s.plan = plan
	size := s.Values() + int64(s.p)
	if s.sums.Held == nil && !plan.Spills {
		old := recycled.Get(size, plan.Budget)
		s.sums.Held, s.counts.Held, s.workers[0].scaler = old.sums, old.counts, old.scaler
	}
	s.arena = store.Resized(s.arena, plan.Threads*plan.Room)
	s.shareArena(plan.Threads)
	return s.makeRows(&s.sums)
}

// makeRows makes an array as large as the sums, where the plan has them.
func (s *Sums) makeRows(a *store.Array) error {
	size := s.Values() + int64(s.p)
	if s.plan.Spills {
		return a.Make(size, true, s.plan.Budget.ScratchDir)
	}
	err := a.Make(size+padding, false, "")
	clear(a.Held[size:])
	a.Held = a.Held[:size]
	return err
}

// shareArena divides the room for blocks among so many workers, and rests the others.
func (s *Sums) shareArena(threads int) {
	s.pool.SetActive(threads)
	s.rooms = s.rooms[:0]
	for i, size := 0, len(s.arena)/threads; i < threads && size > 0; i++ {
		s.rooms = append(s.rooms, s.arena[i*size:][:size:size])
	}
}

// Close gives back the memory and any files. The sums can be loaded again.
func (s *Sums) Close() {
	s.closeFiles()
	recycled.Put(buffers{s.sums.Held, s.counts.Held, s.workers[0].scaler}, int64(cap(s.sums.Held)), s.plan.Budget)
	s.plan.Budget.Discard(s.sums.Held, s.counts.Held, s.arena)
	s.sums, s.counts, s.arena, s.rooms, s.plan = store.Array{}, store.Array{}, nil, nil, store.Plan{}
	clear(s.workers)
	s.pool.SetActive(s.pool.Workers())
}

func (s *Sums) closeFiles() {
	s.sums.CloseFile()
	s.counts.CloseFile()
	s.spill = nil
}
