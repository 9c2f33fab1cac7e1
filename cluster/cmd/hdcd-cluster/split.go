package main

import (
	"context"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/cluster/internal/files"
	"github.com/hdcd-go/hdcd/cluster/internal/seeds"
	"github.com/hdcd-go/hdcd/cluster/internal/wide"
	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/sim"
)

const (
	// By default a shard has about shardValues values, but at least shardSeries
	// series: its shuffle grows with its rows alone.
	shardValues, shardSeries = 1 << 27, 500
	// launcherBytes is the largest array for the launcher to hold, when the
	// workers read it in place.
	launcherBytes = 64 << 20
)

func defaultShards(n, p int) int {
	return int(max(1, min((int64(n)*int64(p)+shardValues-1)/shardValues, int64(p/shardSeries))))
}

// planShards decides how to split the one file by series. A Count of 0 leaves it whole.
func (c *detectCommand) planShards(ctx context.Context, env *cli.Env, cluster cluster, opts hdcd.Options) (wide.Shards, error) {
	shards := wide.Shards{Count: c.Cluster.Shards, Threads: opts.Threads}
	_, isESAC := opts.Method.(*esac.Method)
	switch {
	case shards.Count > 0 && !isESAC:
		return shards, cli.Usagef("only esac can be split by series; leave out --shards to run %v on one worker", opts.Method)
	case shards.Count == 0 && (!isESAC || cluster.InProcess): // one process gains nothing from shards
		return shards, nil
	}
	path, err := cluster.workersPath(c.Files[0])
	if err != nil {
		return shards, err
	}
	if path != "-" && cluster.reaches(path) {
		shards.Source = wide.InPlace(ctx, path, c.Input.Options())
	}
	transformer := c.transformer()
	if shards.Count == 0 && shards.Source != nil {
		if count := defaultShards(shards.Source.Dims()); count > 1 && transformer != "" {
			env.Note(transformer + " transforms the data on one machine, so one worker takes the whole file, within --max-memory; " + splitsAll)
		} else if count > 1 {
			shards.Count = count
		}
	}
	if shards.Count > 0 && transformer != "" {
		env.Note(transformer + " transforms the data on this machine, within --max-memory, and only the search is split; " + splitsAll)
	}
	if shards.Count > 0 && c.Memory.MaxMemory > 0 {
		env.Warn("--max-memory does not cover the shards or their shuffle")
	}
	return shards, nil
}

const splitsAll = "--noise gaussian alone splits all the work"

// transformer names a flag under which the search does not see the file's own
// values, or is empty if there is none.
func (c *detectCommand) transformer() string {
	switch r := c.Request; {
	case r.Baseline != "":
		return "--baseline"
	case r.Season != 0:
		return "--season"
	case r.Difference:
		return "--difference"
	case hdcd.Noise(r.Noise) == hdcd.NoiseAuto, r.Noise == "" && r.Calibration == "":
		return "--noise auto"
	}
	return ""
}

// answerInShards runs hdcd's own detection here, with its heavy steps as jobs.
func (c *detectCommand) answerInShards(ctx context.Context, env *cli.Env, cluster cluster, q files.Question, settings *esac.Method, shards wide.Shards) error {
	if err := cluster.prepareWorkers(); err != nil {
		return err
	}
	if shards.Source != nil {
		q.MostHeld = launcherBytes
	}
	return q.Answer(ctx, env, c.Files[0], func(table *dataset.Table) method.Executor {
		steps := wide.Steps{Runner: cluster.Runner, Method: *settings, Shards: shards, Input: table.Matrix}
		n, p := table.Matrix.Dims()
		if c.Request.Difference {
			n--
		}
		simulate := seeds.Share(ctx, cluster.Runner, simulationShards, n, p, sim.Gaussian{}, c.Request.MethodFlags)
		return method.Executor{Find: steps.Find, Simulate: simulate, Tallies: steps.Tallies}
	})
}
