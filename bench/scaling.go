package bench

import (
	"context"
	"runtime"
	"slices"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/kernels"
)

// A Curve is a list of settings that differ in one thing.
type Curve struct {
	Varies string  `json:"varies"` // n, p or threads
	Points []Point `json:"points"`

	base int // the point that the others are relative to
}

// A Point is one setting of a curve, and its time once [Scale] has run.
type Point struct {
	N       int     `json:"n"`
	P       int     `json:"p"`
	Threads int     `json:"threads"`
	Seconds float64 `json:"seconds"`
	// Relative is Seconds over the time of the base shape, or of one thread.
	Relative float64 `json:"relative"`
}

// SizeCurves vary n, and then p, from a tenth of the base shape's to ten times it.
func SizeCurves(base Shape, threads int) []Curve {
	byN, byP := Curve{Varies: "n", base: 2}, Curve{Varies: "p", base: 2}
	for _, tenths := range []int{1, 3, 10, 30, 100} {
		byN.Points = append(byN.Points, Point{N: base.N * tenths / 10, P: base.P, Threads: threads})
		byP.Points = append(byP.Points, Point{N: base.N, P: max(1, base.P*tenths/10), Threads: threads})
	}
	return []Curve{byN, byP}
}

// ThreadCurves double the threads up to GOMAXPROCS, on each of the large shapes.
func ThreadCurves() []Curve {
	var curves []Curve
	most := runtime.GOMAXPROCS(0)
	for _, shape := range shapes[2:] {
		curve := Curve{Varies: "threads"}
		for threads := 1; threads < 2*most; threads *= 2 {
			curve.Points = append(curve.Points, Point{N: shape.N, P: shape.P, Threads: min(threads, most)})
		}
		curves = append(curves, curve)
	}
	return curves
}

// Scale times hdcd.Detect at every point of a curve, on Gaussian noise with the
// given number of changes.
func Scale(ctx context.Context, curve Curve, opts hdcd.Options, changes int, s Settings) (Curve, error) {
	call := frontDoor("", opts).call
	var contestants []contestant
	for _, point := range curve.Points {
		data, err := planted(Shape{point.N, point.P}, changes, nil)(ctx)
		if err != nil {
			return curve, err
		}
		contestants = append(contestants, timed(kernels.Active(), func(ctx context.Context) error {
			_, err := call(ctx, data, point.Threads)
			return err
		}))
	}
	times, err := race(ctx, s.withDefaults(), contestants...)
	if err != nil {
		return curve, err
	}
	curve.Points = slices.Clone(curve.Points)
	for i := range curve.Points {
		curve.Points[i].Seconds = median(times[i])
		curve.Points[i].Relative = median(times[i]) / median(times[curve.base])
	}
	return curve, nil
}
