package noise

import (
	"fmt"
	"math/bits"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/memory"
	"github.com/hdcd-go/hdcd/internal/store"
)

// Under a budget the stage's series live in a scratch file, and each thread works
// on one whole series at a time. These are the bytes that this takes.
const (
	keptPerSeries   = 320 // a fit, its loadings and what is reported of it
	stagedPerSeries = 448 // two more fits, and lists of series
	// workerVectors counts a series, the three buffers of a scratch, and prefix sums.
	workerVectors = 5
	leastBuffer   = 2 * memory.MiB
)

func workerBytes(n int) int64 { return store.Bytes(workerVectors, n) + leastBuffer }

// sharedBytes is what a stage holds apart from its series and its threads.
func sharedBytes(n, p int) int64 {
	sampled := int64(min(p, sketchSeries))
	sketch := 8 * (32*sampled*int64(bits.Len(uint(n))) + shortLengths*2048)
	return (keptPerSeries+stagedPerSeries)*int64(p) + 2*sketch + 4*memory.MiB
}

// LeastMemory returns the smallest budget under which Whiten can start, and how
// much of a budget its result keeps.
func LeastMemory(n, p int) (least, kept int64) {
	return sharedBytes(n, p) + workerBytes(n), keptPerSeries * int64(p)
}

// fitThreads keeps as many threads as the budget allows beside so many other bytes.
func (c *runner) fitThreads(b engine.Budget, work string, n int, other int64) error {
	if b.Memory == 0 {
		return nil
	}
	need := store.Need{Shared: other, PerThread: workerBytes(n)}
	if err := b.Check(work, need.Least()); err != nil {
		return err
	}
	threads := min(int64(len(c.workers)), store.Budget(b).Threads(need))
	c.pool.SetActive(int(threads))
	c.workers, c.room = c.workers[:threads], (b.Memory-other)/threads-workerBytes(n)+leastBuffer+8*int64(n)
	return nil
}

// place gives the stage a panel for the series of x: in memory if that leaves
// half of the budget to the method, and otherwise on disk.
func (s *stage) place(x engine.Matrix) (err error) {
	n, p := x.Dims()
	s.budget = x.Budget()
	least, _ := LeastMemory(n, p)
	held := store.Bytes(n, p)
	if s.budget.Memory > 0 && held+least > s.budget.Memory/2 {
		held = 0
	}
	if err := s.fitThreads(s.budget, "estimating the noise", n, sharedBytes(n, p)+held); err != nil {
		return err
	}
	if held > 0 {
		old := recycled.Get(int64(n)*int64(p), store.Budget(s.budget))
		err = old.series.Make(int64(n)*int64(p), false, "")
		s.panel, s.contrasts, s.workers[0] = panel{n: n, values: old.series.Held}, old.contrasts, old.lead
		return err
	}
	s.panel, err = newDiskPanel(n, p, s.budget.ScratchDir)
	return err
}

// makeRoomForFactors readies the stage to hold two more series in memory for each.
func (s *stage) makeRoomForFactors(count int) error {
	if s.budget.Memory == 0 {
		return nil
	}
	s.dropBuffers()
	other := sharedBytes(s.n, len(s.fits)) + store.Bytes(1, len(s.values)) + store.Bytes(2*count, s.n)
	return s.fitThreads(s.budget, fmt.Sprintf("removing %d common factors", count), s.n, other)
}

// dropBuffers gives the threads' buffers back at once, if they matter to the budget.
func (s *stage) dropBuffers() {
	if s.disk != nil {
		for _, w := range s.workers {
			store.Budget(s.budget).Discard(w.observed, w.first, w.second, w.lent)
		}
		clear(s.workers[:cap(s.workers)])
	}
}

// handOver ends the stage. It returns its series, under what they and the fits
// leave of the budget.
func (s *stage) handOver(m panel) engine.Matrix {
	s.dropBuffers()
	data := s.byRows(m)
	s.dropBuffers()
	return data.Within(engine.Budget(store.Budget(s.budget).Less(keptPerSeries*int64(len(s.fits)) + store.Bytes(1, len(s.values)))))
}

// leftovers are the large buffers of a stage, for the next to take over.
type leftovers struct {
	series    store.Array
	contrasts []float64
	lead      scratch // the first thread's
}

var recycled store.Recycler[leftovers]

// close ends the use of what handOver returned. It may be called on nil.
func (s *stage) close() {
	if s != nil {
		s.closeFile()
		recycled.Put(leftovers{store.Array{Held: s.values}, s.contrasts, s.workers[0]}, int64(cap(s.values)), store.Budget(s.budget))
	}
}
