package main

import (
	"context"
	"io"
	"time"

	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/prometheus"
)

type detectCommand struct {
	File    string          `arg:"" optional:"" help:"The data, or - for standard input. Rows are time points."`
	More    []string        `arg:"" optional:"" sep:"none" help:"Further files of Go benchmark results, oldest first."`
	Output  cli.OutputFlags `embed:""`
	Request cli.DetectFlags `embed:""`
	Input   cli.InputFlags  `embed:""`
	Memory  cli.MemoryFlags `embed:""`

	FailWithin *int `group:"Results" placeholder:"N" help:"Exit with 3 if a change or an open burst that passes the filters starts in the last N rows."`

	Server prometheusFlags `embed:""`
	End    string          `group:"Prometheus" placeholder:"T" help:"The last time (default: now)."`
}

func (*detectCommand) Help() string {
	return `An index counts rows of data from 0, and is the first row of the new segment.
The exit code is 0 for an answer, "no change" included, 1 for bad input, 2 for bad usage and 3 from --fail-within.

Examples:

	hdcd detect pumps.csv
	hdcd detect pumps.csv --min-segment 14 --max-changes 5 --plot pumps.png
	hdcd detect deaths.csv --long week,region,deaths --json
	hdcd detect results/*.txt --direction worse --min-percent 10 --fail-within 1
	hdcd detect matrix.npy --series-in rows --noise gaussian --single
	hdcd detect huge.npy --max-memory 512MiB
	hdcd detect --prometheus http://localhost:9090 --query 'rate(http_requests_total[5m])' --start now-6h`
}

func (c *detectCommand) Run(ctx context.Context, env *cli.Env) error {
	opts, err := c.Request.Options()
	if err != nil {
		return err
	}
	detection := cli.Detection{Flags: &c.Request, Options: opts, MoreFiles: c.More, Input: c.Input.Options(), Memory: c.Memory, Output: c.Output}
	if c.FailWithin != nil {
		detection.FailWithin = *c.FailWithin
		if detection.FailWithin < 1 {
			return cli.Usagef("--fail-within must be at least 1")
		}
	}
	source, err := c.Server.source(env, c.File != "")
	switch {
	case err != nil:
		return err
	case source != nil:
		return c.askServer(ctx, env, source, detection)
	case c.File == "" || c.End != "":
		return cli.Usagef("give a <file>, or --prometheus URL")
	}
	return detection.Answer(ctx, env, c.File)
}

func (c *detectCommand) askServer(ctx context.Context, env *cli.Env, source *prometheus.Source, detection cli.Detection) error {
	grid, err := c.Server.grid(c.End, time.Now())
	if err != nil {
		return err
	}
	name, stop := feed(ctx, env, source, &detection.Input, func(ctx context.Context, w io.Writer) error { return source.Copy(ctx, w, grid) })
	defer stop()
	return detection.Answer(ctx, env, name)
}
