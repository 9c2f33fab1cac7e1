package hdcd

import (
	"cmp"
	"fmt"
	"math"
	"reflect"
	"strconv"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

// Options configure [Detect]. The zero value is the recommended setting.
type Options struct {
	// Method is the method with its own settings. Nil means that of Calibration, if
	// there is one; or else ESAC, or sparse likelihood under [NoisePoisson].
	Method Method
	// Noise is what to assume about the noise.
	Noise Noise
	// Find is the kinds of change to report. Empty means [KindMean]. The others need
	// [NoiseAuto], and one event is then reported once, as the kind that explains it best.
	Find []Kind
	// Difference looks for changes in the mean step from row to row: in the slope
	// of a trend, or the drift of a random walk. Shifts are then in units a row.
	Difference bool
	// Season, if not 0, is the length in rows of a cycle to remove from every series.
	Season int
	// Baseline, if not nil, has the same series over a stretch in which nothing
	// changed. The data is first decorrelated by its covariance.
	Baseline *engine.Matrix
	// BaselineNames, if not nil, names the series of Baseline. They are then matched
	// to Names, so they may be in another order, and more.
	BaselineNames []string
	// Single estimates the one most likely change. If it falls short of the
	// threshold it is still reported, with a warning, unless FalseAlarmRate,
	// Threshold or Calibration was set.
	Single bool
	// Search is one of the method's searches for several changes. Empty means its default.
	Search engine.Search

	// FalseAlarmRate is the chance of reporting anything when nothing changed.
	// Under [NoiseAuto] it is an upper bound, and zero means 0.01.
	// Under [NoiseGaussian], zero means the method's published threshold, and
	// anything else is met by simulation. Set at most one of FalseAlarmRate,
	// Threshold and Calibration, though a calibration's own rate may stay set.
	FalseAlarmRate float64
	// Threshold is the score that a change must reach, for methods that have one.
	Threshold float64
	// Calibration is a threshold that [Calibrate] simulated earlier.
	Calibration *engine.Calibration
	// ThresholdFactor multiplies the threshold, wherever that came from, or ESAC's
	// penalty for detection. More gives fewer changes. Zero means 1.
	ThresholdFactor float64
	// Runs is the number of data sets behind a simulated threshold. Zero leaves
	// it to the method.
	Runs int

	// MinSegment is the fewest rows between two changes, or between a change and
	// an end. It and MaxChanges apply after the search, by dropping the weakest
	// changes. Zero means no limit.
	MinSegment int
	// MaxChanges is the most changes to report. Zero means no limit.
	MaxChanges int

	// MinPercent and Direction come after those. They keep the series that moved by at
	// least that percentage, and that way, and the changes and bursts that still have
	// one. With either, the largest percentage comes first. A move that has no
	// percentage, as from a level near 0, counts as the largest.
	MinPercent float64
	Direction  Direction
	// Better has, for [DirectionWorse], the direction in which each series improves. One
	// whose entry is empty is worse either way.
	Better []Direction

	// Names has a name for each series. Nil numbers them from 0.
	Names []string
	// Times, if not nil, gives the label of a row.
	Times func(row int) string

	// Threads is the most goroutines to use. Zero means GOMAXPROCS.
	Threads int
	// Seed fixes every random choice.
	Seed uint64
	// Progress, if not nil, is called with the share done, and never concurrently.
	Progress func(done float64)
}

// Check reports options that no data could make valid. [Detect] checks them
// too; call it to fail before reading a large file. The error wraps
// [engine.ErrOption] or [engine.ErrCalibration].
func (o Options) Check() error {
	o = o.withDefaults()
	if v := reflect.ValueOf(o.Method); v.Kind() == reflect.Pointer && v.IsNil() {
		return method.BadOption("the method is a nil %T", o.Method)
	}
	adapter, _ := method.Unwrap(o.Method.Handle())
	name, can := o.Method.String(), adapter.Traits()
	switch {
	case o.MinSegment < 0 || o.MaxChanges < 0 || o.Threads < 0 || o.Runs < 0:
		return method.BadOption("the minimum segment and the numbers of changes, threads and runs cannot be negative")
	case !(o.FalseAlarmRate >= 0 && o.FalseAlarmRate < 1):
		return method.BadOption("the false-alarm rate must be between 0 and 1, not %v", o.FalseAlarmRate)
	case math.IsNaN(o.Threshold) || math.IsInf(o.Threshold, 0):
		return method.BadOption("the threshold must be finite, not %v", o.Threshold)
	case o.FalseAlarmRate != 0 && o.Threshold != 0, o.Calibration != nil && (o.FalseAlarmRate != 0 || o.Threshold != 0):
		return method.BadOption("give only one of a false-alarm rate, a threshold and a calibration")
	case o.Threshold != 0 && !can.Law.TakesValue:
		return method.BadOption("%s takes no threshold; give a threshold factor, a false-alarm rate or a calibration", name)
	case o.Calibration != nil && o.Calibration.Method != name:
		return fmt.Errorf("%w: it was made for %q, not %q", engine.ErrCalibration, o.Calibration.Method, name)
	}
	return cmp.Or(
		method.CheckSearch(name, o.Search, can.Searches), method.CheckPositive("the threshold factor", o.ThresholdFactor),
		checkNoise(o), checkKinds(o), checkFilters(o), adapter.Check(o.request()))
}

func (o Options) withDefaults() Options {
	if o.Method == nil {
		o.Method = method.Default(defaults(), o.Calibration, o.Noise == NoisePoisson)
	}
	if o.Calibration != nil && o.FalseAlarmRate == o.Calibration.FalseAlarmRate {
		o.FalseAlarmRate = 0
	}
	o.Noise = cmp.Or(o.Noise, defaultNoise(o))
	return o
}

func (o Options) name(series int) string {
	if o.Names == nil {
		return strconv.Itoa(series)
	}
	return o.Names[series]
}
