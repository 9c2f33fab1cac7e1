package engine

import (
	"context"
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/robust"
	"github.com/hdcd-go/hdcd/internal/screen"
	"github.com/hdcd-go/hdcd/internal/search"
	"github.com/hdcd-go/hdcd/internal/store"
	"github.com/hdcd-go/hdcd/internal/sums"
	"github.com/hdcd-go/hdcd/kernels"
)

// MinRows is the fewest time points from which a noise scale can be estimated.
const MinRows = robust.MinRows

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
	pool     *parallel.Pool
	sums     *sums.Sums
	screen   *screen.Screen
	searcher *search.Searcher
	claimed  int64

	adapter   scoreAdapter
	intervals []interval.Interval
	changes   []Change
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
	// Each thread has its own buffers, which a small matrix would not repay.
	const valuesPerThread = 1 << 14
	w := &Workspace{pool: parallel.New(parallel.Threads(threads, int64(n)*int64(p)/valuesPerThread), progress)}
	w.sums = sums.New(n, p, w.pool)
	w.screen = screen.New(w.sums, w.pool)
	w.searcher = search.New(n, p, w.pool, w.screen)
	return w, nil
}

// Scaling says how each series was brought to unit noise.
type Scaling struct {
	// Scales holds each series' noise deviation: 1.4826 · MAD(first differences) / √2,
	// over its observed values. It is 0 for a skipped series.
	Scales []float64
	// Skipped lists the series that were left out, as if they were not there:
	// those that are constant or have too few observed values.
	Skipped []int
	// Fallback lists the series whose differences are mostly equal, so that their
	// MAD is 0. If such a series flickers, its scale is the deviation of the
	// flicker, and at least its smallest jump over √12. If it only steps, its scale
	// is 1/32 of its smallest step, so that every step is found.
	Fallback []int
}

// Load scales m and takes its prefix sums. With nil scales it estimates them.
// Otherwise they give each series' noise deviation, and a 0 skips its series.
// The matrix is not needed afterwards.
func (w *Workspace) Load(ctx context.Context, m Matrix, scales []float64) (Scaling, error) {
	plan, err := w.plan(m)
	if err != nil {
		return Scaling{}, err
	}
	scaling, err := w.sums.Load(ctx, store.Matrix(m), plan, scales)
	return Scaling(scaling), exported(err)
}

// LoadCounts is Load for counts. It neither centres nor scales them, so Sums
// holds their exact totals. A series' scale is the root of its mean, and one
// that is constant or has too few observed values is skipped.
func (w *Workspace) LoadCounts(ctx context.Context, m Matrix) (Scaling, error) {
	plan, err := w.plan(m)
	if err != nil {
		return Scaling{}, err
	}
	scaling, err := w.sums.LoadCounts(ctx, store.Matrix(m), plan)
	return Scaling(scaling), exported(err)
}

// plan checks m, and divides its budget.
func (w *Workspace) plan(m Matrix) (store.Plan, error) {
	if err := m.Err(); err != nil {
		return store.Plan{}, err
	}
	n, p := w.Dims()
	if rows, series := m.Dims(); rows != n || series != p {
		return store.Plan{}, fmt.Errorf("%w: the matrix has %d time points of %d series, and the detector was built for %d of %d",
			ErrShape, rows, series, n, p)
	}
	plan, err := store.PlanSweep(store.Matrix(m), w.Workers(), w.claimed)
	if err == nil {
		w.screen.Reset(plan)
		w.searcher.Reset(plan)
	}
	return plan, exported(err)
}

// Claim takes bytes from every budget, for memory that the method holds beyond
// four vectors of p values a worker.
func (w *Workspace) Claim(bytes int64) { w.claimed += bytes }

// Close gives back the sums, and any scratch files, which otherwise wait for the
// garbage collector. The sums and what the searches returned are then invalid, but
// the Scaling is not. The workspace can be loaded again.
func (w *Workspace) Close() {
	w.sums.Close()
	w.screen.Close()
	w.searcher.Close()
}

// Err reports a failure to read the sums back from a scratch file, after which
// they read as 0. The searches return it themselves. A method that reads sums
// outside a search must check it before it answers.
func (w *Workspace) Err() error { return w.sums.Err() }

// Dims returns the number of time points and of series.
func (w *Workspace) Dims() (n, p int) { return w.sums.Dims() }

// Workers returns how many threads may call a Score at once.
func (w *Workspace) Workers() int { return w.pool.Workers() }

// Active returns the number of series that were not skipped.
func (w *Workspace) Active() int { return w.sums.Active() }

// Gapped reports whether an active series has a missing value.
func (w *Workspace) Gapped() bool { return w.sums.Gapped() }

// Sums returns, for each series, the sum of its first t values, less a constant
// of the series and over its scale. Missing values and skipped series add
// nothing. The slice must not be modified. If the sums are in a file it is a
// fresh copy, and Cusums is far quicker.
func (w *Workspace) Sums(t int) []float64 { return w.sums.Row(t) }

// Counts returns how many values each entry of Sums(t) holds. It may be called
// only when Gapped.
func (w *Workspace) Counts(t int) []float64 { return w.sums.Counts(t) }

// CopySums fills sums with Sums(first) and those after it, end to end, and likewise
// counts when Gapped. It is the quick way through sums that are in a file.
func (w *Workspace) CopySums(sums, counts []float64, first int) { w.sums.CopyRows(sums, counts, first) }

// Held returns Sums(0) to Sums(n) end to end, and likewise the counts when Gapped.
// Both are nil if the sums are in a file. They must not be modified.
func (w *Workspace) Held() (sums, counts []float64) { return w.sums.Held() }

// Cusums writes the CUSUM of each series to dst, which must hold p values: the
// mean after the split less the mean before it, over the standard error of that.
// Only observed values count. It returns the number of series that have a
// value on both sides; the others get 0.
func (w *Workspace) Cusums(dst []float64, in Interval, split int) (informative int) {
	return w.sums.Cusums(dst, interval.Interval(in), split)
}

// Steps is Cusums for the two rows split-1 and split, but it counts only the
// series whose values there differ. scratch must hold p values.
func (w *Workspace) Steps(dst, scratch []float64, split int) (moving int) {
	return w.sums.Steps(dst, scratch, split)
}
