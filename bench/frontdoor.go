package bench

import (
	"context"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/sim"
)

// frontDoorWorkloads show what hdcd.Detect adds to the method that it runs.
func frontDoorWorkloads() []Workload {
	return append(
		frontDoor("detect-gaussian", hdcd.Options{Noise: hdcd.NoiseGaussian}).onShapes(),
		frontDoor("detect-auto", hdcd.Options{}).onShapes()...)
}

func frontDoor(group string, opts hdcd.Options) Workload {
	return Workload{Group: group, call: func(ctx context.Context, data sim.Data, threads int) ([]int, error) {
		opts := opts
		opts.Threads = threads
		result, err := hdcd.Detect(ctx, data.Matrix(), opts)
		return result.Indices(), err
	}}
}
