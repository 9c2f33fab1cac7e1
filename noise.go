package hdcd

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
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
		if !opts.adapter().Traits().Poisson {
			return method.BadOption("%v has no model of Poisson counts", opts.Method)
		}
		return nil
	}
	return method.BadOption("the noise must be auto, gaussian or poisson, not %q", opts.Noise)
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

// copies lists the original series that repeat another.
func (v view) copies() []noise.Copy {
	if v.source != nil {
		return v.source.Copies
	}
	return noise.FindCopies(v.data, v.scales)
}

// findUnderNoise runs the method as the noise model requires. The finding's
// scales are in the units of x.
func findUnderNoise(ctx context.Context, x engine.Matrix, opts Options) (method.Finding, view, error) {
	if opts.Baseline != nil {
		return findAgainstBaseline(ctx, x, opts)
	}
	if opts.Noise != NoiseAuto {
		found, err := opts.run(ctx, x, opts.request())
		return found, view{data: x, scales: found.Scaling.Scales, margin: 1}, err
	}
	white, err := noise.Whiten(ctx, x, opts.Threads)
	if err != nil {
		return method.Finding{}, view{}, err
	}
	var found method.Finding
	seen := view{white.Data, white.Scales, white.Margin, white, white}
	switch {
	case slices.Contains(white.Scales, 1):
		found, err = opts.run(ctx, white.Data, whitenedRequest(white, opts))
	case opts.Single && len(white.Drifting) > 0: // nothing is left, but an estimate was asked for
		found, err = opts.run(ctx, x, opts.request())
		found.Doubtful, seen.data, seen.scales = true, x, white.Scaling.Scales
	case opts.Progress != nil:
		opts.Progress(1)
	}
	found.Scaling = white.Scaling
	found.Warnings = append(patternWarnings(white.Findings, opts), found.Warnings...)
	return found, seen, err
}

func whitenedRequest(white *noise.Whitened, opts Options) method.Request {
	const whiteningShare = 0.5
	r := opts.request()
	r.Scales, r.Margin, r.Filtered = white.Scales, white.Margin, white.Correlated+white.Factors > 0
	r.Progress = progressBetween(opts.Progress, whiteningShare, 1)
	if !opts.adapter().Traits().Roomy && r.Filtered {
		// The variance that whitening may have left, as far as dense changes can spare it.
		doubt := math.Sqrt(1 + min(0.2, 2/math.Sqrt(float64(len(r.Scales)))))
		r.Scales = slices.Clone(r.Scales)
		floats.Scale(doubt, r.Scales)
	}
	if opts.Calibration != nil {
		r.Scales = nil // the simulation estimated them, so the method must too
	} else if opts.Threshold == 0 {
		n, _ := white.Data.Dims()
		r.Margin *= rateMargin(cmp.Or(opts.FalseAlarmRate, method.DefaultRate), n)
		r.FalseAlarmRate = 0
	}
	return r
}

// rateMargin moves a threshold that holds the default rate to another rate. A
// squared CUSUM's tail falls by e for every 2, and thresholds are at least 4 ln n.
func rateMargin(rate float64, n int) float64 {
	return max(0.5, 1+2*math.Log(method.DefaultRate/rate)/(4*math.Log(float64(n))))
}
