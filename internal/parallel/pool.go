// Package parallel shares numbered tasks among threads, and reports their progress.
package parallel

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hdcd-go/hdcd/internal/failure"
)

// CellsPerThread is the least work, in CUSUM cells, that repays starting a goroutine.
const CellsPerThread = 1 << 17

// lingering is how long a thread stays awake for more work. A search takes
// dozens of short steps, and waking a sleeping thread can cost as much as one.
const lingering = 150 * time.Microsecond

// Threads returns how many to use of those asked for, where zero asks for
// GOMAXPROCS. It is from 1 to most.
func Threads(asked int, most int64) int {
	return int(max(1, min(int64(cmp.Or(asked, runtime.GOMAXPROCS(0))), most)))
}

// A Task does one numbered share of a step. Making a func value allocates, so a
// caller that must not makes its tasks once.
type Task func(worker, number int) error

// A Step is tasks that may run in any order.
type Step struct {
	Do    Task
	Count int
	Cells int64   // about what they cost in all
	Goal  float64 // the progress once they are done
}

// A Pool runs one step at a time. The calling goroutine is worker 0, and the
// others have goroutines only while there is work, so a pool needs no closing.
type Pool struct {
	helpers []helper
	active  int
	waiting sync.WaitGroup

	ctx     context.Context
	step    Step
	next    atomic.Int64
	failure failure.First

	progress func(done float64)
	done     float64
}

type helper struct {
	state atomic.Int32
	start func()
}

// The states of a helper.
const (
	gone = iota
	busy
	awake
)

// New returns a pool of so many workers. progress may be nil, and is called on
// worker 0.
func New(workers int, progress func(done float64)) *Pool {
	p := &Pool{helpers: make([]helper, workers-1), active: workers, progress: progress}
	for i := range p.helpers {
		h := &p.helpers[i]
		h.start = func() {
			for wanted := true; wanted; {
				p.work(i + 1)
				h.state.Store(awake)
				p.waiting.Done()
				h.lingerWhile(awake)
				wanted = !h.state.CompareAndSwap(awake, gone)
			}
		}
	}
	return p
}

func (h *helper) lingerWhile(state int32) {
	for start := time.Now(); h.state.Load() == state && time.Since(start) < lingering; {
		runtime.Gosched() // any other goroutine has the better claim
	}
}

// Workers returns how many there are.
func (p *Pool) Workers() int { return len(p.helpers) + 1 }

// Active returns how many of them take tasks.
func (p *Pool) Active() int { return p.active }

// SetActive rests all but the first so many, as when memory is short.
func (p *Pool) SetActive(workers int) { p.active = workers }

// Run does a step. A task that has begun is finished, but none begins once one has
// failed or ctx is done. It returns the first failure, or else the context's error.
func (p *Pool) Run(ctx context.Context, step Step) error {
	step.Goal = max(step.Goal, p.done)
	p.ctx, p.step = ctx, step
	p.next.Store(0)
	p.failure.Clear()
	helpers := p.helpers[:max(0, min(int64(min(p.active, step.Count)), step.Cells/CellsPerThread)-1)]
	p.waiting.Add(len(helpers))
	for i := range helpers {
		if helpers[i].state.Swap(busy) == gone {
			go helpers[i].start()
		}
	}
	p.work(0)
	for i := range helpers {
		helpers[i].lingerWhile(busy)
	}
	p.waiting.Wait()
	p.ctx, p.step, p.done = nil, Step{}, step.Goal
	return cmp.Or(p.failure.Err(), ctx.Err())
}

// Each is Run for tasks that are each worth a thread, and leave the progress as it is.
func (p *Pool) Each(ctx context.Context, count int, do Task) error {
	return p.Run(ctx, Step{Do: do, Count: count, Cells: math.MaxInt64})
}

// Stopped tells a long task that it may as well return.
func (p *Pool) Stopped() bool { return p.failure.Err() != nil || p.ctx.Err() != nil }

func (p *Pool) work(worker int) {
	for step := &p.step; !p.Stopped(); {
		number := p.next.Add(1) - 1
		if number >= int64(step.Count) {
			return
		}
		if worker == 0 && p.progress != nil {
			p.progress(min(step.Goal, p.done+(step.Goal-p.done)*float64(number)/float64(step.Count)))
		}
		p.failure.Note(step.Do(worker, int(number)))
	}
}

// Done returns the progress so far.
func (p *Pool) Done() float64 { return p.done }

// Restart takes the progress back to 0.
func (p *Pool) Restart() { p.done = 0 }

// Finish reports that the work is complete.
func (p *Pool) Finish() {
	p.done = 1
	if p.progress != nil {
		p.progress(1)
	}
}

// Tasks returns how many tasks of at most size items cover count items.
func Tasks(count, size int) int { return (count + size - 1) / size }
