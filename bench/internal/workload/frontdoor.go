package workload

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/sim"
)

// frontDoorWorkloads show what hdcd.Detect adds to the method that it runs.
func frontDoorWorkloads() []Workload {
	gaps := FrontDoor("detect-auto-gaps", hdcd.Options{})
	gaps.Plain, gaps.OwnAnswer = esacSearch("").Plain, true
	return slices.Concat(
		FrontDoor("detect-gaussian", hdcd.Options{Noise: hdcd.NoiseGaussian}).onShapes(Shapes...),
		FrontDoor("detect-auto", hdcd.Options{}).onShapes(Shapes...),
		gaps.onGaps())
}

// FrontDoor returns a call of hdcd.Detect that has no input yet.
func FrontDoor(group string, opts hdcd.Options) Workload {
	return Workload{Group: group, Call: func(ctx context.Context, data sim.Data, threads int) ([]int, error) {
		opts := opts
		opts.Threads = threads
		result, err := hdcd.Detect(ctx, data.Matrix(), opts)
		return result.Indices(), err
	}}
}
