package bench

import (
	"context"
	"slices"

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
		narrowest.on("2000x200/no-change", planted(Shape{2000, 200}, 0, nil)),
		narrowest.on("2000x200/5-changes", planted(Shape{2000, 200}, 5, nil)),
		// The default. Its whole call includes simulating the threshold.
		binary.on("500x1000/5-changes", planted(Shape{500, 1000}, 5, nil)),
		binary.on("2000x200/5-changes", planted(Shape{2000, 200}, 5, nil)),
	}
}

// inspectSingle tells both sides that the scales are 1. locate.change assumes that
// by default, and estimating them would take nearly all of its time.
func inspectSingle(shape Shape) Workload {
	ones := slices.Repeat([]float64{1}, shape.P)
	w := inspectDetector("inspect-single", inspect.Options{Scales: ones}, (*inspect.Detector).Locate)
	const call = "locate.change(X)" // the first one loads another package
	w.peer = &rCall{pkg: "InspectChangepoint", setup: call, call: call, answer: "result$changepoint"}
	w.plain = func(_ context.Context, data sim.Data) ([]int, error) {
		best, _ := plain.NewInspect(data.Values, data.N, data.P, ones).Best(0, data.N, true)
		return []int{best.Index}, nil
	}
	return w.on(shape.String(), planted(shape, 1, nil))
}

func inspectNarrowest() Workload {
	w := inspectDetector("inspect-narrowest", inspect.Options{Search: engine.Narrowest}, (*inspect.Detector).Detect)
	w.peer = &rCall{pkg: "HDCD", call: "Inspect(X)", answer: "result$changepoints"}
	w.plain = func(_ context.Context, data sim.Data) (indices []int, _ error) {
		for _, c := range plain.NewInspect(data.Values, data.N, data.P, nil).Narrowest(0) {
			indices = append(indices, c.Index)
		}
		return indices, nil
	}
	return w
}

func inspectDetector(group string, opts inspect.Options, use func(*inspect.Detector, context.Context, engine.Matrix) (inspect.Result, error)) Workload {
	build := func(data sim.Data, threads int) (*inspect.Detector, error) {
		opts := opts
		opts.Threads = threads
		return inspect.NewDetector(data.N, data.P, opts)
	}
	return Workload{
		Group: group,
		call: func(ctx context.Context, data sim.Data, threads int) (indices []int, _ error) {
			d, err := build(data, threads)
			if err != nil {
				return nil, err
			}
			result, err := use(d, ctx, data.Matrix())
			for _, c := range result.Changes {
				indices = append(indices, c.Index)
			}
			return indices, err
		},
		reuse: func(data sim.Data, threads int) (func(context.Context) error, error) {
			d, err := build(data, threads)
			return func(ctx context.Context) error {
				_, err := use(d, ctx, data.Matrix())
				return err
			}, err
		},
	}
}
