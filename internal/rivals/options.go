package rivals

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
)

// The searches beyond the engine's.
const (
	// BottomUp tests a grid of intervals at their middles, from narrow to wide. It
	// merges those of one width that overlap, and reports the middle of the union.
	BottomUp engine.Search = "bottom-up"
	// Single finds at most one change, in (0, n].
	Single engine.Search = "single"
)

// Searches lists the method's searches for several changes, its own first.
func (m Method) Searches() []engine.Search {
	others := slices.DeleteFunc([]engine.Search{engine.Greedy, engine.Narrowest, engine.Binary, engine.Wild, BottomUp}, func(s engine.Search) bool { return s == m.Search })
	return append([]engine.Search{m.Search}, others...)
}

// Options configure a method. The zero value is the recommended setting.
type Options struct {
	// Search is how Detect looks for changes. Empty means the method's own.
	Search engine.Search
	// EverySplit makes BottomUp test every split of an interval. It still reports the middle.
	EverySplit bool

	// Scales gives each series' noise deviation, where it is known. A 0 skips the
	// series. Nil estimates them.
	Scales []float64
	// RoughScales says that Scales are estimates, about as precise as a standard
	// deviation of n values. The simulation then gives its own that error.
	RoughScales bool
	// Thresholds are the method's own, or else Calibration holds them. With
	// neither, Detect simulates them on noise with the data's gaps.
	Thresholds  []float64
	Calibration *engine.Calibration
	// FalseAlarmRate is what that simulation aims at. Zero means 0.01.
	FalseAlarmRate float64
	// Runs is its number of data sets. Zero means fewer for larger data.
	Runs int
	// ThresholdFactor multiplies the thresholds. Zero means 1.
	ThresholdFactor float64

	// Seed fixes the random intervals and the simulation.
	Seed uint64
	// Threads is the most goroutines to use. Zero means GOMAXPROCS. Results do not depend on it.
	Threads int
	// Progress, if set, is called with the share done, and never concurrently.
	Progress func(done float64)

	driver calibrate.Driver
}

// wildDraws is the number of random intervals for Wild.
const wildDraws = 100

// seeding gives the seeded intervals lengths that double and overlap by half.
var seeding = engine.Seeding{Growth: 2, Density: 1, FlushEnd: true}

// complete fills in the defaults and checks the result.
func (o Options) complete(m Method) (Options, error) {
	o.Search, o.ThresholdFactor = cmp.Or(o.Search, m.Search), cmp.Or(o.ThresholdFactor, 1)
	unusable := func(x float64) bool { return !(x > 0) || math.IsInf(x, 1) }
	switch {
	case m.statistics == nil:
		return o, fmt.Errorf("%w: the method is not one of Methods", engine.ErrOption)
	case o.Search != Single && !slices.Contains(m.Searches(), o.Search):
		return o, fmt.Errorf("%w: %s has no search %q", engine.ErrOption, m.Name, o.Search)
	case unusable(o.ThresholdFactor):
		return o, fmt.Errorf("%w: the threshold factor must be positive and finite, not %v", engine.ErrOption, o.ThresholdFactor)
	case o.Thresholds == nil:
	case o.Calibration != nil:
		return o, fmt.Errorf("%w: give a threshold or a calibration, not both", engine.ErrOption)
	case len(o.Thresholds) != m.Thresholds():
		return o, fmt.Errorf("%w: %s has %d thresholds, not %d", engine.ErrOption, m.Name, m.Thresholds(), len(o.Thresholds))
	case slices.ContainsFunc(o.Thresholds, unusable):
		return o, fmt.Errorf("%w: a threshold of %s must be positive and finite, not %v", engine.ErrOption, m.Name, slices.Min(o.Thresholds))
	}
	return o, nil
}

// subject spells out what the thresholds depend on.
func (o Options) subject(m Method, n, p int) calibrate.Subject {
	intervals := "whole-interval"
	switch {
	case o.Search == engine.Wild:
		intervals = fmt.Sprintf("random-intervals=%d", wildDraws)
	case o.Search == BottomUp:
		intervals = fmt.Sprintf("bottom-up every-split=%t", o.EverySplit)
	case o.Search == engine.Greedy || o.Search == engine.Narrowest:
		intervals = seeding.String()
	}
	scales := fmt.Sprintf("known-scales=%t", o.Scales != nil)
	if o.Scales != nil && o.RoughScales {
		scales = "rough-scales"
	}
	return calibrate.Subject{Method: m.Name, N: n, P: p, Settings: intervals + " " + scales}
}
