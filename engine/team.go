package engine

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// A task is one numbered share of a step. It is a method expression, not a
// closure, so that handing it out allocates nothing.
type task func(w *Workspace, worker, number int)

// cellsPerThread is the least work, in CUSUM cells, that repays starting a goroutine.
const cellsPerThread = 1 << 17

// lingering is how long a thread stays awake for more work. A search takes
// dozens of short steps, and waking a sleeping thread can cost as much as one.
const lingering = 150 * time.Microsecond

// A helper is a worker with a goroutine of its own, while there is work.
type helper struct {
	state atomic.Int32
	start func() // made once, for the same reason as task
}

// The states of a helper.
const (
	gone = iota
	busy
	awake
)

// team runs a workspace's tasks. The calling goroutine is worker 0.
type team struct {
	helpers []helper
	waiting sync.WaitGroup

	ctx   context.Context
	task  task
	count int64
	next  atomic.Int64

	progress   func(done float64)
	done, goal float64 // the share of the whole call that this step covers
}

func (w *Workspace) hireTeam(threads int) {
	w.team.helpers = make([]helper, threads-1)
	for i := range w.team.helpers {
		h := &w.team.helpers[i]
		h.start = func() {
			for hired := true; hired; {
				w.work(i + 1)
				h.state.Store(awake)
				w.team.waiting.Done()
				h.lingerWhile(awake)
				hired = !h.state.CompareAndSwap(awake, gone)
			}
		}
	}
}

func (h *helper) lingerWhile(state int32) {
	for start := time.Now(); h.state.Load() == state && time.Since(start) < lingering; {
		runtime.Gosched() // any other goroutine has the better claim
	}
}

// run does count tasks, which cost about cells in all, and takes the progress to goal.
func (w *Workspace) run(ctx context.Context, do task, count int, cells int64, goal float64) error {
	t := &w.team
	t.ctx, t.task, t.count, t.goal = ctx, do, int64(count), max(goal, t.done)
	t.next.Store(0)
	helpers := t.helpers[:max(0, min(int64(len(w.workers)-1), t.count-1, cells/cellsPerThread-1))]
	t.waiting.Add(len(helpers))
	for i := range helpers {
		if helpers[i].state.Swap(busy) == gone {
			go helpers[i].start()
		}
	}
	w.work(0)
	for i := range helpers {
		helpers[i].lingerWhile(busy)
	}
	t.waiting.Wait()
	t.ctx, t.done = nil, t.goal
	if err := w.Err(); err != nil {
		return err
	}
	return ctx.Err()
}

func (w *Workspace) work(worker int) {
	t := &w.team
	for t.ctx.Err() == nil {
		number := t.next.Add(1) - 1
		if number >= t.count {
			return
		}
		if worker == 0 && t.progress != nil {
			t.progress(min(t.goal, t.done+(t.goal-t.done)*float64(number)/float64(t.count)))
		}
		t.task(w, worker, int(number))
	}
}

// finish reports that the call is complete.
func (t *team) finish() {
	t.done = 1
	if t.progress != nil {
		t.progress(1)
	}
}
