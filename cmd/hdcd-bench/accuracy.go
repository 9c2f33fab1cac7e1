package main

import (
	"context"
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/sim"
)

type accuracyCommand struct {
	Shapes    []string      `default:"100x5,100x1000,500x100,2000x20" help:"Shapes, as NxP."`
	Noises    []string      `default:"gaussian,t:3,spikes:0.01,ar:0.6,ar:0.9,factor:0.5,units,ar:0.9+factor:0.5,t:3+factor:0.3+ar:0.6+spikes:0.005+units" help:"Noises, as for hdcd simulate."`
	Runs      int           `default:"200" help:"Data sets with no change. Half as many have clear changes, and half as many faint."`
	Published bool          `help:"Add a row for the published method under each noise."`
	Method    string        `default:"esac" help:"One of ${methods}."`
	Seed      uint64        `help:"The first data set's seed."`
	Threads   int           `help:"The most threads to use. Results do not depend on it."`
	Real      labelledFlags `embed:"" group:"Real data"`
	Report    reportFlags   `embed:""`
}

func (*accuracyCommand) Help() string {
	return `docs/noise.md describes the changes and the measures.

Examples:

	hdcd-bench accuracy
	hdcd-bench accuracy --shapes 2000x1000 --noises t:3+ar:0.9 --runs 50 --published
	HDCD_DATA=data hdcd-bench accuracy --labelled --sets smd,tcpd`
}

func (c *accuracyCommand) Run(ctx context.Context, env *cli.Env) error {
	opts, err := c.options()
	if err != nil {
		return cli.Usagef("%w", err)
	}
	if c.Real.Labelled {
		return c.scoreLabelled(ctx, env, opts)
	}
	return measureList(env, c.Report, func(table io.Writer) ([]bench.Score, error) {
		fmt.Fprintf(table, "%6s %6s %-9s %12s %8s %8s %8s %6s %11s %11s  %s\n",
			"n", "p", "--noise", "false alarms", "F1 clear", "F1 faint", "coverage", "width", "named right", "moved named", "data")
		opts.Report = func(s bench.Score) {
			width := "-"
			if s.Width > 0 {
				width = times(s.Width)
			}
			fmt.Fprintf(table, "%6d %6d %-9s %11.1f%% %8.3f %8.3f %7.1f%% %6s %10.1f%% %10.1f%%  %v\n",
				s.N, s.P, s.Model, 100*s.FalseAlarms, s.Clear, s.Faint, 100*s.Coverage, width, 100*s.Precision, 100*s.Recall, s.Noise)
		}
		return bench.Accuracy(ctx, opts)
	})
}

func (c *accuracyCommand) options() (opts bench.AccuracyOptions, err error) {
	if c.Runs < 1 {
		return opts, fmt.Errorf("--runs must be at least 1")
	}
	if !c.Real.Labelled && (c.Real.Sets != nil || c.Real.Python != "") {
		return opts, fmt.Errorf("--sets and --python need --labelled")
	}
	opts = bench.AccuracyOptions{Runs: c.Runs, Published: c.Published, Seed: c.Seed, Threads: c.Threads}
	for _, text := range c.Shapes {
		var n, p int
		if _, err := fmt.Sscanf(text, "%dx%d", &n, &p); err != nil || n < 20 || p < 1 {
			return opts, fmt.Errorf("%q is not a shape such as 500x100, with at least 20 rows", text)
		}
		opts.Shapes = append(opts.Shapes, [2]int{n, p})
	}
	for _, name := range c.Noises {
		noise, err := sim.ParseNoise(name)
		if err != nil {
			return opts, err
		}
		opts.Noises = append(opts.Noises, noise)
	}
	opts.Method, err = hdcd.MethodNamed(c.Method)
	return opts, err
}
