package bench

import (
	"cmp"
	"context"
	"fmt"
	"runtime"
	"slices"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/bench/internal/timing"
	"github.com/hdcd-go/hdcd/bench/internal/workload"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// ScalingOptions configure [Scaling].
type ScalingOptions struct {
	// Vary is what to vary: "n", "p" or "threads". Empty means each.
	Vary []string
	// N and P are the base shape. Zero means 2000 time points and 200 series.
	N, P int
	// Changes is how many to plant in the Gaussian noise.
	Changes int
	// Method is as in [hdcd.Options]. So is Noise, but empty means [hdcd.NoiseGaussian],
	// which times the method alone.
	Method hdcd.Method
	Noise  hdcd.Noise
	Timing Timing
	// Report, if set, is handed each result as soon as it is known.
	Report func(Curve)
}

// A Curve is the times of some settings that differ in one thing.
type Curve struct {
	Varies string  `json:"varies"` // n, p or threads
	Points []Point `json:"points"`
}

// A Point is one setting of a curve, with the median time of its call.
type Point struct {
	N       int     `json:"n"`
	P       int     `json:"p"`
	Threads int     `json:"threads"`
	Seconds float64 `json:"seconds"`
	// Relative is Seconds over the time of the base shape, or of one thread.
	Relative float64 `json:"relative"`
}

// Scaling times [hdcd.Detect] on the active kernel set. It varies n, and then p, from
// a tenth of the base shape's to ten times it, and doubles the threads up to GOMAXPROCS
// on each of four large shapes.
func Scaling(ctx context.Context, opts ScalingOptions) ([]Curve, error) {
	results := []Curve{}
	if min(opts.N, opts.P, opts.Changes) < 0 {
		return results, fmt.Errorf("%w: the shape and the number of changes cannot be negative", engine.ErrOption)
	}
	if err := checkChoices("Vary", opts.Vary, "n", "p", "threads"); err != nil {
		return results, err
	}
	for _, curve := range slices.Concat(opts.sizeCurves(), threadCurves()) {
		if !slices.Contains(orElse(opts.Vary, curve.Varies), curve.Varies) {
			continue
		}
		if err := opts.time(ctx, curve); err != nil {
			return results, err
		}
		results = keep(results, opts.Report, curve.Curve)
	}
	return results, nil
}

// A plannedCurve knows the point to which the others are relative.
type plannedCurve struct {
	Curve
	base int
}

func (o ScalingOptions) sizeCurves() []plannedCurve {
	n, p, threads := cmp.Or(o.N, 2000), cmp.Or(o.P, 200), o.Timing.threads()
	byN, byP := Curve{Varies: "n"}, Curve{Varies: "p"}
	for _, tenths := range []int{1, 3, 10, 30, 100} {
		byN.Points = append(byN.Points, Point{N: n * tenths / 10, P: p, Threads: threads})
		byP.Points = append(byP.Points, Point{N: n, P: max(1, p*tenths/10), Threads: threads})
	}
	return []plannedCurve{{byN, 2}, {byP, 2}}
}

func threadCurves() (curves []plannedCurve) {
	most := runtime.GOMAXPROCS(0)
	for _, shape := range workload.Shapes[2:] {
		curve := Curve{Varies: "threads"}
		for threads := 1; threads < 2*most; threads *= 2 {
			curve.Points = append(curve.Points, Point{N: shape.N, P: shape.P, Threads: min(threads, most)})
		}
		curves = append(curves, plannedCurve{curve, 0})
	}
	return curves
}

// time fills in the times of a curve's points.
func (o ScalingOptions) time(ctx context.Context, curve plannedCurve) error {
	call := workload.FrontDoor("", hdcd.Options{Method: o.Method, Noise: cmp.Or(o.Noise, hdcd.NoiseGaussian)}).Call
	var contestants []timing.Contestant
	for _, point := range curve.Points {
		data, err := workload.Planted(workload.Shape{N: point.N, P: point.P}, o.Changes, nil)(ctx)
		if err != nil {
			return err
		}
		contestants = append(contestants, timing.Timed(kernels.Active(), func(ctx context.Context) error {
			_, err := call(ctx, data, point.Threads)
			return err
		}))
	}
	times, err := o.Timing.plan().Race(ctx, contestants...)
	for i, t := range times {
		curve.Points[i].Seconds, curve.Points[i].Relative = t.Median(), t.Median()/times[curve.base].Median()
	}
	return err
}
