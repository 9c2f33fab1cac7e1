// Package seeds shares the runs of a Monte Carlo simulation among workers. A
// run's random numbers depend only on the seed and its own number, so the
// threshold is the one that a single machine would find.
package seeds

import (
	"context"
	"encoding/gob"
	"errors"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/cluster/internal/request"
	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/internal/calibrate"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/sim"
)

func init() { gob.Register(simulation{}) }

// A simulation is the arguments of hdcd.Calibrate, and its runs cut into shards.
type simulation struct {
	N, P         int
	Noise        string
	Flags        request.Flags
	Runs, Shards int
}

// Share returns a driver that runs the simulation behind hdcd.Calibrate, with
// these arguments, as a job of at most so many tasks.
func Share(ctx context.Context, r *job.Runner, shards, n, p int, noise sim.Noise, flags cli.MethodFlags) calibrate.Driver {
	return func(plan calibrate.Plan, _ calibrate.Local) ([][]float64, error) {
		packed, err := request.Pack(cli.DetectFlags{MethodFlags: flags})
		if err != nil {
			return nil, err
		}
		work := simulation{n, p, noise.String(), packed, plan.Runs, min(shards, plan.Runs)}
		parts, err := job.Run[[][]float64](ctx, r, "simulate", work)
		if err != nil {
			return nil, err
		}
		statistics := parts[0]
		for _, part := range parts[1:] {
			for k := range statistics {
				statistics[k] = append(statistics[k], part[k]...)
			}
		}
		return statistics, nil
	}
}

func (s simulation) Tasks() int { return s.Shards }

var errShardDone = errors.New("the shard's runs are done")

// Map starts the whole calibration, does its own runs, and goes no further.
func (s simulation) Map(ctx context.Context, shard int, emit job.Emit) error {
	flags, err := s.Flags.Unpack()
	if err != nil {
		return err
	}
	opts, err := (&cli.CalibrateFlags{N: s.N, P: s.P, MethodFlags: flags.MethodFlags}).Options(ctx, nil, dataset.Options{})
	if err != nil {
		return err
	}
	noise, err := sim.ParseNoise(s.Noise)
	if err != nil {
		return err
	}
	edge := func(k int) int { return int(int64(k) * int64(s.Runs) / int64(s.Shards)) }
	var statistics [][]float64
	ownRuns := func(plan calibrate.Plan, run calibrate.Local) (_ [][]float64, err error) {
		plan.First, plan.Runs = plan.First+edge(shard), edge(shard+1)-edge(shard)
		statistics, err = run(plan)
		if err != nil {
			return nil, err
		}
		return nil, errShardDone
	}
	opts.Method = method.On(method.Executor{Simulate: ownRuns}, opts.Method)
	if _, err := hdcd.Calibrate(ctx, s.N, s.P, opts, noise); !errors.Is(err, errShardDone) {
		return err
	}
	return job.Result(emit, shard, statistics)
}
