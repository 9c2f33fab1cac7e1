package hdcd

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// namingErrorRate is the expected share of named series that did not move.
const namingErrorRate = 0.03

// describe returns those of a method's changes that stand, with their places and
// series. It is empty, not nil, if none does. scales are in the data's units.
func describe(ctx context.Context, changes []Change, seen view, scales []float64, opts Options) ([]Change, error) {
	if err := checkRoomToDescribe(seen, len(changes)); err != nil {
		return nil, err
	}
	rows := newTallier(seen.data, seen.scales)
	parts, err := measureSegments(ctx, rows, changes)
	if err != nil {
		return nil, err
	}
	if seen.white != nil && !opts.Single {
		changes, parts = dropUnsupported(changes, parts)
	}
	if changes, parts = prune(changes, parts, opts.MinSegment, opts.MaxChanges); len(changes) == 0 {
		return []Change{}, nil
	}
	if err := locate(ctx, changes, seen, rows, parts, opts); err != nil {
		return nil, err
	}
	return changes, nameSeries(ctx, changes, seen, parts, scales, opts)
}

// nameSeries lists the series that moved in each change. Change k lies between
// parts[k] and parts[k+1].
func nameSeries(ctx context.Context, changes []Change, seen view, parts []segment, scales []float64, opts Options) error {
	asSeen := func(k int, steps, scores []float64) {
		for j := range steps {
			step, c2 := contrast(parts[k].series[j], parts[k+1].series[j])
			steps[j], scores[j] = step, math.Sqrt(c2)
		}
	}
	across := asSeen
	if seen.source != nil {
		means, err := seen.source.Means(ctx, Result{Changes: changes}.Indices())
		if err != nil {
			return err
		}
		across = means.Across
	}
	steps, scores := make([]float64, len(scales)), make([]float64, len(scales))
	for k := range changes {
		// A change too diffuse for any series to stand out gets the one in which the
		// method saw it most clearly.
		asSeen(k, steps, scores)
		clearest := floats.MaxIdx(scores)
		across(k, steps, scores)
		moved := movedSeries(scores)
		if moved == nil && scores[clearest] != 0 {
			moved = []int{clearest}
		}
		series := make([]Series, len(moved))
		for i, j := range moved {
			shift := max(-math.MaxFloat64, min(steps[j]*scales[j], math.MaxFloat64))
			series[i] = Series{Name: opts.name(j), Column: j, Shift: shift}
		}
		changes[k].Series = series
	}
	return ctx.Err()
}

// movedSeries picks series from their standard scores by the Benjamini–Hochberg
// rule, the clearest first.
func movedSeries(scores []float64) []int {
	smallestNamed := math.Sqrt2 * math.Erfcinv(namingErrorRate)
	var moved []int
	for j, score := range scores {
		if math.Abs(score) > smallestNamed {
			moved = append(moved, j)
		}
	}
	slices.SortFunc(moved, func(a, b int) int {
		if order := cmp.Compare(math.Abs(scores[b]), math.Abs(scores[a])); order != 0 {
			return order
		}
		return a - b
	})
	for k := len(moved); k > 0; k-- {
		pValue := math.Erfc(math.Abs(scores[moved[k-1]]) / math.Sqrt2)
		if pValue <= namingErrorRate*float64(k)/float64(len(scores)) {
			return moved[:k]
		}
	}
	return nil
}
