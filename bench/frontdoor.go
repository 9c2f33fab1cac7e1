package bench

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/sim"
)

// frontDoorWorkloads show what hdcd.Detect adds to the method that it runs.
func frontDoorWorkloads() []Workload {
	gaps := frontDoor("detect-auto-gaps", hdcd.Options{})
	gaps.plain, gaps.ownAnswer = esacSearch("").plain, true
	return slices.Concat(
		frontDoor("detect-gaussian", hdcd.Options{Noise: hdcd.NoiseGaussian}).onShapes(shapes...),
		frontDoor("detect-auto", hdcd.Options{}).onShapes(shapes...),
		gaps.onGaps())
}

func frontDoor(group string, opts hdcd.Options) Workload {
	return Workload{Group: group, call: func(ctx context.Context, data sim.Data, threads int) ([]int, error) {
		opts := opts
		opts.Threads = threads
		result, err := hdcd.Detect(ctx, data.Matrix(), opts)
		return result.Indices(), err
	}}
}
