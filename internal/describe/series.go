package describe

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/threshold"
)

// namingErrorRate is the expected share of named series that did not move.
const namingErrorRate = 0.03

// clearOfZero is how many deviations from 0 a level must be for a percentage of it to mean anything.
const clearOfZero = 3.5

// nameSeries reports each change and burst with the series that moved in it.
func (d *description) nameSeries(ctx context.Context, doubtful bool, report func(Change, []Series)) error {
	for k := range d.changes {
		d.weigh(k, doubtful)
	}
	var explained [][]model.Part
	if d.own != nil {
		var err error
		explained, err = d.own.Explain(ctx, indices(d.changes), d.bursts)
		if err != nil {
			return err
		}
	}
	scores := make([]float64, len(d.scales))
	var series []Series
	for k := range len(d.changes) + len(d.bursts) {
		var c Change
		if k < len(d.changes) {
			c = d.changes[k]
		} else {
			b := d.bursts[k-len(d.changes)]
			c.Index, c.End, c.PValue = b.Start, b.End, max(b.Chance, threshold.LeastPValue)
		}
		if explained == nil {
			series = d.appendAsSeen(series[:0], k, scores)
		} else {
			series = appendExplained(series[:0], explained[k], scores)
		}
		report(c, series)
	}
	return ctx.Err()
}

// weigh gives change k its p-value. A jump that the model found keeps its own, and its doubt.
func (d *description) weigh(k int, doubtful bool) {
	c := &d.changes[k]
	c.PValue = d.chance(d.parts[k], d.parts[k+1])
	if jump, found := d.jumpAt(k); found {
		n, _ := d.data.Dims()
		c.PValue = max(jump.Chance, threshold.LeastPValue)
		c.Confidence = [2]int{max(1, c.Confidence[0]-jump.Doubt), min(n-1, c.Confidence[1]+jump.Doubt)}
	}
	if d.model != nil && !doubtful {
		c.PValue = min(c.PValue, max(d.opts.Rate, threshold.LeastPValue))
	}
}

// appendAsSeen lists the series of change k from the data that the method saw, the clearest first.
func (d *description) appendAsSeen(series []Series, k int, scores []float64) []Series {
	before, after := d.parts[k].series, d.parts[k+1].series
	for j := range scores {
		_, c2 := contrast(before[j], after[j])
		scores[j] = math.Sqrt(c2)
	}
	for _, j := range movedOrClearest(scores) {
		level := func(t tally) float64 { return bounded(d.rows.origins[j] + t.Sum/t.Count*d.scales[j]) }
		step, _ := contrast(before[j], after[j])
		series = append(series, Series{j, level(before[j]), level(after[j]), bounded(step * d.scales[j]), math.Abs(level(before[j])) > clearOfZero*d.scales[j] && level(before[j])*level(after[j]) >= 0})
	}
	return series
}

// appendExplained lists the series from the model's account of them, the most to blame first.
func appendExplained(series []Series, parts []model.Part, scores []float64) []Series {
	for j, part := range parts {
		scores[j] = math.Abs(float64(part.Deviate))
	}
	moved := movedOrClearest(scores)
	slices.SortStableFunc(moved, func(a, b int) int { return cmp.Compare(blame(parts[b]), blame(parts[a])) })
	for _, j := range moved {
		part := parts[j]
		series = append(series, Series{j, part.Before, part.After, bounded(part.After - part.Before), part.Relative})
	}
	return series
}

// blame weighs how clearly a series moved by how far, for its size. A cause tends to
// move by a multiple, and what it drags along by a fraction.
func blame(part model.Part) float64 {
	const plainlyMoved = 20 // standard errors, beyond which only the size tells
	size := max(math.Abs(part.Before), math.Abs(part.After), math.SmallestNonzeroFloat64)
	share := min(1, math.Abs(part.After/size-part.Before/size))
	return min(math.Abs(float64(part.Deviate)), plainlyMoved) * share
}

func bounded(x float64) float64 { return max(-math.MaxFloat64, min(x, math.MaxFloat64)) }

// movedOrClearest gives a change that is too diffuse for any series to stand out the clearest one.
func movedOrClearest(scores []float64) []int {
	moved, clearest := movedSeries(scores), floats.MaxIdx(scores)
	if moved == nil && scores[clearest] != 0 {
		return []int{clearest}
	}
	return moved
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
