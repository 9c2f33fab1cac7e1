package hdcd

import (
	"errors"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/parallel"
	"github.com/hdcd-go/hdcd/internal/store"
)

// fitBudget refuses, before any work, a budget that some stage could not start
// under. It keeps simulations to as many threads as fit.
func fitBudget(x engine.Matrix, opts Options) (Options, error) {
	n, p := x.Dims()
	budget, can := x.Budget(), opts.traits()
	if budget.Memory == 0 {
		return opts, nil
	}
	work := fmt.Sprintf("%v on %d time points of %d series", opts.Method, n, p)
	if opts.Baseline != nil {
		work += " against a baseline, which cannot be done in blocks,"
	} else if opts.Noise == NoiseAuto {
		work += " under the auto noise model"
	}
	need := store.Need{Shared: opts.prepareSettings(n).LeastMemory(n, p, engine.LeastMemory(n, p)+can.BytesPerRow*int64(n))}
	if opts.FalseAlarmRate != 0 && opts.Noise != NoiseAuto || can.Law.Simulates && opts.Threshold == 0 && opts.Calibration == nil {
		// Each thread holds a simulated matrix, its sums, and the counts of any gaps.
		need.PerThread = 3*store.Bytes(n, p) + engine.LeastMemory(n, p)
		if can.Law.Simulates {
			need.Shared += 3 * store.Bytes(n, p) // it does so while it holds the data
		}
		work = fmt.Sprintf("simulating a threshold for %v, which cannot be done in blocks,", opts.Method)
		opts.Threads = parallel.Threads(opts.Threads, store.Budget(budget).Threads(need))
	}
	return opts, budget.Check(work, need.Least())
}

// ofWholeBudget restates a stage's lack of memory. It knows only the part of the
// budget that those before it left.
func ofWholeBudget(err error, budget engine.Budget) error {
	if short, ok := errors.AsType[*engine.MemoryError](err); ok {
		taken := budget.Memory - short.Have
		short.Need, short.Have = short.Need+taken, short.Have+taken
	}
	return err
}
