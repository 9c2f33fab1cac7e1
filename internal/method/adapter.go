// Package method is the contract between hdcd.Detect and the offline methods, with
// the few steps that all of them take in the same way.
package method

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/threshold"
	"github.com/hdcd-go/hdcd/sim"
)

// An Adapter runs one method, with its own settings, for hdcd.Detect.
type Adapter interface {
	Traits() Traits
	// Check refuses settings that no data could make valid.
	Check(r Request) error
	// Calibrate simulates the threshold that Find takes as its Calibration. The zero
	// fields of mc mean the method's defaults.
	Calibrate(ctx context.Context, n, p int, r Request, mc sim.MonteCarlo) (*engine.Calibration, error)
	// Find runs the published method.
	Find(ctx context.Context, m engine.Matrix, r Request) (Finding, error)
}

// An Executor takes over the steps that read every value, as hdcd-cluster does. Each
// must give, to the last bit, what it replaces. A nil step is done in this process.
type Executor struct {
	// Find replaces the adapter's.
	Find func(ctx context.Context, m engine.Matrix, r Request) (Finding, error)
	// Simulate carries out the runs of the adapter's Calibrate.
	Simulate calibrate.Driver
	// Tallies returns p tallies for each of the segments that the sorted indices
	// cut x into, or nil to leave that to the caller.
	Tallies func(ctx context.Context, x engine.Matrix, scales []float64, indices []int) ([]Tally, error)
}

// A Tally is the observed values of one series in a segment. The sum, in time
// order, is of (value − the series' first value) × (1/scale), so an offset costs no
// digits. A series whose scale is 0 counts as unobserved.
type Tally struct{ Count, Sum float64 }

// A Handle carries an Adapter through the public API without making it part of it.
type Handle struct {
	adapter  Adapter
	executor Executor
}

// Wrap returns the handle of an adapter that runs in this process.
func Wrap(a Adapter) Handle { return Handle{adapter: a} }

// Unwrap returns what a handle carries.
func Unwrap(h Handle) (Adapter, Executor) { return h.adapter, h.executor }

// A Method is an hdcd.Method.
type Method interface {
	String() string
	Handle() Handle
}

// On returns m, to be run on an executor.
func On(e Executor, m Method) Method { return executed{m, e} }

type executed struct {
	Method
	executor Executor
}

func (e executed) Handle() Handle { return Handle{e.Method.Handle().adapter, e.executor} }

// Default returns the method for a caller who names none: that of the calibration,
// which may be nil, or else the first that can take the data.
func Default[M Method](methods []M, c *engine.Calibration, poisson bool) M {
	i := slices.IndexFunc(methods, func(m M) bool { return c != nil && c.Method == m.String() })
	if i < 0 {
		i = slices.IndexFunc(methods, func(m M) bool { return !poisson || m.Handle().adapter.Traits().Poisson })
	}
	return methods[i]
}

// Traits say which of the common options a method understands.
type Traits struct {
	Searches []engine.Search
	Poisson  bool
	Law      threshold.Law
	// BytesPerRow is what the method claims from a budget for each time point.
	BytesPerRow int64
}

// A Request is the common options, as hdcd.Options explains them.
type Request struct {
	Single, Poisson bool
	Search          engine.Search
	threshold.Threshold
	Runs, Threads int
	Seed          uint64
	Progress      func(done float64)
	Driver        calibrate.Driver // for Calibrate
	// Kept, if not nil, lasts from one call to the next. Those have the same shape and
	// options, and differ only in their data and their Threshold.
	Kept *Kept
}

// Kept is what a method need not make again. A Finding that uses it is valid until the next call.
type Kept struct {
	Detector    interface{ Close() } // the method's own
	Changes     []Change
	calibration *engine.Calibration
}

// Close gives back the detector's memory.
func (k *Kept) Close() {
	if k.Detector != nil {
		k.Detector.Close()
	}
}

// A Finding is a method's answer, before it is pruned and described.
type Finding struct {
	Changes []Change // in order of index
	Scaling engine.Scaling
	// Doubtful says that a single estimate fell short of the threshold.
	Doubtful bool
	Warnings []Warning
}

// A Warning becomes an hdcd.Diagnostic.
type Warning struct{ Code, Message string }

// A Change is the part of an hdcd.Change that the method supplies.
type Change struct {
	Index     int
	Score     float64
	Interval  engine.Interval
	Sparsity  int
	Direction []float64
}
