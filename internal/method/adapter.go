// Package method is the contract between hdcd.Detect and the offline methods, with
// the few steps that all of them take in the same way.
package method

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

// An Adapter runs one method, with its own settings, for hdcd.Detect.
type Adapter interface {
	Traits() Traits
	// Check refuses settings that no data could make valid.
	Check(r Request) error
	// Calibrate simulates the threshold that Find takes as r.Calibration. The zero
	// fields of mc mean the method's defaults.
	Calibrate(ctx context.Context, n, p int, r Request, mc sim.MonteCarlo) (*engine.Calibration, error)
	// Find runs the published method.
	Find(ctx context.Context, m engine.Matrix, r Request) (Finding, error)
}

// A Handle carries an Adapter through the public API without making it part of it.
type Handle struct{ adapter Adapter }

// Wrap returns the handle of an adapter.
func Wrap(a Adapter) Handle { return Handle{a} }

// Unwrap undoes Wrap.
func Unwrap(h Handle) Adapter { return h.adapter }

// Traits say which of the common options a method understands.
type Traits struct {
	Searches  []engine.Search
	Threshold bool
	Poisson   bool
	// Roomy says that the default threshold holds its rate with room to spare, as
	// noise that was only estimated needs.
	Roomy bool
	// OwnRate says that Find meets FalseAlarmRate itself, because its simulation
	// depends on the data. Other methods are handed a calibration instead.
	OwnRate bool
	// BytesPerRow is what the method claims from a budget for each time point.
	BytesPerRow int64
}

// DefaultRate is the chance of a false alarm that applies where none is given.
const DefaultRate = 0.01

// A Request is the common options, as hdcd.Options explains them, and what a noise
// model adds.
type Request struct {
	Single, Poisson           bool
	Search                    engine.Search
	FalseAlarmRate, Threshold float64
	ThresholdFactor           float64 // never 0
	Calibration               *engine.Calibration
	Runs, Threads             int
	Seed                      uint64
	Progress                  func(done float64)

	// Auto says that the caller wants DefaultRate held, and not the published threshold.
	Auto bool
	// Scales, if not nil, replaces the method's estimate of each series' noise
	// deviation. A 0 skips the series.
	Scales []float64
	// Margin multiplies the threshold, on the scale of squared CUSUMs. It is never 0.
	Margin float64
	// Filtered says that dependence was estimated and removed, which leaves the
	// largest of many CUSUMs a heavier tail than a Gaussian's.
	Filtered bool
}

// A Finding is a method's answer, before it is pruned and described.
type Finding struct {
	Changes []Change // in order of index
	Scaling engine.Scaling
	// Doubtful says that a single estimate fell short of the threshold.
	Doubtful bool
	Warnings []string
}

// A Change is the part of an hdcd.Change that the method supplies.
type Change struct {
	Index     int
	Score     float64
	Interval  engine.Interval
	Sparsity  int
	Direction []float64
}
