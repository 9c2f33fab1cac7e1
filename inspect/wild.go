package inspect

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// wildSearch is Algorithm 4. Only the best interval of a segment matters, and its
// change cuts most of the others. So an interval is projected only once its reach
// says that it might be the best.
type wildSearch struct {
	*searchScore
	drawn   []engine.Interval       // each once
	numbers map[engine.Interval]int // in drawn

	known   []knowledge // of each drawn interval
	pending []wildSegment
	order   []int // the segments' numbers
	batch   []engine.Interval
	floor   float64 // what the batch has to beat
	settled int     // intervals of which something is known
	changes []engine.Change
}

// knowledge is an interval's best change once it has been projected, and until
// then a bound on its squared score.
type knowledge struct {
	best  engine.Change
	reach float64 // 0 once it has been projected
}

// A wildSegment awaits its search, with the numbers of the drawn intervals inside it.
type wildSegment struct {
	engine.Interval
	inside []int
}

// wildBytes is about what the search holds for each drawn interval.
const wildBytes = 160

func newWildSearch(score *searchScore, drawn []engine.Interval) *wildSearch {
	w := &wildSearch{searchScore: score, numbers: make(map[engine.Interval]int, len(drawn))}
	for _, in := range drawn {
		if _, repeated := w.numbers[in]; !repeated {
			w.numbers[in], w.drawn = len(w.drawn), append(w.drawn, in)
		}
	}
	w.known, w.order = make([]knowledge, len(w.drawn)), make([]int, len(w.drawn))
	return w
}

// run returns the changes in order of index.
func (w *wildSearch) run(ctx context.Context) ([]engine.Change, error) {
	for i := range w.drawn {
		w.known[i], w.order[i] = knowledge{reach: math.Inf(1)}, i
	}
	w.measureRoughness()
	w.pending, w.changes, w.settled = append(w.pending[:0], wildSegment{wholeOf(w.data), w.order}), w.changes[:0], 0
	for len(w.pending) > 0 {
		segment := w.pending[len(w.pending)-1]
		w.pending = w.pending[:len(w.pending)-1]
		best, err := w.bestIn(ctx, segment)
		if err != nil {
			return nil, err
		}
		if best.Index > 0 {
			w.changes = append(w.changes, best)
			rest := w.queue(engine.Interval{Start: best.Index, End: segment.End}, segment.inside)
			w.queue(engine.Interval{Start: segment.Start, End: best.Index}, rest)
		}
	}
	slices.SortFunc(w.changes, func(a, b engine.Change) int { return a.Index - b.Index })
	w.data.Finish()
	return w.changes, nil
}

// queue takes the numbers of the intervals inside a new segment, and returns the others.
func (w *wildSearch) queue(in engine.Interval, numbers []int) (others []int) {
	count := 0
	for i, number := range numbers {
		if drawn := w.drawn[number]; in.Start <= drawn.Start && drawn.End <= in.End {
			numbers[i], numbers[count] = numbers[count], number
			count++
		}
	}
	if in.Width() > 2 {
		w.pending = append(w.pending, wildSegment{in, numbers[:count]})
	}
	return numbers[count:]
}

// bestIn returns the best change that detects in a segment, or one with an Index of 0.
// The intervals go in batches of growing size, each against the best before it, so
// that the threads have no say in which are projected.
func (w *wildSearch) bestIn(ctx context.Context, segment wildSegment) (best engine.Change, err error) {
	for _, number := range segment.inside {
		best = better(best, w.known[number].best)
	}
	rest := segment.inside
	slices.SortFunc(rest, func(a, b int) int { return cmp.Or(cmp.Compare(w.known[b].reach, w.known[a].reach), a-b) })
	w.batch = append(w.batch[:0], segment.Interval)
	for size := 4; len(w.batch) > 0; size *= 2 {
		w.floor = max(w.threshold, best.Score)
		found, err := w.data.ScoreEach(ctx, w.batch, w, 0.9*float64(w.settled)/float64(len(w.drawn)))
		if err != nil {
			return best, err
		}
		for _, c := range found {
			best = better(best, c)
		}
		least := squaredFloor(max(w.threshold, best.Score))
		for w.batch = w.batch[:0]; len(rest) > 0 && len(w.batch) < size; rest = rest[1:] {
			if reach := w.known[rest[0]].reach; reach > 0 && reach >= least {
				w.batch = append(w.batch, w.drawn[rest[0]])
				if math.IsInf(reach, 1) {
					w.settled++
				}
			}
		}
	}
	return best, nil
}

// Best projects an interval if it might beat the floor, and keeps what it learns.
func (w *wildSearch) Best(worker int, in engine.Interval, first, last int) (engine.Change, bool) {
	var known knowledge
	known.reach = w.projectors[worker].sparse.reach(in, w.floor)
	if math.IsInf(known.reach, 1) {
		known.reach = 0
		if best, detected := w.searchScore.Best(worker, in, first, last); detected {
			known.best, known.best.Interval = best, in
		}
	}
	if number, drawn := w.numbers[in]; drawn {
		w.known[number] = known
	}
	return known.best, known.best.Index > 0
}

// better breaks a tie as the engine does: for the narrower interval, then the earlier.
func better(a, b engine.Change) engine.Change {
	if cmp.Or(cmp.Compare(b.Score, a.Score), a.Interval.Width()-b.Interval.Width(), a.Interval.Start-b.Interval.Start) > 0 {
		return b
	}
	return a
}
