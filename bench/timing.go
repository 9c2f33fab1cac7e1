package bench

import (
	"cmp"
	"time"

	"github.com/hdcd-go/hdcd/bench/internal/timing"
)

// Timing says how to time. The zero value is the recommended setting.
type Timing struct {
	// Rounds is how many turns each contestant gets. Zero means 3.
	Rounds int
	// Turn is the least time for which a turn repeats its call. Zero means 200 ms.
	Turn time.Duration
	// Threads is for hdcd's own calls. Zero means 1.
	Threads int
}

func (t Timing) plan() timing.Plan {
	return timing.Plan{Rounds: cmp.Or(max(t.Rounds, 0), 3), Turn: cmp.Or(t.Turn, 200*time.Millisecond)}
}

func (t Timing) threads() int { return cmp.Or(t.Threads, 1) }
