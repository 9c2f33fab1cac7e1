package ocd

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// An Alarm is a declared change.
type Alarm struct {
	// DeclaredAfter is the number of rows that the detector had accepted. Rows
	// are counted in int64 because a stream may outlast a 32-bit int.
	DeclaredAfter int64
	// Statistics are the values at that row.
	Statistics Statistics
	// Location is nil unless the method is OCD or OCDPrime.
	Location *Location
}

// A Detector monitors one stream. Make one with [NewDetector] or [Resume]. It
// starts no goroutines, and it is not safe for concurrent use.
type Detector struct {
	options    Options
	thresholds Statistics
	floor      triple // the thresholds, with +Inf for those not watched

	baseline  baseline
	procedure procedure
	position  position

	scratch  []float64
	evidence *evidence
}

// position is the detector's place in the stream.
type position struct {
	rows      int64
	lastAlarm int64 // the row count at the last declaration, or 0

	// Between a declaration and the last of its extra rows:
	waiting    bool
	declared   int64
	statistics Statistics
	extraSums  []float64
}

// maxMagnitude keeps every square of a sum finite.
const maxMagnitude = 1e140

// NewDetector returns a detector for rows of p series. Unless opts gives the
// thresholds or asks for Theory, it simulates them, which ctx can cancel. A
// detector beyond Options.MaxMemory gives an [*engine.MemoryError].
func NewDetector(ctx context.Context, p int, opts Options) (*Detector, error) {
	o, err := opts.complete(p)
	if err != nil {
		return nil, err
	}
	thresholds, err := Calibrate(ctx, p, o)
	if err != nil {
		return nil, err
	}
	d := newDetector(p, o)
	d.setThresholds(thresholds)
	return d, nil
}

func newDetector(p int, o Options) *Detector {
	return &Detector{
		options: o, baseline: newBaseline(p, o), procedure: newProcedure(p, o),
		position: position{extraSums: make([]float64, p)},
		scratch:  make([]float64, p), evidence: newEvidence(p),
	}
}

func (d *Detector) setThresholds(thresholds Statistics) {
	d.thresholds = thresholds
	for k, threshold := range thresholds.triple() {
		d.floor[k] = cmp.Or(threshold, math.Inf(1))
	}
}

// Update takes the next row, and returns an alarm or nil. After an alarm the
// detector learns the new baseline and goes on. In steady state only an alarm
// allocates. Under NoiseAuto that state begins at most 512 rows after the start
// or the last alarm: a few of those refit the noise model, and are slow.
//
// NaN is a missing value, and adds no evidence for its series. A row of the
// wrong length gives engine.ErrShape, and an infinity or a value beyond ±1e140
// an *engine.DataError. A refused row is not counted, and changes nothing. The
// row is neither modified nor kept.
func (d *Detector) Update(row []float64) (*Alarm, error) {
	if err := d.check(row); err != nil {
		return nil, err
	}
	at := &d.position
	at.rows++
	if row = d.baseline.standardise(row, d.scratch); row == nil {
		return nil, nil
	}
	d.evidence.set(row)
	if at.waiting {
		for j, x := range d.evidence.values()[:len(row)] {
			at.extraSums[j] += x
		}
	} else {
		d.procedure.advance(d.evidence)
		if !d.reached() {
			return nil, nil
		}
		at.waiting, at.declared, at.statistics = true, at.rows, d.Statistics()
	}
	if at.rows-at.declared < int64(d.options.ExtraRows) {
		return nil, nil
	}
	return d.Flush(), nil
}

var errNotMade = fmt.Errorf("%w: the detector was not made by NewDetector or Resume", engine.ErrOption)

func (d *Detector) made() bool { return d != nil && d.procedure != nil }

func (d *Detector) check(row []float64) error {
	if !d.made() {
		return errNotMade
	}
	if len(row) != len(d.scratch) {
		return fmt.Errorf("%w: row %d has %d values, not %d", engine.ErrShape, d.position.rows, len(row), len(d.scratch))
	}
	for j, x := range row {
		if math.Abs(x) > maxMagnitude {
			cause := engine.ErrRange
			if math.IsInf(x, 0) {
				cause = engine.ErrInfinite
			}
			return &engine.DataError{Row: int(d.position.rows), Series: j, Value: x, Err: cause}
		}
	}
	return nil
}

func (d *Detector) reached() bool {
	for k, value := range d.procedure.measure(d.floor) {
		if value >= d.floor[k] {
			return true
		}
	}
	return false
}

// Waiting reports whether a change has been declared, and its alarm waits for
// Options.ExtraRows.
func (d *Detector) Waiting() bool { return d.position.waiting }

// Flush returns a waiting alarm with the extra rows seen so far, or nil. Call
// it at the end of a stream.
func (d *Detector) Flush() *Alarm {
	at := &d.position
	if !at.waiting {
		return nil
	}
	alarm := &Alarm{DeclaredAfter: at.declared, Statistics: at.statistics}
	if m, ok := d.procedure.(*multiscale); ok {
		alarm.Location = m.locate(at.extraSums, int(at.rows-at.declared), d.options.ConfidenceLevel, at.lastAlarm, at.declared)
	}
	at.waiting, at.lastAlarm = false, at.declared
	clear(at.extraSums)
	d.procedure.reset()
	d.baseline.restart()
	return alarm
}

// Reset returns the detector to the start of a stream, with the same
// thresholds.
func (d *Detector) Reset() {
	clear(d.position.extraSums)
	d.position = position{extraSums: d.position.extraSums}
	d.baseline = newBaseline(len(d.scratch), d.options)
	d.procedure.reset()
}

// Statistics returns the current value of each statistic. It costs many times
// what Update does, because Update needs only to know that they are below their
// thresholds.
func (d *Detector) Statistics() Statistics { return d.procedure.measure(everything).statistics() }

// Thresholds returns the value at which each statistic raises an alarm, or zero
// for one that is not watched.
func (d *Detector) Thresholds() Statistics { return d.thresholds }

// Rows returns the number of rows accepted so far.
func (d *Detector) Rows() int64 { return d.position.rows }

// TrainingLeft returns the number of rows still to come before monitoring starts.
func (d *Detector) TrainingLeft() int { return d.baseline.training() }

// Silent lists the series that can give no evidence yet, because they have been
// constant or nearly always missing. Each joins in once it has varied.
func (d *Detector) Silent() []int {
	var series []int
	for j := range d.scratch {
		if d.baseline.silent(j) {
			series = append(series, j)
		}
	}
	return series
}
