package model

import "math"

// A kind is how a series is judged.
type kind uint8

const (
	skipped   kind = iota // constant, or nearly empty
	noiseless             // a few flat runs
	steady                // steps, and noise with a short memory
	restless              // anything else
	copied                // another series, perhaps in other units
)

// Traits are what a series does by itself. docs/noise.md explains each.
type Traits uint16

// The traits.
const (
	Counter Traits = 1 << iota
	Held
	Flag
	Stuck
	Coarse
	Noiseless
	Copy
	Season
	Trend
	Drift
	Bursty
	Spiky
	Volatile
	Autocorrelated
	Relative
)

var traitWords = [...]string{
	"counter", "held", "flag", "stuck", "coarse", "noiseless", "copy", "season", "trend", "drift", "bursty", "spiky", "volatile", "autocorrelated", "relative",
}

// Words names the traits.
func (t Traits) Words() (words []string) {
	for bit, word := range traitWords {
		if t&(1<<bit) != 0 {
			words = append(words, word)
		}
	}
	return words
}

// A series is the model of one. Once read and rid of its cycles, it is measured
// from its origin in its unit. A place counts its observed values.
type series struct {
	kind     kind
	traits   Traits
	brief    bool // too much so for the cycles that it may have
	forgets  bool // sooner than its first lags suggest
	suspect  bool // of having a cycle
	count    int  // observed values
	original int  // of a copy
	periods  []float64

	origin, unit float64
	shrunk       float64 // what it was first divided by, so that its differences do not overflow
	variance     float64 // half that of its clipped differences
	loneTicks    int     // single values that leave a level and return to it exactly

	// The lag-1 coefficient: its own estimate, count times the variance of that, and once pooled.
	ownMemory, memoryDoubt, memory float64

	// A steady series has levels between steps, which are places.
	steps                        []int
	levels                       []float64
	firstLevel                   [1]float64 // room for most series' levels
	limit, scale                 float64    // where its residuals are clipped, and their deviation then
	excess, shortfall, inflation float64    // see measureMisfit
	sharpness                    float64
	stepRows                     []int
	company                      float64 // twice the log of how much more often than by chance other series step where it does
	isWide                       bool    // its unit covers a second mode or a long tail
	isLoud                       bool    // somewhere
	spikes                       tail
	reported                     [][2]int // the rows of the runs that are events
	swings                       int      // spikes that one of the other sign follows at once
	runs                         []run

	// widths[k] is the deviation of a restless series' contrasts between 2^k rows and the next
	// 2^k. For a steady one it is the variance at 2^(k+1) rows, where white noise has 1.
	widths           [mostWidths]float32
	rarer            [mostWidths]float32
	drift, heaviness float64

	events   []Event
	shown    []step    // the steps that White has
	loadings []float64 // on the factors, of unit length over the series of its kind
	slopes   []float64 // on the factors' scores, which have unit variance
	gain     float64   // by which what they leave was multiplied
}

// A Summary says what one series is like.
type Summary struct {
	Traits  Traits
	Periods []float64
	// Scale is the deviation of its noise in the data's units, or 0 if it was skipped.
	Scale    float64
	Memory   float64 // its lag-1 coefficient
	Outliers int
	Original int // the series that it repeats, if it is a Copy
}

// Summary describes series j.
func (m *Model) Summary(j int) Summary {
	s := &m.series[j]
	fit := m.fitOf(j)
	out := Summary{Traits: s.traits | fit.traits, Periods: s.periods, Original: s.original}
	switch fit.kind {
	case skipped:
		return Summary{}
	case noiseless:
		out.Scale = s.unit / plainStep
	case steady:
		out.Scale, out.Memory, out.Outliers = s.unit*fit.scale, fit.memory, fit.spikes.count()
	default:
		out.Scale, out.Memory = s.unit, fit.memory
	}
	if s.traits&Relative != 0 {
		out.Scale *= math.Exp(s.origin)
	}
	out.Scale = max(math.SmallestNonzeroFloat64, min(out.Scale*s.shrunk, math.MaxFloat64))
	return out
}

// restore puts a level back in the data's units.
func (s *series) restore(level float64) float64 {
	level = s.origin + float64(level*s.unit)
	if s.traits&Relative != 0 {
		level = math.Exp(level)
	}
	return clip(level*s.shrunk, math.MaxFloat64)
}

// fitOf returns the model that holds for series j, in its own units.
func (m *Model) fitOf(j int) *series {
	if m.series[j].kind == copied {
		j = m.series[j].original
	}
	return &m.series[j]
}

// HasRestless reports whether any series was left out of White for its own movement.
func (m *Model) HasRestless() bool { return len(m.ofKind(restless)) > 0 }

// Filtered reports whether dependence was estimated and removed.
func (m *Model) Filtered() bool {
	return m.Factors > 0 || m.count(func(s *series) bool { return s.kind == steady && s.traits&Autocorrelated != 0 }) > 0
}
