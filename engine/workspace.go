package engine

import (
	"fmt"
	"math"
	"runtime"

	"github.com/hdcd-go/hdcd/kernels"
)

// MinRows is the fewest time points from which a noise scale can be estimated.
const MinRows = 3

// maxSide keeps indices, with their padding, inside an int32.
const maxSide = math.MaxInt32 - 1<<16

// CheckShape returns an error unless a workspace can hold n time points of p series.
func CheckShape(n, p int) error {
	switch {
	case p < 1:
		return fmt.Errorf("%w: there are no series", ErrShape)
	case n < MinRows:
		return fmt.Errorf("%w: too few time points: %d, where at least %d are needed", ErrShape, n, MinRows)
	case n > maxSide || p > maxSide || int64(n+1)*int64(p) > 1<<44:
		return fmt.Errorf("%w: %d time points of %d series are too many to address", ErrShape, n, p)
	}
	return nil
}

// A Workspace holds the scaled prefix sums of one n × p matrix at a time, and
// the buffers of the searches over them. It takes 8 bytes a value, twice that
// when values are missing, and a few hundred kilobytes a thread. Where that is
// beyond a matrix's [Budget], the sums go to a scratch file.
//
// Buffers grow on first use and are kept, so a reused workspace does not
// allocate. What its methods return is valid until the next Load or search. It
// serves one call at a time.
type Workspace struct {
	n, p int

	sums   []float64 // n+1 rows of p; row t adds up the first t scaled values
	counts []float64 // likewise of the observed values, when gapped
	spill  *spill    // holds both instead, when they do not fit
	gapped bool
	peak   float64 // the largest magnitude in sums
	active int

	plan    plan
	claimed int64
	arena   []float64 // the workers' rooms

	loader
	sweeper
	screenPlan

	team    team
	workers []worker
}

// worker is the private memory of one thread.
type worker struct {
	scaler
	screener
	room  []float64 // for blocks of the matrix or the sums, if either is not in memory
	peak  float64
	found []Change
	_     [64]byte // keeps neighbours off each other's cache lines
}

// NewWorkspace prepares for matrices of n time points and p series. Zero threads
// means GOMAXPROCS, and one means no goroutines. progress may be nil; it is
// called on the caller's goroutine with a share that rises to 1 over a Load and
// a search.
func NewWorkspace(n, p, threads int, progress func(done float64)) (*Workspace, error) {
	if err := kernels.Err(); err != nil {
		return nil, err
	}
	if err := CheckShape(n, p); err != nil {
		return nil, err
	}
	if threads < 0 {
		return nil, fmt.Errorf("%w: Threads is %d, and cannot be negative", ErrOption, threads)
	}
	if threads == 0 {
		threads = runtime.GOMAXPROCS(0)
	}
	// Each thread has its own buffers, which a small matrix would not repay.
	const valuesPerThread = 1 << 14
	threads = max(1, int(min(int64(threads), int64(n)*int64(p)/valuesPerThread)))

	w := &Workspace{n: n, p: p, workers: make([]worker, threads)}
	w.team.progress = progress
	w.hireTeam(threads)
	w.planLoad()
	w.planScreen()
	return w, nil
}

// Dims returns the number of time points and of series.
func (w *Workspace) Dims() (n, p int) { return w.n, w.p }

// Workers returns how many threads may call a Score at once.
func (w *Workspace) Workers() int { return cap(w.workers) }

// Active returns the number of series that were not skipped.
func (w *Workspace) Active() int { return w.active }

// Gapped reports whether an active series has a missing value.
func (w *Workspace) Gapped() bool { return w.gapped }

// Sums returns, for each series, the sum of its first t values, less a constant
// of the series and over its scale. Missing values and skipped series add
// nothing. The slice must not be modified. If the sums are in a file it is a
// fresh copy, and Cusums is far quicker.
func (w *Workspace) Sums(t int) []float64 {
	if w.spill != nil {
		return w.spill.copyOfRow(w.spill.sums, t)
	}
	return w.heldSums(t)
}

func (w *Workspace) heldSums(t int) []float64 { return w.sums[t*w.p:][:w.p] }

// Counts returns how many values each entry of Sums(t) holds. It may be called
// only when Gapped.
func (w *Workspace) Counts(t int) []float64 {
	if w.spill != nil {
		return w.spill.copyOfRow(w.spill.counts, t)
	}
	return w.heldCounts(t)
}

func (w *Workspace) heldCounts(t int) []float64 { return w.counts[t*w.p:][:w.p] }

// Held returns Sums(0) to Sums(n) end to end, and likewise the counts when Gapped.
// Both are nil if the sums are in a file. They must not be modified.
func (w *Workspace) Held() (sums, counts []float64) {
	if w.spill != nil {
		return nil, nil
	}
	size := (w.n + 1) * w.p
	if w.gapped {
		counts = w.counts[:size]
	}
	return w.sums[:size], counts
}

// grown returns s with the given length, and arbitrary contents.
func grown[T any](s []T, length int) []T {
	if length > cap(s) {
		return make([]T, length)
	}
	return s[:length]
}
