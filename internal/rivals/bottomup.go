package rivals

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// bottomUp is the aggregation of local tests of Pilliat, Carpentier and Verzelen (2023).
func (s *searcher) bottomUp(ctx context.Context) ([]engine.Change, error) {
	n, _ := s.data.Dims()
	var changes []engine.Change
	var layer []engine.Interval
	done := 0.0
	for half := 1; half <= n/2; half = max(half+1, half+half/2) {
		layer = appendGrid(layer[:0], n, half, changes)
		done += (1 - done) / 8
		found, err := s.data.ScoreEach(ctx, layer, s, done)
		if err != nil {
			return nil, err
		}
		changes = appendMerged(changes, found)
		slices.SortFunc(changes, func(a, b engine.Change) int { return a.Index - b.Index })
	}
	s.data.Finish()
	return changes, nil
}

// appendGrid adds the intervals of one half-length that share no split with those
// of the changes. As in the R package HDCD, their middles are half and then
// the multiples of half/2, short of the last possible one.
func appendGrid(layer []engine.Interval, n, half int, changes []engine.Change) []engine.Interval {
	step := max(1, half/2)
	for middle := half; middle == half || middle < n-half || half == 1 && middle < n; middle += step - middle%step {
		in := engine.Interval{Start: middle - half, End: middle + half}
		for len(changes) > 0 && precedes(changes[0].Interval, in) {
			changes = changes[1:]
		}
		if len(changes) == 0 || precedes(in, changes[0].Interval) {
			layer = append(layer, in)
		}
	}
	return layer
}

// precedes reports whether every split of a comes before every split of b.
func precedes(a, b engine.Interval) bool { return a.End-1 <= b.Start }

// appendMerged adds a change for each run of overlapping intervals, with its best score.
func appendMerged(changes, found []engine.Change) []engine.Change {
	for len(found) > 0 {
		merged := found[0]
		for found = found[1:]; len(found) > 0 && !precedes(merged.Interval, found[0].Interval); found = found[1:] {
			merged.Interval.End = found[0].Interval.End
			if found[0].Score > merged.Score {
				merged.Score, merged.Level = found[0].Score, found[0].Level
			}
		}
		merged.Index = merged.Interval.Middle()
		changes = append(changes, merged)
	}
	return changes
}
