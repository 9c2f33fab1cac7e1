package engine

import (
	"github.com/hdcd-go/hdcd/internal/interval"
	"github.com/hdcd-go/hdcd/internal/screen"
	"github.com/hdcd-go/hdcd/internal/search"
)

// A Change is the best split of an interval.
type Change struct {
	Index    int
	Score    float64
	Interval Interval
	// Level is the method's to use, such as for the sparsity that won.
	Level int
}

// A Score is what a method supplies to the searches.
type Score interface {
	// Best returns the best split of an interval, and whether the interval
	// detects a change. Only the splits from first to last can detect one; that
	// is all of them, unless the score is Bounded or is given to Scan.
	//
	// Calls come from several goroutines, each with its own worker number below
	// Workspace.Workers. The result must not depend on that number or on their order.
	Best(worker int, in Interval, first, last int) (Change, bool)
}

// A Bounded score knows that small CUSUMs detect nothing. The sweep then screens
// every split in fewer bits, several times faster, and passes on only those that
// might detect. The screen allows for its own rounding, and never loses one.
type Bounded interface {
	Score
	// Limits returns the bounds, or false to do without the screen. It is asked
	// again before each group of widths.
	Limits() (Limits, bool)
}

// Limits promises that a split detects nothing if the CUSUMs C of its series have
// both ΣC² ≤ Sum2 and ΣC⁸ ≤ Sum8. The first bounds a dense score, and the second
// a sparse one. Either may be +Inf. A series that is not skipped, but has no value
// on one side of the split, counts as C = 1, which is what noise would give.
type Limits struct {
	Sum2, Sum8 float64
	// CountTies is for a score that uses [Workspace.Steps]. In an interval of two rows,
	// a series whose two values are equal then adds 1 to ΣC².
	CountTies bool
	// Tails are further conditions, for sparse scores that ΣC⁸ bounds too loosely
	// among very many series. The first two each cost nearly as much as the rest of
	// the screen. They need finite norms beside them, and more than 16 turn the screen off.
	Tails []Tail
}

// A Tail is the condition that Σ (C² − Centre), over the series with C² > Cut, is
// at most Sum. Cut must be at least 1, and Centre must equal it or be a little above.
type Tail struct{ Cut, Centre, Sum float64 }

// A scoreAdapter hands a Score to package search.
type scoreAdapter struct {
	score Score
	tails []screen.Tail
}

func (a *scoreAdapter) Best(worker int, in interval.Interval, first, last int) (search.Change, bool) {
	c, detected := a.score.Best(worker, Interval(in), first, last)
	return search.Change{Index: c.Index, Score: c.Score, Level: c.Level}, detected
}

func (a *scoreAdapter) Limits() (screen.Limits, bool) {
	bounded, ok := a.score.(Bounded)
	if !ok {
		return screen.Limits{}, false
	}
	limits, ok := bounded.Limits()
	a.tails = a.tails[:0]
	for _, tail := range limits.Tails {
		a.tails = append(a.tails, screen.Tail(tail))
	}
	all := screen.Limits{Sum2: limits.Sum2, Sum8: limits.Sum8, CountTies: limits.CountTies, Tails: a.tails}
	if h, ok := a.score.(hinged); ok {
		all.Hinges = h.Hinges()
	}
	return all, ok
}

// A hinged score, which only this module can write, adds to the limits that it has just given.
type hinged interface{ Hinges() []screen.Hinge }
