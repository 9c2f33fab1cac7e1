package ocd

import (
	"context"
	"fmt"
	"math"

	"github.com/hdcd-go/hdcd/engine"
)

// An Alarm is a declared change.
type Alarm struct {
	// DeclaredAfter is the number of rows that the detector had accepted.
	DeclaredAfter int64
	// Statistics are the values at that row.
	Statistics Statistics
	// Location is nil unless the method is OCD or OCDPrime.
	Location *Location
}

// A Detector monitors one stream. It starts no goroutines, and it is not safe
// for concurrent use.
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
	Rows      int64
	LastAlarm int64 // the row count at the last declaration, or 0

	// Between a declaration and the last of its extra rows:
	Waiting    bool
	Declared   int64
	Statistics Statistics
	ExtraSums  []float64
}

// maxMagnitude keeps every square of a sum finite.
const maxMagnitude = 1e140

// NewDetector returns a detector for rows of p series. Unless opts gives the thresholds
// or asks for Theory, it simulates them, which ctx can cancel. A p that is too
// large gives ErrMemory.
func NewDetector(ctx context.Context, p int, opts Options) (*Detector, error) {
	o, err := opts.complete(p)
	if err != nil {
		return nil, err
	}
	thresholds, err := Calibrate(ctx, p, o)
	if err != nil {
		return nil, err
	}
	return newDetector(p, o, thresholds), nil
}

func newDetector(p int, o Options, thresholds Statistics) *Detector {
	d := &Detector{
		options: o, thresholds: thresholds, floor: thresholds.triple(),
		baseline: newBaseline(p, o), procedure: newProcedure(p, o),
		position: position{ExtraSums: make([]float64, p)},
		scratch:  make([]float64, p), evidence: newEvidence(p),
	}
	for k, threshold := range d.floor {
		if threshold == 0 {
			d.floor[k] = math.Inf(1)
		}
	}
	return d
}

// Update takes the next row, and returns an alarm or nil. After an alarm the
// detector learns the new baseline and goes on. In steady state only an alarm
// allocates. Unless the noise is Gaussian or Standardised, that state begins
// after at most 512 rows: a few of those refit the noise model, and are slow.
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
	at.Rows++
	if row = d.baseline.standardise(row, d.scratch); row == nil {
		return nil, nil
	}
	d.evidence.set(row)
	if at.Waiting {
		for j, x := range d.evidence.values()[:len(row)] {
			at.ExtraSums[j] += x
		}
	} else {
		d.procedure.advance(d.evidence)
		if !d.reached() {
			return nil, nil
		}
		at.Waiting, at.Declared, at.Statistics = true, at.Rows, d.Statistics()
	}
	if at.Rows-at.Declared < int64(d.options.ExtraRows) {
		return nil, nil
	}
	return d.Flush(), nil
}

func (d *Detector) check(row []float64) error {
	if len(row) != len(d.scratch) {
		return fmt.Errorf("%w: row %d has %d values, not %d", engine.ErrShape, d.position.Rows, len(row), len(d.scratch))
	}
	for j, x := range row {
		if math.Abs(x) > maxMagnitude {
			cause := engine.ErrRange
			if math.IsInf(x, 0) {
				cause = engine.ErrInfinite
			}
			return &engine.DataError{Row: int(d.position.Rows), Series: j, Value: x, Err: cause}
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
func (d *Detector) Waiting() bool { return d.position.Waiting }

// Flush returns a waiting alarm with the extra rows seen so far, or nil. Call
// it at the end of a stream.
func (d *Detector) Flush() *Alarm {
	at := &d.position
	if !at.Waiting {
		return nil
	}
	alarm := &Alarm{DeclaredAfter: at.Declared, Statistics: at.Statistics}
	if m, ok := d.procedure.(*multiscale); ok {
		alarm.Location = m.locate(at.ExtraSums, int(at.Rows-at.Declared), d.options.Confidence, at.LastAlarm, at.Declared)
	}
	at.Waiting, at.LastAlarm = false, at.Declared
	clear(at.ExtraSums)
	d.procedure.reset()
	d.baseline.restart()
	return alarm
}

// Reset returns the detector to the start of a stream, with the same
// thresholds.
func (d *Detector) Reset() {
	clear(d.position.ExtraSums)
	d.position = position{ExtraSums: d.position.ExtraSums}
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
func (d *Detector) Rows() int64 { return d.position.Rows }

// Training returns the number of rows still to come before monitoring starts.
func (d *Detector) Training() int { return d.baseline.training() }

// AdvisedTraining returns the Options.Train below which a change of size Beta
// soon after the training may be missed. The patience holds either way.
func (d *Detector) AdvisedTraining() int { return advisedTraining(len(d.scratch), d.options) }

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
