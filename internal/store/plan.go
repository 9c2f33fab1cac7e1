package store

import (
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/internal/memory"
)

const (
	// ScalerVectors is how many times the length of a series it takes to find its scale.
	ScalerVectors = 3
	// RingRows is the fewest rows of a file of sums that a thread caches.
	RingRows = 4

	leastLists = 2 * memory.MiB
	listShare  = 8 // the lists also get one part in so many of what is spare
	// listEntry covers a suspect, its copy in the queue and its candidate, with the
	// slack of growing slices.
	listEntry = 128
)

// A footprint is what a sweep and its method hold in bytes, apart from the sums
// and the lists of suspects and candidates.
type footprint struct {
	Need
	leastRoom int64 // each thread's buffer for blocks, at its smallest
	ampleRoom int64 // and where more would not make it faster
}

func footprintOf(n, p int) footprint {
	return footprint{
		Need: Need{
			// Scales, centres, lists of series and so on; closed splits and roughness; pages.
			Shared:    Bytes(12, p) + int64(n)/4 + Bytes(pageCount, pageValues),
			PerThread: Bytes(4, p) + 3*memory.MiB/2, // the method's CUSUMs; a tile, its tally and buffers
		},
		leastRoom: Bytes(2*RingRows, p) + 2*memory.MiB,
		ampleRoom: max(32*memory.MiB, Bytes(512, p), Bytes(1+ScalerVectors, n)),
	}
}

// LeastForSweep returns the smallest budget for PlanSweep, before what a method claims.
func LeastForSweep(n, p int) int64 {
	f := footprintOf(n, p)
	return f.Least() + leastLists + f.leastRoom
}

// A Plan is how a sweep spends a budget.
type Plan struct {
	Budget  Budget
	Threads int
	Lists   int  // the most suspects, or candidates, to hold; 0 for any number
	Room    int  // the values in each thread's buffer for blocks; 0 if it needs none
	Spills  bool // the sums go to a file
}

// PlanSweep divides the budget of m, of which the method has claimed some bytes.
func PlanSweep(m Matrix, threads int, claimed int64) (Plan, error) {
	n, p, budget := m.n, m.p, m.Budget()
	addressable := int64(n+1)*int64(p) <= math.MaxInt/8 // one slice can hold the sums
	if budget.Memory == 0 && !m.InBlocks() && addressable {
		return Plan{Threads: threads}, nil
	}
	least := LeastForSweep(n, p) + claimed
	if budget.Memory > 0 && budget.Memory < least {
		return Plan{}, budget.Check(fmt.Sprintf("searching %d time points of %d series", n, p), least)
	}
	const unlimited, mostEntries = 1 << 60, 1 << 30
	spare := int64(unlimited)
	if budget.Memory > 0 {
		spare = budget.Memory - least
	}
	f := footprintOf(n, p)
	plan := Plan{Budget: budget, Threads: threads, Lists: int(min((leastLists+spare/listShare)/listEntry, mostEntries))}
	left := spare - spare/listShare + f.PerThread + f.leastRoom

	// Whether values are missing is not yet known, so there must be room for counts.
	held := 2 * Bytes(n+1, p)
	scaling := Bytes(min(threads, p)*ScalerVectors, n)
	plan.Spills = left < held+scaling+int64(threads)*(f.PerThread+f.leastRoom) || !addressable
	if !plan.Spills && !m.InBlocks() {
		return plan, nil
	}
	if !plan.Spills {
		left -= held
	}
	fit := max(1, min(int64(threads), left/(f.PerThread+2*f.leastRoom)))
	plan.Threads, plan.Room = int(fit), int(min(left/fit-f.PerThread, f.ampleRoom, math.MaxInt/fit)/8)
	return plan, nil
}

// CheckLists refuses an answer that has outgrown its lists. How much more it will
// grow is not known.
func (p *Plan) CheckLists(held int) error {
	if p.Lists == 0 || held <= p.Lists {
		return nil
	}
	need := p.Budget.Memory + int64(held-p.Lists)*listEntry*listShare
	return p.Budget.Check(fmt.Sprintf("holding the first %d candidates for a change", held), need)
}
