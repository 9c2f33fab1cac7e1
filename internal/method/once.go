package method

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
)

// ErrNotMade is the answer of a nil detector, or of the zero value of one.
var ErrNotMade = BadOption("the detector was not made by NewDetector")

// Once builds a detector for the shape of m, makes one call and closes it.
func Once[Detector interface{ Close() }, Options, Answer any](
	ctx context.Context, m engine.Matrix, opts Options,
	build func(n, p int, opts Options) (Detector, error),
	call func(Detector, context.Context, engine.Matrix) (Answer, error),
) (none Answer, err error) {
	if err := m.Err(); err != nil {
		return none, err
	}
	n, p := m.Dims()
	d, err := build(n, p, opts)
	if err != nil {
		return none, err
	}
	defer d.Close()
	return call(d, ctx, m)
}
