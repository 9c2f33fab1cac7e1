package model

import (
	"math"
	"slices"
)

// A Story is what a result says of one series.
type Story struct {
	Traits  Traits
	Periods []float64
	Changes []int    // the rows of those that name it, in order
	Bent    bool     // some of those are bends, so that it is a line between any two
	Bursts  [][2]int // the start and end of each that names it
}

// TraitsOf undoes [Traits.Words].
func TraitsOf(words []string) (traits Traits) {
	for bit, word := range traitWords {
		if slices.Contains(words, word) {
			traits |= 1 << bit
		}
	}
	return traits
}

// Expected returns the usual value of a series in each row, for a picture: its cycles,
// on a level that steps at its changes, and is smooth between them if the series trends
// or drifts. Its bursts have no say. A counter is first replaced, in x, by its rate.
func Expected(x []float64, story Story) []float64 {
	w := new(worker)
	if story.Traits&Counter != 0 {
		s := series{}
		w.read(&s, x)
		for t := range x {
			x[t] *= s.shrunk
		}
	}
	rest, expected := slices.Clone(x), make([]float64, len(x))
	for _, burst := range story.Bursts {
		for t := burst[0]; t < burst[1]; t++ {
			rest[t] = math.NaN()
		}
	}
	if story.Traits&Relative != 0 {
		for t, v := range rest {
			rest[t] = math.Log(v)
		}
	}
	for _, period := range story.Periods {
		c, _ := w.fitCycle(rest, period, math.Inf(-1))
		c.subtract(rest, rest)
		for t, phase := range c.phases {
			expected[t] += c.profile[phase]
		}
	}
	stretch := len(x)
	if story.Traits&(Trend|Drift) != 0 {
		const stretches = 50 // as smooth as the eye can follow
		stretch = max(block, len(x)/stretches)
	}
	for k := range len(story.Changes) + 1 {
		start, end := bounds(story.Changes, k, len(x))
		if story.Bent {
			stretch = max(1, observed(rest[start:end])/2)
		}
		w.addLevel(expected[start:end], rest[start:end], stretch)
	}
	if story.Traits&Relative != 0 {
		for t, v := range expected {
			expected[t] = math.Exp(v)
		}
	}
	// Nothing is expected of a series before it starts, or after it ends.
	for t := 0; t < len(x) && math.IsNaN(x[t]); t++ {
		expected[t] = math.NaN()
	}
	for t := len(x) - 1; t >= 0 && math.IsNaN(x[t]); t-- {
		expected[t] = math.NaN()
	}
	return expected
}

// addLevel adds to dst a line through the levels of x in stretches of about so many
// rows. It adds NaN if x has no value.
func (w *worker) addLevel(dst, x []float64, stretch int) {
	u, rows := w.pack(x, observed(x))
	var knots, levels []float64
	for k, parts := 0, max(1, len(u)/stretch); k < parts && len(u) > 0; k++ {
		start, end := int(int64(k)*int64(len(u))/int64(parts)), int(int64(k+1)*int64(len(u))/int64(parts))
		knots, levels = append(knots, float64(rows.row(start)+rows.row(end-1))/2), append(levels, w.winsorisedMean(u[start:end]))
	}
	k, low, high := 0, math.Inf(1), math.Inf(-1)
	for _, v := range u {
		low, high = min(low, v), max(high, v)
	}
	for t := range dst {
		if k+2 < len(knots) && float64(t) > knots[k+1] {
			k++
		}
		switch {
		case len(u) == 0:
			dst[t] = math.NaN()
		case len(knots) == 1:
			dst[t] += levels[0]
		default:
			along := (float64(t) - knots[k]) / (knots[k+1] - knots[k])
			dst[t] += min(max(levels[k]+float64(along*(levels[k+1]-levels[k])), low), high)
		}
	}
}

// winsorisedMean pulls in the hundredth of the values at each end, and at least one. A
// median would ignore the ones of a series that is mostly 0.
func (w *worker) winsorisedMean(x []float64) float64 {
	const farShare = 100
	sorted := append(w.ranked[:0], x...)
	slices.Sort(sorted)
	w.ranked = sorted
	far := min(1+len(x)/farShare, (len(x)-1)/2)
	low, high := sorted[far], sorted[len(x)-1-far]
	level := low
	for _, v := range sorted {
		level += (min(max(v, low), high) - low) / float64(len(x))
	}
	return level
}
