package describe

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/posterior"
	"github.com/hdcd-go/hdcd/internal/threshold"
)

// vet drops what a method takes for changes under the model, and are none: those with no
// evidence between their neighbours, the edges of bursts, and pieces of a slope. It returns
// how many it placed.
func (d *description) vet(ctx context.Context) (located int, err error) {
	d.dropWhere(func(k int) bool { return !d.supports(d.parts[k], d.parts[k+1]) })
	if err := locate(ctx, d.changes, d.view, d.rows, d.parts, Settings{}); err != nil {
		return 0, err
	}
	located = len(d.changes)
	d.dropWhere(func(k int) bool {
		return !d.supports(d.parts[k], d.parts[k+1]) || d.chance(d.parts[k], d.parts[k+1]) > d.opts.Rate*weakest && !d.isJump(k)
	})
	d.takeBursts()
	return located, d.dropSlopes(ctx)
}

// keepStrongest meets MaxChanges by p-values where the model found jumps, which all look
// alike in the data that the method saw.
func (d *description) keepStrongest() {
	if len(d.model.Jumps) == 0 || d.opts.MaxChanges == 0 || len(d.changes) <= d.opts.MaxChanges {
		return
	}
	order := make([]int, len(d.changes))
	chances := make([]float64, len(d.changes))
	for k := range order {
		order[k], chances[k] = k, d.chance(d.parts[k], d.parts[k+1])
		if jump, found := d.jumpAt(k); found {
			chances[k] = jump.Chance
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(chances[a], chances[b]) })
	for _, k := range slices.Backward(slices.Sorted(slices.Values(order[d.opts.MaxChanges:]))) {
		d.drop(k)
	}
}

const (
	weakest     = 90  // times the rate that a change may have once its neighbours are in their places
	beyondDoubt = 100 // a squared CUSUM whose series the model has already judged
	// A change is a slope if each of its segments goes on by this share of what a line would, at this many standard errors.
	slopeShare, slopeSure = 0.35, 0.7
	// Or if it is lost in this many times the excess variance within them, less so many standard errors. Wander has 4.
	inflationGain, inflationSure = 5, 0.5
)

// dropWhere drops the unwanted changes in order, each judged without those before it.
func (d *description) dropWhere(unwanted func(k int) bool) {
	for k := 0; k < len(d.changes); {
		if unwanted(k) {
			d.drop(k)
		} else {
			k++
		}
	}
}

func (d *description) drop(k int) {
	d.parts[k].absorb(d.parts[k+1])
	d.changes, d.parts = slices.Delete(d.changes, k, k+1), slices.Delete(d.parts, k+1, k+2)
}

func (d *description) squares(before, after segment) []float64 {
	squares := make([]float64, len(before.series))
	for j := range squares {
		_, squares[j] = contrast(before.series[j], after.series[j])
	}
	return squares
}

// supports reports whether two segments hold any evidence for a change. A method can
// take one loud row for one, on an interval that ends there.
func (d *description) supports(before, after segment) bool {
	squares, prior := d.squares(before, after), make([]posterior.Prior, 1)
	prior[0].Fit(squares)
	return posterior.Evidence(prior, squares) >= 0
}

// chance is about the least rate of false alarms at which two segments would be told apart.
func (d *description) chance(before, after segment) float64 {
	n, _ := d.data.Dims()
	return threshold.PValue(d.squares(before, after), n, d.margin, 1)
}

// jumpAt returns the jump that the model found at change k.
func (d *description) jumpAt(k int) (model.Event, bool) {
	if d.model != nil {
		if i, found := slices.BinarySearchFunc(d.model.Jumps, d.changes[k].Index, func(e model.Event, row int) int { return e.Start - row }); found {
			return d.model.Jumps[i], true
		}
	}
	return model.Event{}, false
}

func (d *description) isJump(k int) bool {
	_, found := d.jumpAt(k)
	return found
}

