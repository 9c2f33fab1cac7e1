package hdcd

import (
	"cmp"
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
)

// A Detector is [Detect] for many matrices of one shape. It checks its options once, and
// keeps its buffers and any simulated threshold from call to call. With Threads set to 1
// it starts no goroutines.
//
// Make one with [NewDetector]. It serves one call at a time, and a Result is valid only
// until the next call.
type Detector struct {
	n, p int
	opts Options
	kept method.Kept
	last Result // whose lists the next one takes over
}

// NewDetector prepares for matrices of n time points and p series.
func NewDetector(n, p int, opts Options) (*Detector, error) {
	d, err := newDetector(n, p, opts)
	if err != nil {
		return nil, err
	}
	if opts.Names == nil {
		d.opts.Names = make([]string, p)
		for j := range p {
			d.opts.Names[j] = opts.name(j)
		}
	}
	return d, nil
}

func newDetector(n, p int, opts Options) (*Detector, error) {
	opts = opts.withDefaults()
	return &Detector{n: n, p: p, opts: opts}, cmp.Or(opts.Check(), engine.CheckShape(n, p), checkShape(n, p, opts), checkBetter(p, opts))
}

// Detect finds the changes in x, as the function [Detect] does.
func (d *Detector) Detect(ctx context.Context, x engine.Matrix) (Result, error) {
	if d == nil || d.n == 0 {
		return Result{}, method.ErrNotMade
	}
	if n, p := x.Dims(); x.Err() != nil || n != d.n || p != d.p {
		return Result{}, cmp.Or(x.Err(), fmt.Errorf("%w: the matrix has %d time points of %d series, and the detector was built for %d of %d", engine.ErrShape, n, p, d.n, d.p))
	}
	opts, err := fitBudget(x, d.opts)
	if err != nil {
		return Result{}, err
	}
	kept := &d.kept
	if x.Budget().Memory > 0 { // each stage needs the room of the one before
		kept = nil
	}
	d.last.reset(d.n, d.p, opts)
	err = pipeline(ctx, x, opts, kept, &d.last)
	if err := cmp.Or(ctx.Err(), x.Err(), ofWholeBudget(err, x.Budget())); err != nil {
		return Result{}, err
	}
	d.last.filter(opts)
	return d.last, nil
}

// Close gives back the method's memory at once, rather than when the detector is
// collected. The last Result stays valid, and the detector can be used again.
func (d *Detector) Close() {
	if d != nil {
		d.kept.Close()
	}
}
