package inspect

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"github.com/hdcd-go/hdcd/engine"
)

// A Search is a way to find several changes.
type Search int

// The searches.
const (
	// Binary splits a segment at its best change, and searches both sides.
	Binary Search = iota
	// Wild is Binary, with random intervals competing in each segment (Algorithm 4, β = 0).
	Wild
	// Narrowest takes the narrowest seeded interval that detects a change.
	Narrowest
)

// A Dependence is a model of the correlation between series, for Algorithm 5.
type Dependence int

// The models of section 6.2. Their one parameter is estimated from the data.
const (
	Independent Dependence = iota
	// Local is a correlation of ρ^|i−j| between series i and j.
	Local
	// Global is one correlation between every two series.
	Global
)

// Options selects a variant of inspect. The zero value is the recommended one.
type Options struct {
	// Search is how Detect looks for several changes.
	Search Search
	// Draws is Q, the number of random intervals for Wild. Zero means 1000.
	Draws int
	// Seeding shapes the intervals for Narrowest.
	Seeding engine.Seeding

	// Lambda is the penalty λ that makes the direction sparse. Zero means
	// √(ln(p ln n)/2). For no penalty, give math.SmallestNonzeroFloat64.
	Lambda float64
	// NuclearNorm finds the direction by ADMM over the paper's S₁ (Algorithm 1),
	// and not by soft thresholding. It is a little more accurate, far slower, and allocates.
	NuclearNorm bool
	// SampleSplit takes the direction from the rows 0, 2, 4, … and the location
	// from the others (Algorithm 3). It is for Locate and Test.
	SampleSplit bool
	// Dependence corrects the direction for correlated series (Algorithm 5). Any
	// but Independent implies SampleSplit.
	Dependence Dependence

	// Scales gives each series' noise deviation, where it is known. A 0 skips the
	// series. Nil estimates them.
	Scales []float64
	// Threshold is ξ, the score that detects a change. With neither it nor a
	// Calibration, Narrowest uses 4√ln(np). The other searches and Test then run a
	// short simulation on first use, which aims at false alarms in at most 1% of
	// data sets.
	Threshold float64
	// Calibration is a threshold from Calibrate for Detect, or from CalibrateTest for Test.
	Calibration *engine.Calibration
	// ThresholdFactor multiplies the threshold, wherever that came from. Zero means 1.
	ThresholdFactor float64

	// Seed fixes the random intervals and the short simulation.
	Seed uint64
	// Threads is the most goroutines to use. Zero means GOMAXPROCS. Results do not depend on it.
	Threads int
	// Progress, if set, is called with the share done, and never concurrently.
	Progress func(done float64)
}

// method is the name that calibrations carry.
const method = "inspect"

// maxDraws keeps a mistyped count from exhausting memory.
const maxDraws = 10_000_000

func (o *Options) check() error {
	for _, number := range [...]struct {
		name  string
		value float64
	}{{"Lambda", o.Lambda}, {"Threshold", o.Threshold}, {"ThresholdFactor", o.ThresholdFactor}} {
		if !(number.value >= 0) || math.IsInf(number.value, 1) {
			return fmt.Errorf("%w: %s is %v, and must be positive and finite", engine.ErrOption, number.name, number.value)
		}
	}
	switch {
	case o.Search < Binary || o.Search > Narrowest:
		return fmt.Errorf("%w: there is no Search %d", engine.ErrOption, o.Search)
	case o.Dependence < Independent || o.Dependence > Global:
		return fmt.Errorf("%w: there is no Dependence %d", engine.ErrOption, o.Dependence)
	case o.Draws < 0 || o.Draws > maxDraws:
		return fmt.Errorf("%w: Draws is %d, and must be from 1 to %d", engine.ErrOption, o.Draws, maxDraws)
	case o.Threshold != 0 && o.Calibration != nil:
		return fmt.Errorf("%w: give a Threshold or a Calibration, not both", engine.ErrOption)
	}
	return nil
}

func (o *Options) splits() bool { return o.SampleSplit || o.Dependence != Independent }

func (o *Options) threads() int { return cmp.Or(o.Threads, runtime.GOMAXPROCS(0)) }

func (o *Options) draws() int { return cmp.Or(o.Draws, 1000) }

// lambda is the paper's recommendation, from section 5.
func (o *Options) lambda(n, p int) float64 {
	return cmp.Or(o.Lambda, math.Sqrt(max(0, math.Log(float64(p)*math.Log(float64(n))))/2))
}

// A purpose is what a threshold is for.
type purpose int

const (
	forSearch purpose = iota
	forTest
	forLocating // which needs none
)

// simulates reports whether the threshold comes from the short simulation.
func (o *Options) simulates(use purpose) bool {
	return o.Calibration == nil && o.Threshold == 0 && (use == forTest || use == forSearch && o.Search != Narrowest)
}

func (o *Options) checkPurpose(use purpose) error {
	if use == forSearch && o.splits() {
		return fmt.Errorf("%w: sample splitting and models of dependence estimate a single change, and do not search for several", engine.ErrOption)
	}
	return nil
}

// settings spells out what the distribution of the score depends on. Saved
// calibrations are matched against it, so its wording must not change.
func (o *Options) settings(use purpose) string {
	var intervals string
	switch {
	case use == forTest:
		model := [...]string{Independent: "none", Local: "local", Global: "global"}[o.Dependence]
		intervals = fmt.Sprintf("whole-interval sample-split=%t dependence=%s", o.splits(), model)
	case o.Search == Binary:
		intervals = "binary"
	case o.Search == Wild:
		intervals = fmt.Sprintf("wild draws=%d", o.draws())
	default:
		intervals = "narrowest " + o.Seeding.String()
	}
	return fmt.Sprintf("%s lambda=%g nuclear-norm=%t known-scales=%t", intervals, o.Lambda, o.NuclearNorm, o.Scales != nil)
}
