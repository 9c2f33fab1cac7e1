package ocd

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// A Detector monitors one stream. Make one with [NewDetector] or [Resume]. It
// starts no goroutines, and it is not safe for concurrent use.
type Detector struct {
	p          int
	options    Options
	thresholds Statistics

	standardiser  standardiser
	procedure     procedure
	position      position
	recent        recent
	raw, evidence *evidence // the row in hand, and its scores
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

// settlingRows is the longest that an event is taken to go on after a declaration.
const settlingRows = 100

// maxMagnitude keeps every square of a sum finite.
const maxMagnitude = 1e140

// NewDetector returns a detector for rows of p series. Unless opts gives the
// thresholds or asks for Theory, it simulates them, which ctx can cancel. A
// detector beyond Options.MaxMemory gives an [*engine.MemoryError].
func NewDetector(ctx context.Context, p int, opts Options) (*Detector, error) {
	if err := opts.Check(); err != nil {
		return nil, err
	}
	o := opts.withDefaults(p)
	if o.Train < o.AdvisedTraining(p) {
		o.warn("short-training", nil, "the training of %d rows is too short: a change of size %g soon after it may be taken for the baseline and missed", o.Train, o.Beta)
	}
	thresholds, err := Calibrate(ctx, p, opts)
	if err != nil {
		return nil, err
	}
	d := newDetector(p, o)
	d.thresholds = thresholds
	return d, nil
}

func newDetector(p int, o Options) *Detector {
	return &Detector{
		p: p, options: o, standardiser: newStandardiser(p, o), procedure: o.method().start(p, o),
		position: position{extraSums: make([]float64, p)}, recent: newRecent(p), raw: newEvidence(p), evidence: newEvidence(p),
	}
}

// Update takes the next row, and returns an alarm or nil. After an alarm the
// detector moves its levels and goes on watching. In steady state only an alarm
// allocates. Under NoiseAuto the update that ends the training is slow, as it fits
// the noise model. Later fits allocate too, but are spread over many updates.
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
	evidence := d.raw
	if d.standardiser.known {
		d.recent.add(row, d.raw)
	} else {
		scores := d.standardiser.standardise(row)
		d.remember(row)
		if scores == nil {
			d.warnOfSilentSeries()
			return nil, nil
		}
		evidence = d.evidence
		evidence.set(scores)
		evidence.varianceError = d.standardiser.VarianceError()
	}
	if at.waiting {
		for j, x := range evidence.values()[:len(row)] {
			at.extraSums[j] += x
		}
	} else {
		d.procedure.advance(evidence)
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

// remember keeps a row as the model read it.
func (d *Detector) remember(row []float64) {
	measured, reread := d.standardiser.Measured()
	if measured != nil {
		row = measured
		d.raw.set(row)
	}
	d.recent.add(row, d.raw)
	for _, j := range reread {
		d.recent.forget(j)
	}
}

func (d *Detector) warnOfSilentSeries() {
	if d.TrainingLeft() > 0 {
		return
	}
	if silent := d.Silent(); silent != nil {
		d.options.warn("silent-series", silent, "these series were constant or had too few values in the training that ended at row %d, and give no evidence until they vary", d.Rows())
	}
}

var errNotMade = fmt.Errorf("%w: the detector was not made by NewDetector or Resume", engine.ErrOption)

func (d *Detector) made() bool { return d != nil && d.procedure != nil }

func (d *Detector) orZero() *Detector { return cmp.Or(d, &zeroDetector) }

var zeroDetector Detector

// check also fills d.raw.
func (d *Detector) check(row []float64) error {
	if !d.made() {
		return errNotMade
	}
	if len(row) != d.p {
		return fmt.Errorf("%w: row %d has %d values, not %d", engine.ErrShape, d.position.rows, len(row), d.p)
	}
	d.raw.set(row)
	if d.raw.largest <= maxMagnitude {
		return nil
	}
	j, cause := slices.IndexFunc(row, func(x float64) bool { return math.Abs(x) > maxMagnitude }), engine.ErrRange
	if math.IsInf(row[j], 0) {
		cause = engine.ErrInfinite
	}
	return &engine.DataError{Row: int(d.position.rows), Series: j, Value: row[j], Err: cause}
}

func (d *Detector) reached() bool {
	floor := d.thresholds.floor()
	for k, value := range d.procedure.measure(floor) {
		if value >= floor[k] {
			return true
		}
	}
	return false
}

// Waiting reports whether a change has been declared, and its alarm waits for
// Options.ExtraRows.
func (d *Detector) Waiting() bool { return d.made() && d.position.waiting }

// Flush returns a waiting alarm with the extra rows seen so far, or nil if there is
// none or it turns out to be part of the last. Call
// it at the end of a stream.
func (d *Detector) Flush() *Alarm {
	if !d.Waiting() {
		return nil
	}
	at := &d.position
	alarm := &Alarm{DeclaredAfter: at.declared, Statistics: at.statistics}
	if l, ok := d.procedure.(locator); ok {
		alarm.Location = l.locate(at, d.options.ConfidenceLevel)
	}
	if d.declaredByDenseAlone() {
		from := max(at.lastAlarm, at.declared-d.denseReach())
		alarm.Location.Confidence[0] = min(alarm.Location.Confidence[0], from)
	}
	found := d.describe(alarm)
	changed := alarm.Series()
	// Soon after an alarm, only a plain step is another event.
	found.drifts = found.drifts && at.lastAlarm > 0 && at.declared-at.lastAlarm <= int64(min(d.options.Train, settlingRows))
	at.waiting, at.lastAlarm = false, at.declared
	clear(at.extraSums)
	d.procedure.reset()
	d.standardiser.rebase(found, changed)
	d.recent.since = d.recent.rows - found.rows
	if found.drifts {
		d.options.warn("still-moving", columnsOf(changed), "at row %d these series were still moving after the last change, which is not another alarm", at.declared)
		return nil
	}
	return alarm
}

// denseReach is how long ago such a change may have been. One of size β adds β² a row
// to a statistic whose mean is p, and seldom takes much more than its usual delay.
func (d *Detector) denseReach() int64 {
	const delays = 2.5
	return int64(delays * (d.thresholds.Dense - float64(d.p)) / square(d.options.Beta))
}

// declaredByDenseAlone reports a change for which ocd's interval was not made: no series
// need stand out, so those that set its length may do so by chance. The paper's own
// thresholds keep the paper's interval.
func (d *Detector) declaredByDenseAlone() bool {
	value, floor := d.position.statistics.triple(), d.thresholds.floor()
	return d.options.Fitted && !d.options.Theory && d.options.Method == OCD && value[diagonal] < floor[diagonal] && value[sparse] < floor[sparse]
}

// Reset returns the detector to the start of a stream, with the same
// thresholds.
func (d *Detector) Reset() {
	if !d.made() {
		return
	}
	clear(d.position.extraSums)
	d.position = position{extraSums: d.position.extraSums}
	d.standardiser = newStandardiser(d.p, d.options)
	d.recent.reset()
	d.procedure.reset()
}

// Statistics returns the current value of each statistic. It costs many times
// what Update does, because Update needs only to know that they are below their
// thresholds.
func (d *Detector) Statistics() Statistics {
	if !d.made() {
		return Statistics{}
	}
	return d.procedure.measure(everything).statistics()
}

// Thresholds returns the value at which each statistic raises an alarm, or zero
// for one that is not watched.
func (d *Detector) Thresholds() Statistics { return d.orZero().thresholds }

// Rows returns the number of rows accepted so far.
func (d *Detector) Rows() int64 { return d.orZero().position.rows }

// TrainingLeft returns the number of rows still to come before monitoring starts.
func (d *Detector) TrainingLeft() int {
	return d.orZero().standardiser.train - d.orZero().standardiser.rows
}

// Silent lists the series that can give no evidence yet, because they have been
// constant or nearly always missing. Each joins in once it has varied.
func (d *Detector) Silent() []int {
	var series []int
	for j := range d.orZero().p {
		if d.standardiser.Silent(j) {
			series = append(series, j)
		}
	}
	return series
}
