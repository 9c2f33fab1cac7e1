package workload

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/bench/internal/indices"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/inspect"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

func inspectWorkloads() []Workload {
	narrowest := inspectNarrowest()
	binary := inspectDetector("inspect-binary", inspect.Options{}, (*inspect.Detector).Detect)
	return []Workload{
		inspectSingle(Shape{500, 1000}),
		inspectSingle(Shape{2000, 200}),
		narrowest.on("2000x200/no-change", Planted(Shape{2000, 200}, 0, nil)),
		narrowest.on("2000x200/5-changes", Planted(Shape{2000, 200}, 5, nil)),
		// The default. Its whole call includes simulating the threshold.
		binary.on("500x1000/5-changes", Planted(Shape{500, 1000}, 5, nil)),
		binary.on("2000x200/5-changes", Planted(Shape{2000, 200}, 5, nil)),
	}
}

// inspectSingle tells both sides that the scales are 1. locate.change assumes that
// by default, and estimating them would take nearly all of its time.
func inspectSingle(shape Shape) Workload {
	ones := slices.Repeat([]float64{1}, shape.P)
	w := inspectDetector("inspect-single", inspect.Options{Scales: ones}, (*inspect.Detector).Locate)
	const call = "locate.change(X)" // the first one loads another package
	w.R = &RCall{Package: "InspectChangepoint", Setup: call, Code: call, Answer: "result$changepoint"}
	w.Plain = func(_ context.Context, data sim.Data) ([]int, error) {
		best, _ := plain.NewInspect(data.Values, data.N, data.P, ones).Best(0, data.N, true)
		return []int{best.Index}, nil
	}
	return w.on(shape.String(), Planted(shape, 1, nil))
}

func inspectNarrowest() Workload {
	w := inspectDetector("inspect-narrowest", inspect.Options{Search: engine.Narrowest}, (*inspect.Detector).Detect)
	w.R = &RCall{Package: "HDCD", Code: "Inspect(X)", Answer: "result$changepoints"}
	w.Plain = transcribed(func(data sim.Data) []plain.Change {
		return plain.NewInspect(data.Values, data.N, data.P, nil).Narrowest(0)
	})
	return w
}

func inspectDetector(group string, opts inspect.Options, use func(*inspect.Detector, context.Context, engine.Matrix) (inspect.Result, error)) Workload {
	build := func(n, p, threads int) (*inspect.Detector, error) {
		opts := opts
		opts.Threads = threads
		return inspect.NewDetector(n, p, opts)
	}
	return onDetector(group, build, use, indices.Inspect)
}
