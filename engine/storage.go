package engine

import (
	"fmt"
	"math"
	"runtime/debug"

	"github.com/hdcd-go/hdcd/internal/memory"
	"github.com/hdcd-go/hdcd/internal/pages"
)

// addressable reports whether one slice can hold the sums.
func addressable(n, p int) bool { return int64(n+1)*int64(p) <= math.MaxInt/8 }

// prepare checks m, and finds room for its sums as its budget allows.
func (w *Workspace) prepare(m Matrix) error {
	if err := m.Err(); err != nil {
		return err
	}
	if m.n != w.n || m.p != w.p {
		return fmt.Errorf("%w: the matrix has %d time points of %d series, and the detector was built for %d of %d",
			ErrShape, m.n, m.p, w.n, w.p)
	}
	plan, err := w.planFor(m)
	if err != nil {
		return err
	}
	if plan.spills != w.plan.spills || plan.room != w.plan.room {
		w.Close()
	}
	w.closeSpill()
	w.plan = plan
	if plan.spills {
		if w.spill, err = newSpill(w.n, w.p, m.Budget().ScratchDir); err != nil {
			return err
		}
	} else if size := (w.n + 1) * w.p; w.sums == nil && !w.takeBuffers(size) {
		w.sums = pages.Slice(size)
	}
	w.arena = grown(w.arena, plan.threads*plan.room)
	w.shareArena(plan.threads)
	w.matrix, w.team.done = m, 0
	w.forgetRoughness()
	return nil
}

// shareArena divides the room for blocks among so many workers, and rests the others.
func (w *Workspace) shareArena(threads int) {
	w.workers = w.workers[:threads]
	for i, size := 0, len(w.arena)/threads; i < threads; i++ {
		w.workers[i].room = w.arena[i*size:][:size:size]
	}
}

// Close gives back the sums, and any scratch files, which otherwise wait for the
// garbage collector. What the searches returned is then invalid, but the Scaling
// is not. The workspace can be loaded again.
func (w *Workspace) Close() {
	// What runs next under the same budget must not find this still resident.
	held, budget := 8*int64(len(w.sums)+len(w.counts)+len(w.arena)), w.plan.budget.Memory
	large := budget > 0 && held > max(4*memory.MiB, budget/8)
	w.closeSpill()
	w.leaveBuffers()
	w.sums, w.counts, w.arena, w.plan = nil, nil, nil, plan{}
	w.workers = w.workers[:cap(w.workers)]
	for i := range w.workers {
		me := &w.workers[i]
		me.room, me.stripes, me.scaler = nil, [2][]float64{}, scaler{}
	}
	if large {
		debug.FreeOSMemory()
	}
}

func (w *Workspace) closeSpill() {
	if w.spill != nil {
		w.spill.close()
		w.spill = nil
	}
}

// Err reports a failure to read the sums back from a scratch file, after which
// they read as 0. The searches return it themselves. A method that reads sums
// outside a search must check it before it answers.
func (w *Workspace) Err() error {
	if w.spill == nil {
		return nil
	}
	return w.spill.failure.get()
}
