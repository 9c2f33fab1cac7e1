// Package calibrate is the Monte Carlo driver behind every simulated threshold.
package calibrate

import (
	"context"
	"fmt"
	"math/rand/v2"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/engine"
)

// A Plan names the runs First to First+Runs−1. A run's random numbers depend
// only on Seed and its number, so runs can be split among threads or machines.
type Plan struct {
	First, Runs int
	Seed        uint64
	Threads     int                // zero means GOMAXPROCS
	Progress    func(done float64) // may be nil; never called concurrently
}

// A Trial simulates one data set from rng, and writes its statistics to dst,
// which starts as zeros.
type Trial func(ctx context.Context, rng *rand.Rand, dst []float64) error

// Run carries out the plan, and returns statistic k of run First+i as
// result[k][i]. Each worker calls newTrial once, so a Trial may own buffers.
// One thread starts no goroutine.
func Run(ctx context.Context, plan Plan, statistics int, newTrial func() (Trial, error)) ([][]float64, error) {
	if driver, ok := ctx.Value(driverKey{}).(Driver); ok {
		return driver(plan, func(part Plan) ([][]float64, error) { return runHere(ctx, part, statistics, newTrial) })
	}
	return runHere(ctx, plan, statistics, newTrial)
}

func runHere(ctx context.Context, plan Plan, statistics int, newTrial func() (Trial, error)) ([][]float64, error) {
	if plan.First < 0 || plan.Runs < 0 || plan.Threads < 0 {
		return nil, fmt.Errorf("%w: %d runs from run %d on %d threads", engine.ErrOption, plan.Runs, plan.First, plan.Threads)
	}
	b := batch{plan: plan, result: make([][]float64, statistics)}
	for k := range b.result {
		b.result[k] = make([]float64, plan.Runs)
	}
	workers := plan.Threads
	if workers == 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	trials := make([]Trial, max(1, min(workers, plan.Runs)))
	for i := range trials {
		var err error
		if trials[i], err = newTrial(); err != nil {
			return nil, err
		}
	}

	ctx, stop := context.WithCancel(ctx)
	defer stop()
	var (
		others  sync.WaitGroup
		once    sync.Once
		failure error
	)
	work := func(trial Trial) {
		if err := b.work(ctx, trial); err != nil {
			once.Do(func() { failure = err })
			stop()
		}
	}
	for _, trial := range trials[1:] {
		others.Go(func() { work(trial) })
	}
	work(trials[0])
	others.Wait()
	if failure != nil {
		return nil, failure
	}
	return b.result, nil
}

// A batch is the state that the workers of one Run share.
type batch struct {
	plan   Plan
	result [][]float64
	taken  atomic.Int64

	mu       sync.Mutex
	finished int
}

func (b *batch) work(ctx context.Context, trial Trial) error {
	source := new(rand.PCG)
	rng := rand.New(source)
	dst := make([]float64, len(b.result))
	for {
		i := int(b.taken.Add(1) - 1)
		if i >= b.plan.Runs {
			return nil
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		source.Seed(scramble(b.plan.Seed), scramble(uint64(b.plan.First+i)))
		clear(dst)
		if err := trial(ctx, rng, dst); err != nil {
			return err
		}
		for k, value := range dst {
			b.result[k][i] = value
		}
		b.report()
	}
}

func (b *batch) report() {
	if b.plan.Progress == nil {
		return
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	b.finished++
	b.plan.Progress(float64(b.finished) / float64(b.plan.Runs))
}

// scramble is one step of SplitMix64: neighbouring numbers give unrelated seeds.
func scramble(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
