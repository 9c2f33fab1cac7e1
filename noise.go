package hdcd

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
)

// Noise says what to assume about the noise. Empty means the default.
type Noise string

// The noise models.
const (
	// NoiseGaussian is independent Gaussian noise: the published method and
	// nothing else.
	NoiseGaussian Noise = "gaussian"
	// NoisePoisson is for counts, with the methods that model them.
	NoisePoisson Noise = "poisson"
)

const defaultNoise = NoiseGaussian

func checkNoise(opts Options) error {
	switch opts.Noise {
	case NoiseGaussian:
		return nil
	case NoisePoisson:
		if !opts.Method.traits().poisson {
			return badOption("%v has no model of Poisson counts", opts.Method)
		}
		return nil
	}
	return badOption("the noise must be gaussian or poisson, not %q", opts.Noise)
}

// findUnderNoise runs the method as the noise model requires. It returns the
// finding with the data to describe it from, which is in the units of x.
func findUnderNoise(ctx context.Context, x engine.Matrix, opts Options) (finding, engine.Matrix, error) {
	found, err := request{Options: opts}.run(ctx, x)
	return found, x, err
}
