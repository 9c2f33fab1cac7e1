package hdcd

import (
	"cmp"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/method"
)

// A Direction is the way in which a series moves.
type Direction string

// The directions.
const (
	DirectionUp   Direction = "up"
	DirectionDown Direction = "down"
	// DirectionWorse is, for each series, the opposite of its [Options.Better].
	DirectionWorse Direction = "worse"
)

func checkFilters(o Options) error {
	notAWay := func(d Direction) bool { return d != "" && d != DirectionUp && d != DirectionDown }
	switch {
	case !(o.MinPercent >= 0) || math.IsInf(o.MinPercent, 0):
		return method.BadOption("the minimum percentage must be finite and not negative, not %v", o.MinPercent)
	case notAWay(o.Direction) && o.Direction != DirectionWorse:
		return method.BadOption("the direction must be up, down or worse, not %q", o.Direction)
	case slices.ContainsFunc(o.Better, notAWay):
		return method.BadOption("the better direction of a series must be up, down or empty")
	}
	return nil
}

func checkBetter(p int, o Options) error {
	if o.Direction == DirectionWorse && len(o.Better) != p {
		return method.BadOption("to know what is worse, each of the %d series needs its better direction, and %d are given", p, len(o.Better))
	}
	return nil
}

// filter keeps the series that moved far enough in the direction asked for, the largest
// percentage first, and the changes and bursts that still have one.
func (r *Result) filter(o Options) {
	if o.MinPercent == 0 && o.Direction == "" {
		return
	}
	passing := func(series []Series) []Series {
		series = slices.DeleteFunc(series, func(s Series) bool { return s.percentMoved() < o.MinPercent || !o.asksFor(s) })
		slices.SortStableFunc(series, func(a, b Series) int { return cmp.Compare(b.percentMoved(), a.percentMoved()) })
		return series
	}
	for i, c := range r.Changes {
		r.Changes[i].Series = passing(c.Series)
	}
	for i, b := range r.Bursts {
		r.Bursts[i].Series = passing(b.Series)
	}
	r.Changes = slices.DeleteFunc(r.Changes, func(c Change) bool { return len(c.Series) == 0 })
	r.Bursts = slices.DeleteFunc(r.Bursts, func(b Burst) bool { return len(b.Series) == 0 })
}

// percentMoved is infinite for a move from a level near 0, such as a first allocation.
func (s Series) percentMoved() float64 {
	if s.Percent == 0 && s.Shift != 0 {
		return math.Inf(1)
	}
	return math.Abs(s.Percent)
}

func (o Options) asksFor(s Series) bool {
	moved := DirectionUp
	if s.Shift < 0 {
		moved = DirectionDown
	}
	if o.Direction == DirectionWorse {
		return moved != o.Better[s.Column]
	}
	return o.Direction == "" || o.Direction == moved
}

// Within returns the result with only what is new and has not passed: the changes and
// the open bursts that start in the last rows. A build can fail if any is left.
func (r Result) Within(rows int) Result {
	r.Changes = slices.DeleteFunc(slices.Clone(r.Changes), func(c Change) bool { return r.N-c.Index > rows })
	r.Bursts = slices.DeleteFunc(slices.Clone(r.Bursts), func(b Burst) bool { return r.N-b.Start > rows || !b.Open })
	return r
}