// takeBursts makes a burst of each short segment after which the series are as they were
// before, and of a last row that stands alone. A single row elsewhere is a spike.
func (d *description) takeBursts() {
	n, _ := d.data.Dims()
	for k := 0; k < len(d.changes); {
		part := d.parts[k+1]
		inside := slices.IndexFunc(d.bursts, func(b model.Event) bool { return b.Start <= part.end && part.start <= b.End })
		short := part.end-part.start <= model.ShortestSegment-1 || inside >= 0 && part.end-part.start <= d.bursts[inside].End-d.bursts[inside].Start+1
		chance := min(d.chance(d.parts[k], part), d.opts.Rate)
		switch {
		case part.start == 1:
			d.drop(k)
			continue
		case part.end == n && (part.start == n-1 || short && inside >= 0):
			d.drop(k)
		case part.end < n && short && d.undoes(k):
			d.drop(k)
			d.drop(k)
		default:
			k++
			continue
		}
		if inside < 0 && (part.end-part.start > 1 || part.end == n) {
			d.bursts = append(d.bursts, model.Event{Start: part.start, End: part.end, Chance: chance})
		}
	}
	slices.SortFunc(d.bursts, func(a, b model.Event) int { return a.Start - b.Start })
}

// undoes reports whether change k+1 takes the series back to where they were before change k.
func (d *description) undoes(k int) bool {
	return d.chance(d.parts[k], d.parts[k+2]) > d.opts.Rate
}

// dropSlopes drops the changes that are pieces of a movement too slow for any one series
// to show. Within the two segments of such a change the series go on moving: the same way,
// or else as much as they do across it.
func (d *description) dropSlopes(ctx context.Context) error {
	_, p := d.data.Dims()
	within := make([][]float32, len(d.parts)) // each series' CUSUM between the halves of each segment
	first := make([]tally, p)
	for k, part := range d.parts {
		clear(first)
		if err := d.rows.add(ctx, first, part.start, (part.start+part.end)/2); err != nil {
			return err
		}
		within[k] = make([]float32, p)
		for j, all := range part.series {
			step, c2 := contrast(first[j], tally{Count: all.Count - first[j].Count, Sum: all.Sum - first[j].Sum})
			within[k][j] = float32(math.Copysign(math.Sqrt(c2), step))
		}
	}
	sloped := make([]bool, len(d.changes))
	for k := range d.changes {
		sloped[k] = d.isSlope(d.parts[k], d.parts[k+1], within[k], within[k+1])
	}
	for k := len(sloped) - 1; k >= 0; k-- {
		if sloped[k] {
			d.drop(k)
		}
	}
	return nil
}

// isSlope judges a change by the CUSUMs within its segments. Both must tell, since one may
// hold a change that was missed.
func (d *description) isSlope(before, after segment, left, right []float32) bool {
	squares := d.squares(before, after)
	if slices.Max(squares) > beyondDoubt {
		return false
	}
	var prior posterior.Prior
	prior.Fit(squares)
	a, b := float64(before.end-before.start), float64(after.end-after.start)
	goesOn, excess := true, math.Inf(1)
	for side, within := range [2][]float32{left, right} {
		var along, signal, series, energy float64
		for j, c2 := range squares {
			if c2 > 0 {
				step, _ := contrast(before.series[j], after.series[j])
				expected, c := math.Copysign(math.Sqrt(c2), step)*prior.Shrinkage(c2), float64(within[j])
				along, signal = along+expected*c, signal+expected*expected
				series, energy = series+1, energy+min(c*c, beyondDoubt/10)
			}
		}
		// On a line, a segment's own CUSUM is this share of that between the two.
		onLine := math.Pow([2]float64{a, b}[side], 1.5) / (2 * math.Sqrt(a*b*(a+b)))
		goesOn = goesOn && along > max(slopeShare*onLine*signal, slopeSure*math.Sqrt(signal*d.margin))
		excess = min(excess, energy/series-1-inflationSure*math.Sqrt(2/series))
	}
	n, _ := d.data.Dims()
	inflation := 1 + inflationGain*excess
	return goesOn || inflation > 1 && threshold.PValue(squares, n, d.margin, inflation) > d.opts.Rate
}
