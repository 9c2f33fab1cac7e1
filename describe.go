package hdcd

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// namingErrorRate is the expected share of named series that did not move.
const namingErrorRate = 0.05

// describe completes the changes of a result from the data. Change i lies
// between parts[i] and parts[i+1].
func describe(ctx context.Context, result *Result, _ engine.Matrix, parts []segment, opts Options) error {
	for i := range result.Changes {
		if err := ctx.Err(); err != nil {
			return err
		}
		moved := movedSeries(parts[i], parts[i+1])
		series := make([]Series, len(moved))
		for k, m := range moved {
			shift := max(-math.MaxFloat64, min(m.step*result.Scales[m.series], math.MaxFloat64))
			series[k] = Series{Name: opts.name(m.series), Column: m.series, Shift: shift}
		}
		result.Changes[i].Series = series
	}
	return nil
}

// A move is one series' contrast across a change.
type move struct {
	series             int
	step, cusumSquared float64
}

// movedSeries picks series by the Benjamini–Hochberg rule, the clearest first.
// A change too diffuse for any series to stand out gets the clearest alone.
func movedSeries(before, after segment) []move {
	const smallestNamed = 1.959 * 1.959 // a smaller square has a p-value above namingErrorRate
	var moves []move
	var clearest move
	for j := range before.series {
		step, c2 := contrast(before.series[j], after.series[j])
		if c2 > smallestNamed {
			moves = append(moves, move{j, step, c2})
		}
		if c2 > clearest.cusumSquared {
			clearest = move{j, step, c2}
		}
	}
	slices.SortStableFunc(moves, func(a, b move) int { return cmp.Compare(b.cusumSquared, a.cusumSquared) })
	for k := len(moves); k > 0; k-- {
		pValue := math.Erfc(math.Sqrt(moves[k-1].cusumSquared / 2))
		if pValue <= namingErrorRate*float64(k)/float64(len(before.series)) {
			return moves[:k]
		}
	}
	if clearest.cusumSquared == 0 {
		return nil
	}
	return []move{clearest}
}
