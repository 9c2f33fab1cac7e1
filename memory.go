package hdcd

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/noise"
)

// detectWithinBudget is adjustAndFind, with the checks and scratch files that a budget brings.
func detectWithinBudget(ctx context.Context, x engine.Matrix, opts Options) (Result, error) {
	opts, err := fitBudget(x, opts)
	if err != nil {
		return Result{}, err
	}
	// The scratch copies of the data last as long as this context.
	scope, end := context.WithCancel(ctx)
	defer end()
	result, err := adjustAndFind(scope, x, opts)
	// A stage knows only the part of the budget that those before it left.
	if short, ok := errors.AsType[*engine.MemoryError](err); ok {
		taken := x.Budget().Memory - short.Have
		short.Need, short.Have = short.Need+taken, short.Have+taken
	}
	if err = cmp.Or(ctx.Err(), x.Err(), err); err != nil {
		return Result{}, err
	}
	return result, nil
}

// fitBudget refuses, before any work, a budget that some stage could not start
// under. It keeps simulations to as many threads as fit.
func fitBudget(x engine.Matrix, opts Options) (Options, error) {
	n, p := x.Dims()
	budget, can := x.Budget(), opts.adapter().Traits()
	work := fmt.Sprintf("%v on %d time points of %d series", opts.Method, n, p)
	need := engine.LeastMemory(n, p) + can.BytesPerRow*int64(n)
	var kept int64
	for _, staged := range []bool{opts.Noise == NoiseAuto, opts.Season != 0 || opts.Difference} {
		if staged {
			var least int64
			least, kept = noise.LeastMemory(n, p)
			need = max(least, need+kept)
		}
	}
	if opts.Baseline != nil {
		least, _ := noise.LeastMemory(n, p)
		work, need = work+" against a baseline, which cannot be done in blocks,", max(least, need)+baselineBytes(n, p)
	} else if opts.Noise == NoiseAuto {
		work += " under the auto noise model"
	}
	simulates := opts.FalseAlarmRate != 0 && opts.Noise != NoiseAuto || can.OwnRate && opts.Threshold == 0 && opts.Calibration == nil
	if !simulates || budget.Memory == 0 {
		return opts, budget.Check(work, need)
	}
	// Each thread holds a simulated matrix, its sums, and the counts of any gaps.
	trial := 3*8*int64(n)*int64(p) + engine.LeastMemory(n, p)
	if can.OwnRate {
		need += 3 * 8 * int64(n) * int64(p) // it simulates while it holds the data
	}
	opts.Threads = int(max(1, min(int64(cmp.Or(opts.Threads, runtime.GOMAXPROCS(0))), (budget.Memory-need)/trial)))
	return opts, budget.Check(fmt.Sprintf("simulating a threshold for %v, which cannot be done in blocks,", opts.Method), need+trial)
}

// baselineBytes is what a baseline adds: the data whitened, and decorrelated.
func baselineBytes(n, p int) int64 {
	_, kept := noise.LeastMemory(n, p)
	return 2*8*int64(n)*int64(p) + kept
}

// without returns what a budget leaves after so many bytes.
func without(b engine.Budget, bytes int64) engine.Budget {
	if b.Memory > 0 {
		b.Memory = max(1, b.Memory-bytes)
	}
	return b
}

// checkRoomToDescribe refuses more changes than the budget can hold the means of.
func checkRoomToDescribe(seen view, changes int) error {
	_, p := seen.data.Dims()
	const perTally, perSeries = 16, 224 // the latter for eight rows, the locator and the lists of series
	bytes := (perTally*int64(changes+1) + perSeries) * int64(p)
	// The rows that are being read take an eighth.
	return seen.data.Budget().Check(fmt.Sprintf("describing %d changes", changes), bytes+bytes/7)
}
