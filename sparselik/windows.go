package sparselik

import "github.com/hdcd-go/hdcd/engine"

// A window is the paper's (s, t, u): an interval and a split.
type window struct {
	engine.Interval
	split int
}

func (w window) sides() (left, right float64) {
	return float64(w.split - w.Start), float64(w.End - w.split)
}

func (w window) moved(rows int) window {
	return window{engine.Interval{Start: w.Start + rows, End: w.End + rows}, w.split + rows}
}

// A length is the paper's (hᵢ, dᵢ): how far windows reach on either side of their
// splits, and how far apart those are.
type length struct{ reach, step int }

// fits is the condition in equation (9).
func (l length) fits(in engine.Interval) bool { return l.reach <= in.Width()-l.step }

// windowLengths returns the lengths of section VI-A that fit n time points.
func windowLengths(n int) (lengths []length) {
	for i, h := int64(1), int64(1); h+h/i <= int64(n); i, h = i+1, (11*h+9)/10 {
		lengths = append(lengths, length{int(h), int(h / i)})
	}
	return lengths
}

// A grid is the paper's 𝒜ᵢ: the windows of one length in a segment, numbered
// from 1, and shortened where they would pass its ends.
type grid struct {
	segment engine.Interval
	length
}

// everySplit is the grid whose windows are all the whole interval.
func everySplit(in engine.Interval) grid { return grid{in, length{in.Width(), 1}} }

func (g grid) count() int { return (g.segment.Width() - 1) / g.step }

func (g grid) split(k int) int { return g.segment.Start + k*g.step }

func (g grid) window(k int) window {
	t := g.split(k)
	return window{engine.Interval{Start: t - min(g.reach, t-g.segment.Start), End: t + min(g.reach, g.segment.End-t)}, t}
}

// full returns the numbers of the first and last windows that are not shortened.
func (g grid) full() (first, last int) {
	return (g.reach-1)/g.step + 1, (g.segment.Width() - g.reach) / g.step
}

// between returns the numbers of the first and last windows that split inside in.
func (g grid) between(in engine.Interval) (first, last int) {
	return max(in.Start-g.segment.Start, 0)/g.step + 1, (min(in.End, g.segment.End) - g.segment.Start - 1) / g.step
}
