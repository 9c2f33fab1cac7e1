package engine

import (
	"context"
	"sync"
	"sync/atomic"
)

// A task is one numbered share of a step. It is a method expression, not a
// closure, so that handing it out allocates nothing.
type task func(w *Workspace, worker, number int)

// cellsPerThread is the least work, in CUSUM cells, that repays starting a goroutine.
const cellsPerThread = 1 << 17

// team runs a workspace's tasks. The calling goroutine is worker 0.
type team struct {
	helpers []func() // made once, for the same reason as task
	waiting sync.WaitGroup

	ctx   context.Context
	task  task
	count int64
	next  atomic.Int64

	progress   func(done float64)
	done, goal float64 // the share of the whole call that this step covers
}

func (w *Workspace) hireTeam(threads int) {
	for worker := 1; worker < threads; worker++ {
		w.team.helpers = append(w.team.helpers, func() {
			defer w.team.waiting.Done()
			w.work(worker)
		})
	}
}

// run does count tasks, which cost about cells in all, and takes the progress to goal.
func (w *Workspace) run(ctx context.Context, do task, count int, cells int64, goal float64) error {
	t := &w.team
	t.ctx, t.task, t.count, t.goal = ctx, do, int64(count), max(goal, t.done)
	t.next.Store(0)
	helpers := t.helpers[:max(0, min(int64(len(w.workers)-1), t.count-1, cells/cellsPerThread-1))]
	t.waiting.Add(len(helpers))
	for _, help := range helpers {
		go help()
	}
	w.work(0)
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
