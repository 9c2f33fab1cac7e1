package main

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/cluster/internal/files"
	"github.com/hdcd-go/hdcd/cluster/internal/request"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/esac"
	"github.com/hdcd-go/hdcd/internal/cli"
)

type detectCommand struct {
	Files   []string        `arg:"" name:"file" help:"The data: a file, - for standard input, or several files or quoted globs."`
	Cluster clusterFlags    `embed:""`
	Output  cli.OutputFlags `embed:""`
	Request cli.DetectFlags `embed:""`
	Input   cli.InputFlags  `embed:""`
	Memory  cli.MemoryFlags `embed:""`
}

func (*detectCommand) Help() string {
	return `One file gives the output of hdcd detect. Several give an answer for each, marked with its name; a bad
file is reported, the others are still answered, and the exit code is 1.

` + beamHelp + `

Examples:

	hdcd-cluster detect wide.npy --noise gaussian --shards 16
	hdcd-cluster detect 'plants/*.csv' --json`
}

func (c *detectCommand) Run(ctx context.Context, env *cli.Env) error {
	opts, err := c.Request.Options()
	if err != nil {
		return err
	}
	cluster, err := c.Cluster.connect(env)
	if err != nil {
		return err
	}
	defer cluster.close(env)
	q, err := c.question(cluster, opts.Calibration)
	if err != nil {
		return err
	}
	if len(c.Files) > 1 || files.IsPattern(c.Files[0]) {
		return c.answerMany(ctx, env, cluster, q)
	}
	shards, err := c.planShards(ctx, env, cluster, opts)
	switch {
	case err != nil:
		return err
	case shards.Count > 0:
		return c.answerInShards(ctx, env, cluster, q, opts.Method.(*esac.Method), shards)
	case !cluster.reaches(c.Files[0]) && !files.IsStream(c.Files[0]) && c.Output.Plot.Path == "":
		return cli.Usagef("the workers run in containers, which cannot see %s; send it through the work folder with --shards, or %s", c.Files[0], containerRemedy)
	case c.needsLauncher(cluster):
		return q.Answer(ctx, env, c.Files[0], nil)
	}
	reports, err := answerEach(ctx, cluster, q, c.Files)
	if err != nil {
		return err
	}
	return reports[0].Replay(env)
}

func (c *detectCommand) question(cluster cluster, calibration *engine.Calibration) (q files.Question, err error) {
	flags := c.Request
	flags.Baseline, err = cluster.workersPath(flags.Baseline)
	if err != nil {
		return q, err
	}
	q = files.Question{Calibration: calibration, Input: c.Input.Options(), Memory: c.Memory, Output: c.Output}
	q.Request, err = request.Pack(flags)
	return q, err
}

// needsLauncher reports whether the data must be read here, and not on a worker.
func (c *detectCommand) needsLauncher(cluster cluster) bool {
	unreachable := func(file string) bool {
		return file == "-" || !cluster.InProcess && files.IsStream(file) || !cluster.reaches(file)
	}
	baseline := c.Request.Baseline // which is always an ordinary file
	return slices.ContainsFunc(c.Files, unreachable) || files.IsStream(baseline) || baseline != "" && cluster.InContainers || c.Output.Plot.Path != ""
}

func (c *detectCommand) answerMany(ctx context.Context, env *cli.Env, cluster cluster, q files.Question) error {
	if i := slices.IndexFunc(c.Files, func(file string) bool { return !cluster.reaches(file) }); i >= 0 {
		return cli.Usagef("the workers run in containers, which cannot see %s; %s", c.Files[i], containerRemedy)
	}
	if c.Request.Baseline != "" && cluster.InContainers {
		return cli.Usagef("the workers run in containers, which cannot see --baseline; mount it on them, and choose --environment_type PROCESS or EXTERNAL")
	}
	if c.needsLauncher(cluster) || c.Cluster.Shards > 0 {
		return cli.Usagef("standard input, a pipe, --plot and --shards are for one file, not several")
	}
	names, err := files.Expand(ctx, c.Files)
	if err != nil {
		return err
	}
	reports, err := answerEach(ctx, cluster, q, names)
	if err != nil {
		return err
	}
	return q.ShowAll(env, names, reports)
}

func answerEach(ctx context.Context, cluster cluster, q files.Question, names []string) (_ []files.Report, err error) {
	if err := cluster.prepareWorkers(); err != nil {
		return nil, err
	}
	paths := make([]string, len(names))
	for i, name := range names {
		paths[i], err = cluster.workersPath(name)
		if err != nil {
			return nil, err
		}
	}
	return q.AnswerEach(ctx, cluster.Runner, paths)
}
