package engine

import (
	"iter"

	"github.com/hdcd-go/hdcd/internal/interval"
)

// An Interval (Start, End] holds the rows Start to End-1.
type Interval struct{ Start, End int }

// Width returns the number of rows.
func (in Interval) Width() int { return interval.Interval(in).Width() }

// Middle returns the central split, rounded down.
func (in Interval) Middle() int { return interval.Interval(in).Middle() }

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

// String gives the settings with their defaults filled in, as a Calibration records them.
func (s Seeding) String() string { return interval.Seeding(s).String() }

// A Family is a set of intervals, in layers of one width from narrow to wide.
// It stores a rule for each layer, not the intervals.
type Family struct{ family interval.Family }

// Seeded returns the seeded intervals of n time points.
func Seeded(n int, s Seeding) (Family, error) {
	family, err := interval.Seeded(n, interval.Seeding(s))
	return Family{family}, err
}

// All yields the intervals by width, then by start.
func (f Family) All() iter.Seq[Interval] {
	return func(yield func(Interval) bool) {
		for in := range f.family.All() {
			if !yield(Interval(in)) {
				return
			}
		}
	}
}
