package hdcd

import (
	"github.com/hdcd-go/hdcd/internal/method"
)

// Noise says what to assume about the noise. Empty means NoiseAuto, or
// NoiseGaussian if [Options.Calibration] is set.
type Noise string

// The noise models.
const (
	// NoiseAuto models what each series does by itself, such as cycles, trends, spikes
	// and common factors, and reports what stands out from that. See docs/noise.md.
	NoiseAuto Noise = "auto"
	// NoiseGaussian is independent Gaussian noise: the published method and
	// nothing else.
	NoiseGaussian Noise = "gaussian"
	// NoisePoisson is for counts, with the methods that model them.
	NoisePoisson Noise = "poisson"
)

func defaultNoise(opts Options) Noise {
	if opts.Calibration != nil { // it was simulated for the published method
		return NoiseGaussian
	}
	return NoiseAuto
}

func checkNoise(opts Options) error {
	if opts.Season < 0 || opts.Season == 1 {
		return method.BadOption("a season must be at least 2 rows, not %d", opts.Season)
	}
	if opts.Noise == NoisePoisson && (opts.Difference || opts.Season != 0 || opts.Baseline != nil) {
		return method.BadOption("counts cannot be differenced, rid of a season or whitened by a baseline and still be Poisson")
	}
	switch opts.Noise {
	case NoiseAuto, NoiseGaussian:
		return nil
	case NoisePoisson:
		if !opts.traits().Poisson {
			return method.BadOption("%v has no model of Poisson counts", opts.Method)
		}
		return nil
	}
	return method.BadOption("the noise must be auto, gaussian or poisson, not %q", opts.Noise)
}
