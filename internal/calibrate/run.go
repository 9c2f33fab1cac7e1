// Package calibrate is the Monte Carlo driver behind every simulated threshold.
package calibrate

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"sync"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/parallel"
)

// A Plan names the runs First to First+Runs−1. A run's random numbers depend
// only on Seed and its number, so runs can be split among threads or machines.
type Plan struct {
	First, Runs int
	Seed        uint64
	Threads     int                // zero means GOMAXPROCS
	Progress    func(done float64) // may be nil; never called concurrently
	Driver      Driver             // nil for this process
}

// A Driver carries out plans in Run's place, as hdcd-cluster does to share them
// among machines.
type Driver func(plan Plan, local Local) ([][]float64, error)

// Local carries out a plan in this process, with the trials that Run was given.
type Local func(Plan) ([][]float64, error)

// A Trial simulates one data set from rng, and writes its statistics to dst,
// which starts as zeros.
type Trial func(ctx context.Context, rng *rand.Rand, dst []float64) error

// Run carries out the plan, and returns statistic k of run First+i as
// result[k][i]. Each worker calls newTrial once, so a Trial may own buffers.
// One thread starts no goroutine.
func Run(ctx context.Context, plan Plan, statistics int, newTrial func() (Trial, error)) ([][]float64, error) {
	return RunFrom(ctx, plan, statistics, func(*Source) (Trial, error) { return newTrial() })
}

// RunFrom is Run for trials that also draw straight from the source behind their rng.
func RunFrom(ctx context.Context, plan Plan, statistics int, newTrial func(*Source) (Trial, error)) ([][]float64, error) {
	if plan.Driver != nil {
		return plan.Driver(plan, func(part Plan) ([][]float64, error) { return runHere(ctx, part, statistics, newTrial) })
	}
	return runHere(ctx, plan, statistics, newTrial)
}

func runHere(ctx context.Context, plan Plan, statistics int, newTrial func(*Source) (Trial, error)) ([][]float64, error) {
	if plan.First < 0 || plan.Runs < 0 || plan.Threads < 0 {
		return nil, fmt.Errorf("%w: %d runs from run %d on %d threads", engine.ErrOption, plan.Runs, plan.First, plan.Threads)
	}
	result := make([][]float64, statistics)
	for k := range result {
		result[k] = make([]float64, plan.Runs)
	}
	workers := make([]worker, parallel.Threads(plan.Threads, int64(plan.Runs)))
	for i := range workers {
		w := &workers[i]
		trial, err := newTrial(&w.source)
		if err != nil {
			return nil, err
		}
		w.trial, w.source.rng, w.statistics = trial, rand.New(&w.source), make([]float64, statistics)
	}

	ctx, stop := context.WithCancel(ctx) // so that a failure cuts the other threads' runs short
	defer stop()
	var failed failure.First
	report := plan.counter()
	run := func(worker, i int) error {
		w := &workers[worker]
		w.source.seed(scramble(plan.Seed), scramble(uint64(plan.First+i)))
		clear(w.statistics)
		if err := w.trial(ctx, w.source.rng, w.statistics); err != nil {
			failed.Note(err)
			stop()
		}
		for k, value := range w.statistics {
			result[k][i] = value
		}
		report()
		return nil
	}
	if err := parallel.New(len(workers), nil).Each(ctx, plan.Runs, run); err != nil {
		return nil, cmp.Or(failed.Err(), err)
	}
	return result, checkObserved(workers)
}

// checkObserved refuses noise that gave only NaN, on which any threshold would do.
func checkObserved(workers []worker) error {
	filled := 0
	for i := range workers {
		if workers[i].source.observed {
			return nil
		}
		filled += workers[i].source.filled
	}
	if filled == 0 {
		return nil
	}
	return fmt.Errorf("%w: the noise gave nothing but NaN in %d data sets", engine.ErrOption, filled)
}

// counter returns what any thread calls to report that it has finished a run.
func (p Plan) counter() func() {
	var turn sync.Mutex
	finished := 0
	return func() {
		if p.Progress != nil {
			turn.Lock()
			defer turn.Unlock()
			finished++
			p.Progress(float64(finished) / float64(p.Runs))
		}
	}
}

type worker struct {
	trial      Trial
	source     Source
	statistics []float64
	_          [64]byte // keeps neighbours off each other's cache lines
}

// scramble is one step of SplitMix64: neighbouring numbers give unrelated seeds.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
