package inspect

import (
	"cmp"
	"fmt"
	"math"
	"runtime"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/method"
)

// A Dependence is a model of the correlation between series, for Algorithm 5.
type Dependence string

// The models of section 6.2. Their one parameter is estimated from the data.
const (
	// Independent is no correlation.
	Independent Dependence = ""
	// Local is a correlation of ρ^|i−j| between series i and j.
	Local Dependence = "local"
	// Global is one correlation between every two series.
	Global Dependence = "global"
)

// Options selects a variant of inspect. The zero value is the recommended one.
type Options struct {
	// Search is engine.Binary, which is the default, engine.Wild (Algorithm 4 with
	// β = 0) or engine.Narrowest.
	Search engine.Search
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

const name = "inspect"

var searches = []engine.Search{engine.Binary, engine.Wild, engine.Narrowest}

// maxDraws keeps a mistyped count from exhausting memory.
const maxDraws = 10_000_000

func (o *Options) check() error {
	switch {
	case o.Dependence != Independent && o.Dependence != Local && o.Dependence != Global:
		return method.BadOption("the dependence must be local or global, not %q", o.Dependence)
	case o.Draws < 0 || o.Draws > maxDraws:
		return method.BadOption("Draws is %d, and must be from 1 to %d", o.Draws, maxDraws)
	case o.Threshold != 0 && o.Calibration != nil:
		return method.BadOption("give a Threshold or a Calibration, not both")
	}
	return cmp.Or(
		method.CheckSearch(name, o.Search, searches), method.CheckPositive("Lambda", o.Lambda),
		method.CheckPositive("Threshold", o.Threshold), method.CheckPositive("ThresholdFactor", o.ThresholdFactor))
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
	return o.Calibration == nil && o.Threshold == 0 && (use == forTest || use == forSearch && o.Search != engine.Narrowest)
}

func (o *Options) checkPurpose(use purpose) error {
	if use == forSearch && o.splits() {
		return method.BadOption("sample splitting and models of dependence estimate one change, so ask for a single one")
	}
	return nil
}

// subject spells out what the distribution of the score depends on.
func (o *Options) subject(use purpose, n, p int) calibrate.Subject {
	intervals := "binary"
	switch {
	case use == forTest:
		intervals = fmt.Sprintf("whole-interval sample-split=%t dependence=%s", o.splits(), cmp.Or(o.Dependence, "none"))
	case o.Search == engine.Wild:
		intervals = fmt.Sprintf("wild draws=%d", o.draws())
	case o.Search == engine.Narrowest:
		intervals = "narrowest " + o.Seeding.String()
	}
	settings := fmt.Sprintf("%s lambda=%g nuclear-norm=%t known-scales=%t", intervals, o.Lambda, o.NuclearNorm, o.Scales != nil)
	return calibrate.Subject{Method: name, N: n, P: p, Settings: settings}
}
