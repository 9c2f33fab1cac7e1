package hdcd

import (
	"context"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/sim"
)

// A Method is one way to find changes, such as [ESAC]. Its fields are its own
// settings, and their tags make them flags of hdcd detect.
type Method interface {
	// String returns the name that hdcd detect --method takes.
	String() string

	traits() traits
	// check refuses settings that no data could make valid.
	check(opts Options) error
	// calibrate simulates the threshold that find takes as r.Calibration. The
	// zero fields of mc mean the method's defaults.
	calibrate(ctx context.Context, n, p int, mc sim.MonteCarlo, r request) (*engine.Calibration, error)
	// find runs the published method.
	find(ctx context.Context, x engine.Matrix, r request) (finding, error)
}

// traits say which of the common options a method understands.
type traits struct {
	searches  []string
	threshold bool
	poisson   bool
	// roomy says that the default threshold holds its rate with room to spare, as
	// noise that was only estimated needs.
	roomy bool
	// ownRate says that find meets FalseAlarmRate itself, because its simulation
	// depends on the data. Other methods are handed a calibration instead.
	ownRate bool
	// bytesPerRow is what the method claims from a budget for each time point.
	bytesPerRow int64
}

// A request is checked options, with what a noise model may add to them.
type request struct {
	Options
	// scales, if not nil, replaces the method's estimate of each series' noise
	// deviation. A 0 skips the series.
	scales []float64
	// margin multiplies the threshold for detection, on the scale of squared
	// CUSUMs. Zero means 1.
	margin float64
	// filtered says that dependence was estimated and removed, which leaves the
	// largest of many CUSUMs a heavier tail than a Gaussian's.
	filtered bool
}

// A finding is a method's answer, before it is pruned and described.
type finding struct {
	// changes is sorted by index, with Index, Score, Interval and Sparsity set.
	changes []Change
	scaling engine.Scaling
	// doubtful says that a single estimate fell short of the threshold.
	doubtful bool
	warnings []string
}

// run calls the method, after simulating a threshold if a rate was asked for.
func (r request) run(ctx context.Context, x engine.Matrix) (finding, error) {
	if r.FalseAlarmRate == 0 || r.Method.traits().ownRate {
		return r.Method.find(ctx, x, r)
	}
	const simulationShare = 0.99
	simulating := r
	simulating.Progress, r.Progress = r.progressBetween(0, simulationShare), r.progressBetween(simulationShare, 1)
	n, p := x.Dims()
	var err error
	if r.Calibration, err = r.Method.calibrate(ctx, n, p, r.monteCarlo(nil), simulating); err != nil {
		return finding{}, err
	}
	return r.Method.find(ctx, x, r)
}
