// Package interval has stretches of rows, and the seeded families of them.
package interval

import (
	"fmt"
	"iter"
	"math"

	"github.com/hdcd-go/hdcd/internal/failure"
)

// An Interval (Start, End] holds the rows Start to End-1.
type Interval struct{ Start, End int }

// Width returns the number of rows.
func (in Interval) Width() int { return in.End - in.Start }

// Weights returns how far along the interval a split lies, and what turns the
// sums' distance from their chord into a CUSUM.
func (in Interval) Weights(split int) (tau, weight float64) {
	left, right, width := float64(split-in.Start), float64(in.End-split), float64(in.Width())
	return left / width, -math.Sqrt(width / (left * right))
}

// Middle returns the central split, rounded down.
func (in Interval) Middle() int { return in.Start + in.Width()/2 }

// Seeding is an engine.Seeding.
type Seeding struct {
	Growth   float64
	Density  int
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
	N      int // time points
	Layers []Layer
}

// A Layer's intervals start at 0, step, 2·step and so on. A last one that would
// pass the end is moved back to lastStart.
type Layer struct {
	Width, Step, Count int
	lastStart          int
}

// Seeded returns the seeded intervals of n time points.
func Seeded(n int, s Seeding) (Family, error) {
	s = s.withDefaults()
	if !(s.Growth > 1) || math.IsInf(s.Growth, 1) {
		return Family{}, fmt.Errorf("%w: the growth of seeded intervals is %v, and must be above 1", failure.ErrOption, s.Growth)
	}
	if s.Density < 1 || s.Density > maxDensity {
		return Family{}, fmt.Errorf("%w: the density of seeded intervals is %d, and must be from 1 to %d", failure.ErrOption, s.Density, maxDensity)
	}
	f := Family{N: n}
	for half := 1; half <= n/2; half = max(half+1, int(min(s.Growth*float64(half), float64(n)))) {
		l := Layer{Width: 2 * half, Step: max(1, half/s.Density), lastStart: n - 2*half}
		if !s.FlushEnd {
			l.lastStart -= l.lastStart % l.Step
		}
		l.Count = ceilDiv(l.lastStart, l.Step) + 1
		f.Layers = append(f.Layers, l)
	}
	return f, nil
}

// All yields the intervals by width, then by start.
func (f Family) All() iter.Seq[Interval] {
	return func(yield func(Interval) bool) {
		for _, l := range f.Layers {
			for i := range l.Count {
				if !yield(l.At(i)) {
					return
				}
			}
		}
	}
}

// Whole returns the layer whose one interval is (0, n].
func Whole(n int) Layer { return Layer{Width: n, Step: n, Count: 1} }

// At returns the i-th interval.
func (l Layer) At(i int) Interval {
	start := min(i*l.Step, l.lastStart)
	return Interval{start, start + l.Width}
}

// Starting returns the half-open range of the intervals that start in [low, high].
func (l Layer) Starting(low, high int) (first, end int) {
	switch {
	case high < low || high < 0 || low > l.lastStart:
		return 0, 0
	case l.Step == 1: // spares the divisions where segments are many
		return max(low, 0), min(high, l.lastStart) + 1
	case high >= l.lastStart:
		end = l.Count
	default:
		end = high/l.Step + 1
	}
	return ceilDiv(max(low, 0), l.Step), end
}

// Inside returns the half-open range of the intervals that lie in a segment.
func (l Layer) Inside(segment Interval) (first, end int) {
	return l.Starting(segment.Start, segment.End-l.Width)
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }
