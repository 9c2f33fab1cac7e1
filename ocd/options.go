package ocd

import (
	"cmp"
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

func nameOf[T ~int](value T, names []string) string {
	if value < 0 || int(value) >= len(names) {
		return fmt.Sprintf("%T(%d)", value, value)
	}
	return names[value]
}

// Sparsity chooses the statistics that OCD and OCDPrime watch beside the
// diagonal one.
type Sparsity int

// The values of Options.Sparsity.
const (
	Sparse   Sparsity = iota // as in the 2023 paper; it finds dense changes too, a little later
	Dense                    // for changes that move most series
	Adaptive                 // both, as in the 2022 paper
)

// String returns sparse, dense or adaptive.
func (s Sparsity) String() string { return nameOf(s, sparsityNames) }

var sparsityNames = []string{Sparse: "sparse", Dense: "dense", Adaptive: "adaptive"}

// Noise says what to assume about the rows while nothing changes, and so what
// the detector has to learn.
type Noise int

// The values of Options.Noise.
const (
	// NoiseAuto learns each series' mean and scale, and what it does by itself:
	// cycles, drift, counting, outliers, autocorrelation and common factors.
	NoiseAuto Noise = iota
	// NoiseGaussian is independent Gaussian noise. Only each series' mean and
	// scale are learnt.
	NoiseGaussian
	// NoiseStandard is independent Gaussian noise of mean 0 and variance 1: the
	// published method, with no training. After an alarm the variance stays 1, and
	// the new mean is learnt while monitoring goes on.
	NoiseStandard
)

// String returns auto, gaussian or standard.
func (n Noise) String() string {
	return nameOf(n, []string{NoiseAuto: "auto", NoiseGaussian: "gaussian", NoiseStandard: "standard"})
}

// Options configure a Detector. The zero value is the published ocd, with
// simulated thresholds. [Recommended] is a better start.
type Options struct {
	Method   Method
	Sparsity Sparsity

	// Beta is a lower bound on the Euclidean norm of the change, in noise
	// standard deviations. The default is 1. XieSiegmund, Chan and Grid ignore it.
	Beta float64
	// WideGrid extends the scales of OCD and OCDPrime up to 1, so that a very
	// small Beta costs little when the change is large (section 3.5).
	WideGrid bool
	// Window is the longest run of rows that XieSiegmund and Chan sum. The
	// default is 200.
	Window int

	// Patience is the mean number of monitored rows to a false alarm. The
	// default is 5000.
	Patience int
	// Theory takes the thresholds from the papers' bounds instead of simulating
	// them. They are instant and conservative. Only OCD and OCDPrime have them.
	Theory bool
	// Fitted takes the thresholds from a formula that was fitted to simulations, and
	// so starts at once. There is one for Grid, and for OCD with the default Beta
	// and no WideGrid. Other thresholds are still simulated.
	Fitted bool
	// Thresholds, unless all zero, are used as they stand, in place of Theory,
	// Fitted and Sparsity. A statistic whose threshold is zero is not watched. Patience then
	// only tells NoiseAuto how rarely outliers may pass for a change.
	Thresholds Statistics
	// Runs is the number of simulated streams. The default is from 100 to 1000,
	// and larger where they are cheap.
	Runs int
	// Cache keeps simulated thresholds for the next detector with these settings,
	// in the folder that HDCD_CACHE names, or else in the user's cache folder.
	Cache bool

	Noise Noise
	// Train is the number of rows that only teach what is normal, at the start of the
	// stream or of a series. The default is 100. NoiseStandard takes none.
	Train int
	// Season is the rows of a cycle that every series has. It needs NoiseAuto, which
	// finds most cycles by itself, and twice as much training, which is then the default.
	Season int

	// ConfidenceLevel is that of an alarm's interval. The default is 0.95.
	ConfidenceLevel float64
	// ExtraRows delays each alarm by this many rows, which sharpen its support
	// and interval. It needs OCD, OCDPrime or Grid.
	ExtraRows int

	// MaxMemory is the most bytes that the detector may expect to need. The
	// default is 4 GiB.
	MaxMemory int64

	Seed     uint64             // for the simulation
	Threads  int                // for the simulation; zero means GOMAXPROCS
	Progress func(done float64) // of the simulation, from 0 to 1; may be nil
	Diagnose func(Diagnostic)   // is given each warning as it arises; may be nil
}

// gridAbove is the number of series beyond which OCD's memory and time, which grow
// as p², are too much for a default.
const gridAbove = 500

// Recommended returns the options that hdcd monitor uses for p series: OCD with
// Adaptive sparsity, or Grid above 500 series, with Fitted thresholds.
func Recommended(p int) Options {
	if p > gridAbove {
		return Options{Method: Grid, Fitted: true}
	}
	return Options{Sparsity: Adaptive, Fitted: true}
}

// Limits that keep a mistyped option from overflowing a count or a scale.
const (
	minBeta, maxBeta = 1e-6, 1e6
	maxWindow        = 1 << 20
	maxRuns          = 1 << 20
)

// Check reports an option that is out of range or conflicts with another. The
// error wraps engine.ErrOption.
func (o Options) Check() error {
	if o.Method < 0 || int(o.Method) >= len(methods) {
		return fmt.Errorf("%w: unknown method %d", engine.ErrOption, int(o.Method))
	}
	var fault string
	method, t := o.method(), o.Thresholds
	switch {
	case o.Sparsity < Sparse || o.Sparsity > Adaptive:
		fault = fmt.Sprintf("unknown sparsity %d", int(o.Sparsity))
	case o.Noise < NoiseAuto || o.Noise > NoiseStandard:
		fault = fmt.Sprintf("unknown noise %d", int(o.Noise))
	case o.Beta != 0 && !(o.Beta >= minBeta && o.Beta <= maxBeta):
		fault = fmt.Sprintf("beta must be from %g to %g, not %g", minBeta, maxBeta, o.Beta)
	case o.Window < 0 || o.Window > maxWindow:
		fault = fmt.Sprintf("the window must be from 1 to %d rows, not %d", maxWindow, o.Window)
	case o.Runs < 0 || o.Runs > maxRuns:
		fault = fmt.Sprintf("the number of runs must be from 1 to %d, not %d", maxRuns, o.Runs)
	case min(o.Patience, o.Train, o.ExtraRows, o.Threads) < 0 || o.MaxMemory < 0:
		fault = "the patience, training rows, extra rows, threads and memory limit cannot be negative"
	case !(o.ConfidenceLevel >= 0 && o.ConfidenceLevel < 1):
		fault = fmt.Sprintf("the confidence level must be between 0 and 1, not %g", o.ConfidenceLevel)
	case !(min(t.Diagonal, t.Dense, t.Sparse) >= 0):
		fault = fmt.Sprintf("thresholds cannot be negative or NaN: %+v", t)
	case t.triple().only(method.statistics) != t.triple():
		fault = fmt.Sprintf("a threshold is for a statistic that %v lacks: %+v", o.Method, t)
	case o.Noise == NoiseStandard && o.Train != 0:
		fault = "standardised rows need no training"
	case o.Season < 0 || o.Season == 1 || o.Season > maxWindow:
		fault = fmt.Sprintf("the season must be from 2 to %d rows, not %d", maxWindow, o.Season)
	case o.Season > 0 && o.Noise != NoiseAuto:
		fault = fmt.Sprintf("a season needs the noise model, not %v noise", o.Noise)
	case o.Train > 0 && o.Train < 2*o.Season:
		fault = fmt.Sprintf("a season of %d rows needs a training of at least %d, not %d", o.Season, 2*o.Season, o.Train)
	case o.Theory && method.theory == nil:
		fault = fmt.Sprintf("%v has no theoretical thresholds: simulate them", o.Method)
	case o.ExtraRows != 0 && !method.locates:
		fault = fmt.Sprintf("extra rows are for a method that locates the change, not %v", o.Method)
	case (o.WideGrid || o.Sparsity != Sparse) && !method.hasScales:
		fault = fmt.Sprintf("the wide grid and the sparsity are for ocd and ocd-prime, not %v", o.Method)
	case o.Window != 0 && !method.hasWindow:
		fault = fmt.Sprintf("the window is for xie-siegmund and chan, not %v", o.Method)
	default:
		return nil
	}
	return fmt.Errorf("%w: %s", engine.ErrOption, fault)
}

// complete checks the options for p series, and fills in their defaults.
func (o Options) complete(p int) (Options, error) {
	if err := cmp.Or(kernels.Err(), o.Check()); err != nil {
		return o, err
	}
	if p < 1 {
		return o, fmt.Errorf("%w: %d series", engine.ErrShape, p)
	}
	o = o.withDefaults(p)
	return o, checkMemory(p, o)
}

func (o Options) withDefaults(p int) Options {
	o.Beta = cmp.Or(o.Beta, 1)
	o.Patience = cmp.Or(o.Patience, 5000)
	o.ConfidenceLevel = cmp.Or(o.ConfidenceLevel, 0.95)
	o.MaxMemory = cmp.Or(o.MaxMemory, 4<<30)
	o.Runs = cmp.Or(o.Runs, int(math.Max(100, math.Min(1000, 1e8/float64(o.Patience)/float64(p)))))
	if o.method().hasWindow {
		o.Window = cmp.Or(o.Window, defaultWindow)
	}
	if o.Noise != NoiseStandard {
		o.Train = cmp.Or(o.Train, max(100, 2*o.Season))
	}
	return o
}

// AdvisedTraining returns, for p series, the Train below which a change of size
// Beta soon after the training may be taken for normal and missed. The
// patience holds either way. It is 0 for NoiseStandard.
func (o Options) AdvisedTraining(p int) int {
	if o.Noise == NoiseStandard || p < 1 {
		return 0
	}
	// Such a change can never show more evidence than rows × β², and it needs about 4 ln(pγ).
	o = o.withDefaults(p)
	needed := 4 * math.Log(float64(p)*float64(o.Patience)) / (o.Beta * o.Beta)
	return int(math.Ceil(math.Min(math.Max(needed, 30), math.MaxInt32)))
}
