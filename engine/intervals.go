package engine

import (
	"fmt"
	"iter"
)

// An Interval (Start, End] holds the rows Start to End-1.
type Interval struct{ Start, End int }

// Width returns the number of rows.
func (in Interval) Width() int { return in.End - in.Start }

// Middle returns the central split, rounded down.
func (in Interval) Middle() int { return in.Start + in.Width()/2 }

// Seeding shapes the seeded intervals (Kovács and others 2023; Algorithm 4 of
// Moen, Glad and Tveten 2024). The zero value is the default of the R package HDCD.
type Seeding struct {
	// Growth is α, the factor from one half-length to the next. Zero means 1.5.
	Growth float64
	// Density is K, the number of starts in a half-length. Zero means 5.
	Density int
	// FlushEnd adds, at each length, the interval that ends on the last row.
	// With Density 4, that is Algorithm 4 as printed.
	FlushEnd bool
}

// maxDensity bounds the screen's list of a tile's pieces, which grows with it.
const maxDensity = 1000

func (s Seeding) withDefaults() Seeding {
	if s.Growth == 0 {
		s.Growth = 1.5
	}
	if s.Density == 0 {
		s.Density = 5
	}
	return s
}

// String gives the settings with their defaults filled in, as a Calibration records them.
func (s Seeding) String() string {
	s = s.withDefaults()
	return fmt.Sprintf("growth=%g density=%d flush-end=%t", s.Growth, s.Density, s.FlushEnd)
}

// A Family is a set of intervals, in layers of one width from narrow to wide.
// It stores a rule for each layer, not the intervals.
type Family struct {
	n      int
	layers []layer
}

// A layer's intervals start at 0, step, 2·step and so on. A last one that would
// pass the end is moved back to lastStart.
type layer struct {
	width, step, count, lastStart int
}

// Seeded returns the seeded intervals of n time points.
func Seeded(n int, s Seeding) (Family, error) {
	s = s.withDefaults()
	if !(s.Growth > 1) || !finite(s.Growth) {
		return Family{}, fmt.Errorf("%w: the growth of seeded intervals is %v, and must be above 1", ErrOption, s.Growth)
	}
	if s.Density < 1 || s.Density > maxDensity {
		return Family{}, fmt.Errorf("%w: the density of seeded intervals is %d, and must be from 1 to %d", ErrOption, s.Density, maxDensity)
	}
	f := Family{n: n}
	for half := 1; half <= n/2; half = max(half+1, int(min(s.Growth*float64(half), float64(n)))) {
		l := layer{width: 2 * half, step: max(1, half/s.Density), lastStart: n - 2*half}
		if !s.FlushEnd {
			l.lastStart -= l.lastStart % l.step
		}
		l.count = ceilDiv(l.lastStart, l.step) + 1
		f.layers = append(f.layers, l)
	}
	return f, nil
}

// All yields the intervals by width, then by start.
func (f Family) All() iter.Seq[Interval] {
	return func(yield func(Interval) bool) {
		for _, l := range f.layers {
			for i := range l.count {
				if !yield(l.interval(i)) {
					return
				}
			}
		}
	}
}

func (l layer) interval(i int) Interval {
	start := min(i*l.step, l.lastStart)
	return Interval{start, start + l.width}
}

// starting returns the half-open range of the intervals that start in [low, high].
func (l layer) starting(low, high int) (first, end int) {
	switch {
	case high < low || high < 0 || low > l.lastStart:
		return 0, 0
	case l.step == 1: // spares the divisions where segments are many
		return max(low, 0), min(high, l.lastStart) + 1
	case high >= l.lastStart:
		end = l.count
	default:
		end = high/l.step + 1
	}
	return ceilDiv(max(low, 0), l.step), end
}

// inside returns the half-open range of the intervals that lie in a segment.
func (l layer) inside(segment Interval) (first, end int) {
	return l.starting(segment.Start, segment.End-l.width)
}
