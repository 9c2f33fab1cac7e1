package main

import (
	"cmp"
	"context"

	"github.com/hdcd-go/hdcd/cluster/internal/seeds"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/method"
)

// simulationShards is the usual number of tasks for a simulation.
const simulationShards = 32

type calibrateCommand struct {
	Cluster clusterFlags       `embed:""`
	Request cli.CalibrateFlags `embed:""`
	Input   cli.InputFlags     `embed:""`
}

func (*calibrateCommand) Help() string {
	return `The threshold is that of hdcd calibrate. Without --shards the runs are cut into 32 tasks.

` + beamHelp + `

Examples:

	hdcd-cluster calibrate -n 2000 -p 5000 --runs 10000 --shards 100 -o wide.json`
}

func (c *calibrateCommand) Run(ctx context.Context, env *cli.Env) error {
	cluster, err := c.Cluster.connect(env)
	if err != nil {
		return err
	}
	defer cluster.close(env)
	if err := cluster.prepareWorkers(); err != nil {
		return err
	}
	r := &c.Request
	opts, err := r.Options(ctx, env, c.Input.Options())
	if err != nil {
		return err
	}
	driver := seeds.Share(ctx, cluster.Runner, cmp.Or(c.Cluster.Shards, simulationShards), r.N, r.P, r.Noise.Noise, r.MethodFlags)
	opts.Method = method.On(method.Executor{Simulate: driver}, opts.Method)
	return r.Calibrate(ctx, env, opts)
}
