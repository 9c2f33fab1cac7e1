package describe

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/internal/store"
)

// namingErrorRate is the expected share of named series that did not move.
const namingErrorRate = 0.03

// nameSeries reports the series that moved in each change. Change k lies between
// parts[k] and parts[k+1].
func nameSeries(ctx context.Context, changes []Change, seen view, parts []segment, report func(Change, []Series)) error {
	asSeen := func(k int, steps, scores []float64) {
		for j := range steps {
			step, c2 := contrast(parts[k].series[j], parts[k+1].series[j])
			steps[j], scores[j] = step, math.Sqrt(c2)
		}
	}
	across, scales := asSeen, seen.scales
	if seen.own != nil {
		means, err := seen.own.Means(ctx, indices(changes))
		if err != nil {
			return err
		}
		across, scales = means.Across, seen.own.Scaling.Scales
	}
	steps, scores := make([]float64, len(scales)), make([]float64, len(scales))
	var series []Series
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
		series = store.Resized(series, len(moved))
		for i, j := range moved {
			shift := max(-math.MaxFloat64, min(steps[j]*scales[j], math.MaxFloat64))
			series[i] = Series{Column: j, Shift: shift}
		}
		report(changes[k], series)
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
