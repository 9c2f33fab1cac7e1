package hdcd

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/noise"
)

// Noise says what to assume about the noise. Empty means NoiseAuto, or
// NoiseGaussian if [Options.Calibration] is set.
type Noise string

// The noise models.
const (
	// NoiseAuto estimates outliers, autocorrelation and common factors from the
	// data, and removes them before the method runs. See docs/noise.md.
	NoiseAuto Noise = "auto"
	// NoiseGaussian is independent Gaussian noise: the published method and
	// nothing else.
	NoiseGaussian Noise = "gaussian"
	// NoisePoisson is for counts, with the methods that model them.
	NoisePoisson Noise = "poisson"
)

const defaultFalseAlarmRate = 0.01

func defaultNoise(opts Options) Noise {
	if opts.Calibration != nil { // it was simulated for the published method
		return NoiseGaussian
	}
	return NoiseAuto
}

func checkNoise(opts Options) error {
	if opts.Season < 0 || opts.Season == 1 {
		return badOption("a season must be at least 2 rows, not %d", opts.Season)
	}
	if opts.Noise == NoisePoisson && (opts.Difference || opts.Season != 0 || opts.Baseline != nil) {
		return badOption("counts cannot be differenced, rid of a season or whitened by a baseline and still be Poisson")
	}
	switch opts.Noise {
	case NoiseAuto, NoiseGaussian:
		return nil
	case NoisePoisson:
		if !opts.Method.traits().poisson {
			return badOption("%v has no model of Poisson counts", opts.Method)
		}
		return nil
	}
	return badOption("the noise must be auto, gaussian or poisson, not %q", opts.Noise)
}

// A view is the data as the method saw it.
type view struct {
	data   engine.Matrix
	scales []float64       // the noise deviations in data
	margin float64         // how much dependence across series inflates evidence
	white  *noise.Whitened // under NoiseAuto
	// source, if not nil, has the original series, because data is not in their units.
	source *noise.Whitened
}

// findUnderNoise runs the method as the noise model requires. The finding's
// scales are in the units of x.
func findUnderNoise(ctx context.Context, x engine.Matrix, opts Options) (finding, view, error) {
	if opts.Baseline != nil {
		return findAgainstBaseline(ctx, x, opts)
	}
	if opts.Noise != NoiseAuto {
		found, err := request{Options: opts}.run(ctx, x)
		return found, view{data: x, scales: found.scaling.Scales, margin: 1}, err
	}
	white, err := noise.Whiten(ctx, x, opts.Threads)
	if err != nil {
		return finding{}, view{}, err
	}
	var found finding
	seen := view{white.Data, white.Scales, white.Margin, white, white}
	switch {
	case slices.Contains(white.Scales, 1):
		found, err = whitenedRequest(white, opts).run(ctx, white.Data)
	case opts.Single && len(white.Drifting) > 0: // nothing is left, but an estimate was asked for
		found, err = request{Options: opts}.run(ctx, x)
		found.doubtful, seen.data, seen.scales = true, x, white.Scaling.Scales
	case opts.Progress != nil:
		opts.Progress(1)
	}
	found.scaling = white.Scaling
	found.warnings = append(patternWarnings(white.Findings, opts), found.warnings...)
	return found, seen, err
}

func whitenedRequest(white *noise.Whitened, opts Options) request {
	const whiteningShare = 0.5
	r := request{Options: opts, scales: white.Scales, margin: white.Margin}
	r.Progress = opts.progressBetween(whiteningShare, 1)
	r.filtered = white.Correlated+white.Factors > 0
	if !opts.Method.traits().roomy && r.filtered {
		// The variance that whitening may have left, as far as dense changes can spare it.
		doubt := math.Sqrt(1 + min(0.2, 2/math.Sqrt(float64(len(r.scales)))))
		r.scales = slices.Clone(r.scales)
		floats.Scale(doubt, r.scales)
	}
	if opts.Calibration != nil {
		r.scales = nil // the simulation estimated them, so the method must too
	} else if opts.Threshold == 0 {
		n, _ := white.Data.Dims()
		r.margin *= rateMargin(cmp.Or(opts.FalseAlarmRate, defaultFalseAlarmRate), n)
		r.FalseAlarmRate = 0
	}
	return r
}

// rateMargin moves a threshold that holds the default rate to another rate. A
// squared CUSUM's tail falls by e for every 2, and thresholds are at least 4 ln n.
func rateMargin(rate float64, n int) float64 {
	return max(0.5, 1+2*math.Log(defaultFalseAlarmRate/rate)/(4*math.Log(float64(n))))
}
