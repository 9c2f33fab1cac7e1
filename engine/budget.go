package engine

import (
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/internal/memory"
)

// A Budget limits what a detector may use for one matrix. The answer does not
// depend on it.
type Budget struct {
	// Memory is the most bytes to hold at once, apart from the matrix itself and
	// the answer. What does not fit goes to scratch files. Zero means no limit.
	Memory int64
	// ScratchDir is the folder for those files, which have no names and vanish
	// with the process. Empty means the temporary folder, or on Linux /var/tmp
	// if the temporary folder is itself in memory.
	ScratchDir string
}

const defaultMemory = 256 * memory.MiB

// Within returns m with a budget, which every detector that is given it keeps to.
func (m Matrix) Within(b Budget) Matrix {
	if m.budget = &b; b.Memory < 0 && m.err == nil {
		m.err = fmt.Errorf("%w: the budget's Memory is %d, and cannot be negative", ErrOption, b.Memory)
	}
	return m
}

// Budget returns the budget that m carries.
func (m Matrix) Budget() Budget {
	if m.budget == nil {
		return Budget{}
	}
	return *m.budget
}

// Check returns a *MemoryError unless the budget allows so many bytes for the work.
func (b Budget) Check(work string, bytes int64) error {
	if b.Memory > 0 && bytes > b.Memory {
		return &MemoryError{Work: work, Need: bytes, Have: b.Memory}
	}
	return nil
}

// A MemoryError is a budget that is too small.
type MemoryError struct {
	Work       string // what needs the memory
	Need, Have int64  // in bytes
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("%s needs %v of memory, and the budget is %v", e.Work, memory.Size(e.Need), memory.Size(e.Have))
}

// LeastMemory returns the smallest Budget.Memory with which a workspace can load
// n time points of p series, before what a method claims.
func LeastMemory(n, p int) int64 {
	f := footprintOf(n, p)
	return f.shared + leastLists + f.worker + f.leastRoom
}

// A footprint is what a workspace and its method hold in bytes, apart from the
// sums and the lists of suspects and candidates.
type footprint struct {
	shared    int64
	worker    int64 // for each thread
	leastRoom int64 // each thread's buffer for blocks, at its smallest
	ampleRoom int64 // and where more would not make it faster
}

func footprintOf(n, p int) footprint {
	row := 8 * int64(p)
	return footprint{
		// Scales, centres, lists of series and so on; closed splits and roughness; pages.
		shared:    12*row + int64(n)/4 + 8*pageValues*pageCount,
		worker:    4*row + 3*memory.MiB/2, // the method's CUSUMs; a tile, its tally and buffers
		leastRoom: 2*int64(leastRingRows)*row + 2*memory.MiB,
		ampleRoom: max(32*memory.MiB, 512*row, seriesRoom*8*int64(n)),
	}
}

const (
	leastLists = 2 * memory.MiB
	listShare  = 8 // the lists also get one part in so many of what is spare
	// listEntry covers a suspect, its copy in the queue and its candidate, with the
	// slack of growing slices.
	listEntry = 128
)

// Claim takes bytes from every budget, for memory that the method holds beyond
// four vectors of p values a worker.
func (w *Workspace) Claim(bytes int64) { w.claimed += bytes }

// A plan is how a workspace spends a budget.
type plan struct {
	budget  Budget
	threads int
	lists   int  // the most suspects, or candidates, to hold; 0 for any number
	room    int  // the values in each thread's buffer for blocks; 0 if it needs none
	spills  bool // the sums go to a file
}

func (w *Workspace) planFor(m Matrix) (plan, error) {
	budget, threads := m.Budget(), int64(cap(w.workers))
	if budget.Memory == 0 && m.blocks == nil && addressable(w.n, w.p) {
		return plan{threads: int(threads)}, nil
	}
	least := LeastMemory(w.n, w.p) + w.claimed
	if budget.Memory > 0 && budget.Memory < least {
		return plan{}, budget.Check(fmt.Sprintf("searching %d time points of %d series", w.n, w.p), least)
	}
	const unlimited, mostEntries = 1 << 60, 1 << 30
	spare := int64(unlimited)
	if budget.Memory > 0 {
		spare = budget.Memory - least
	}
	f := footprintOf(w.n, w.p)
	lists := min((leastLists+spare/listShare)/listEntry, mostEntries)
	left := spare - spare/listShare + f.worker + f.leastRoom

	// Whether values are missing is not yet known, so there must be room for counts.
	held := 2 * 8 * (w.values() + int64(w.p))
	scaling := min(threads, int64(w.p)) * scalerVectors * 8 * int64(w.n)
	inMemory := left >= held+scaling+threads*(f.worker+f.leastRoom) && addressable(w.n, w.p)
	if inMemory && m.blocks == nil {
		return plan{budget: budget, threads: int(threads), lists: int(lists)}, nil
	}
	if inMemory {
		left -= held
	}
	threads = max(1, min(threads, left/(f.worker+2*f.leastRoom)))
	room := min(left/threads-f.worker, f.ampleRoom, math.MaxInt/threads)
	return plan{budget: budget, threads: int(threads), lists: int(lists), room: int(room / 8), spills: !inMemory}, nil
}

// tooManyChanges is the error for an answer that has outgrown its lists. How much
// more it will grow is not known.
func (w *Workspace) tooManyChanges(held int) error {
	need := w.plan.budget.Memory + int64(held-w.plan.lists)*listEntry*listShare
	return w.plan.budget.Check(fmt.Sprintf("holding the first %d candidates for a change", held), need)
}
