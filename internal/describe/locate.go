package describe

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/posterior"
)

// A locator weighs the places between a change's neighbours.
type locator struct {
	view
	rows *tallier
	// hopeless is how far the log-likelihood may fall before a sweep stops.
	hopeless   float64
	minSegment int

	// priors[0] is fitted. Any others guard a lone, faint change against a first
	// estimate in the wrong place, to which that one would be fitted.
	priors   []posterior.Prior
	squares  []float64 // at the present estimate
	trial    []float64 // the squares at another
	left     []tally
	evidence []float64
}

// locate gives each change its confidence interval. Under a noise model it also moves
// the change, and the boundary between its parts, to the best place.
func locate(ctx context.Context, changes []Change, seen view, rows *tallier, parts []segment, opts Settings) error {
	_, p := seen.data.Dims()
	l := locator{
		view: seen, rows: rows, hopeless: 12 * seen.margin, minSegment: max(1, opts.MinSegment),
		squares: make([]float64, p), trial: make([]float64, p),
		left: make([]tally, p),
	}
	l.priors = make([]posterior.Prior, 1)
	if opts.Single && seen.model != nil {
		l.priors, l.hopeless = append(l.priors, posterior.Broad(p)...), 3*l.hopeless
	}
	// A move alters the evidence for the change itself and for its neighbours.
	stale := slices.Repeat([]bool{true}, len(changes))
	for round := 0; round < 3; round++ {
		for k := range changes {
			if err := ctx.Err(); err != nil {
				return err
			}
			if !stale[k] {
				continue
			}
			c := &changes[k]
			best, low, high := l.weigh(ctx, parts[k], parts[k+1])
			stale[k] = false
			if seen.model != nil && best != c.Index {
				if max(best-c.Index, c.Index-best) > 2 {
					stale[max(k-1, 0)], stale[k], stale[min(k+1, len(stale)-1)] = true, true, true
				}
				l.moveBoundary(&parts[k], &parts[k+1], best)
				c.Index, c.Interval = best, engine.Interval{Start: min(c.Interval.Start, best-1), End: max(c.Interval.End, best+1)}
			}
			c.Confidence = [2]int{min(low, c.Index), max(high, c.Index)}
		}
	}
	return ctx.Err()
}

// weigh returns the best place for the change between two segments, and its interval.
func (l *locator) weigh(ctx context.Context, before, after segment) (best, low, high int) {
	for j := range l.squares {
		_, l.squares[j] = contrast(before.series[j], after.series[j])
	}
	l.priors[0].Fit(l.squares)
	here := l.evidenceAt(before.series, before, after)
	peak := here
	l.evidence = append(l.evidence[:0], here)
	sweep := func(to int) {
		copy(l.left, before.series)
		l.rows.slide(l.left, before.end, to, func() bool {
			e := l.evidenceAt(l.left, before, after)
			l.evidence, peak = append(l.evidence, e), max(peak, e)
			return e > peak-l.hopeless && ctx.Err() == nil
		})
	}
	sweep(min(before.start+l.minSegment, before.end))
	slices.Reverse(l.evidence)
	first := before.end + 1 - len(l.evidence)
	sweep(max(after.end-l.minSegment, before.end))

	for i := range l.evidence {
		l.evidence[i] = (l.evidence[i] - peak) / l.margin
	}
	best, low, high = posterior.Summarise(l.evidence, before.end-first)
	return first + best, first + low, first + high
}

// evidenceAt is the log-likelihood of the split of two segments that has the
// given tallies on its left.
func (l *locator) evidenceAt(left []tally, before, after segment) float64 {
	for j, t := range left {
		b, a := before.series[j], after.series[j]
		count := b.Count + a.Count
		c2 := 0.0
		if size := t.Count * (count - t.Count) * count; size > 0 {
			gap := float64(t.Sum*count) - float64((b.Sum+a.Sum)*t.Count)
			c2 = gap * gap / size
		}
		l.trial[j] = c2
	}
	return posterior.Evidence(l.priors, l.trial)
}

func (l *locator) moveBoundary(before, after *segment, to int) {
	copy(l.left, before.series)
	l.rows.slide(before.series, before.end, to, func() bool { return true })
	for j, was := range l.left {
		after.series[j].Count += was.Count - before.series[j].Count
		after.series[j].Sum += was.Sum - before.series[j].Sum
	}
	before.end, after.start = to, to
}
