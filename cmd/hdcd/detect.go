package main

import (
	"context"

	"github.com/hdcd-go/hdcd/internal/cli"
)

type detectCommand struct {
	File    string          `arg:"" help:"The data, or - for standard input. Rows are time points."`
	More    []string        `arg:"" optional:"" sep:"none" help:"Further files of Go benchmark results, oldest first."`
	Output  cli.OutputFlags `embed:""`
	Request cli.DetectFlags `embed:""`
	Input   cli.InputFlags  `embed:""`
	Memory  cli.MemoryFlags `embed:""`
}

func (*detectCommand) Help() string {
	return `An index counts rows of data from 0, and is the first row of the new segment.
The exit code is 0 for an answer, "no change" included, 1 for bad input and 2 for bad usage.

Examples:

	hdcd detect pumps.csv
	hdcd detect pumps.csv --min-segment 14 --max-changes 5 --plot pumps.png
	hdcd detect deaths.csv --long week,region,deaths --json
	hdcd detect results/*.txt
	hdcd detect matrix.npy --series-in rows --noise gaussian --single
	hdcd detect huge.npy --max-memory 512MiB`
}

func (c *detectCommand) Run(ctx context.Context, env *cli.Env) error {
	opts, err := c.Request.Options()
	if err != nil {
		return err
	}
	return cli.Detection{Flags: &c.Request, Options: opts, MoreFiles: c.More, Input: c.Input.Options(), Memory: c.Memory, Output: c.Output}.Answer(ctx, env, c.File)
}
