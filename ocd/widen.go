package ocd

import (
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
)

// Widen makes the detector one for rows of p series, with the new ones at the end.
// Each of those trains by itself once it has values, while the others stay watched.
//
// The thresholds are found again from opts, which may name another method, but not
// another Noise, Train or Season. What is normal for the old series is kept. So is Grid's
// evidence; other methods gather theirs afresh, so leave room for several series
// at a time. Widening fails while an alarm is Waiting, and then changes nothing.
func (d *Detector) Widen(ctx context.Context, p int, opts Options) error {
	if !d.made() {
		return errNotMade
	}
	o, err := opts.complete(p)
	switch {
	case err != nil:
		return err
	case p < d.p:
		return fmt.Errorf("%w: %d series are fewer than %d", engine.ErrShape, p, d.p)
	case o.Noise != d.options.Noise || o.Train != d.options.Train || o.Season != d.options.Season:
		return fmt.Errorf("%w: widening cannot change the noise, the training or the season", engine.ErrOption)
	case d.Waiting():
		return fmt.Errorf("%w: an alarm is waiting for its extra rows", engine.ErrOption)
	}
	thresholds, err := Calibrate(ctx, p, opts)
	if err != nil {
		return err
	}
	old := d.procedure
	d.p, d.options, d.thresholds, d.procedure = p, o, thresholds, o.method().start(p, o)
	if heir, ok := d.procedure.(heir); ok {
		heir.inherit(old)
	}
	d.position.extraSums, d.raw, d.evidence = make([]float64, p), newEvidence(p), newEvidence(p)
	d.standardiser.scores = make([]float64, p)
	d.standardiser.Widen(p)
	d.recent.widen(p)
	return nil
}

// An heir is a procedure that can go on from one for fewer series.
type heir interface{ inherit(from procedure) }

// Forget clears what was learnt of series j, so that its place in the row can go
// to a new series. It gives engine.ErrShape if there is no such place.
func (d *Detector) Forget(j int) error {
	if !d.made() {
		return errNotMade
	}
	if j < 0 || j >= d.p {
		return fmt.Errorf("%w: there is no series %d among %d", engine.ErrShape, j, d.p)
	}
	d.standardiser.Forget(j)
	d.recent.forget(j)
	return nil
}
