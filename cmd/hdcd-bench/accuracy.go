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
	Shapes    []string    `default:"100x5,100x1000,500x100,2000x20" help:"Shapes, as NxP."`
	Noises    []string    `default:"gaussian,t:3,spikes:0.01,ar:0.6,ar:0.9,factor:0.5,units,ar:0.9+factor:0.5,t:3+factor:0.3+ar:0.6+spikes:0.005+units" help:"Noises, as for hdcd simulate."`
	Runs      int         `default:"200" help:"Data sets with no change. Half as many have clear changes, and half as many faint."`
	Published bool        `help:"Add a row for the published method under each noise."`
	Method    string      `default:"esac" help:"One of ${methods}."`
	Seed      uint64      `help:"The first data set's seed."`
	Threads   int         `help:"The most threads to use. Results do not depend on it."`
	Report    reportFlags `embed:""`
}

func (*accuracyCommand) Help() string {
	return `docs/noise.md describes the changes and the measures.

Examples:

	hdcd-bench accuracy
	hdcd-bench accuracy --shapes 2000x1000 --noises t:3+ar:0.9 --runs 50 --published`
}

type accuracyRow struct {
	N     int        `json:"n"`
	P     int        `json:"p"`
	Noise string     `json:"noise"`
	Model hdcd.Noise `json:"model"`
	bench.Accuracy
}

func (c *accuracyCommand) Run(ctx context.Context, env *cli.Env) error {
	cases, err := c.cases()
	if err != nil {
		return cli.Usagef("%w", err)
	}
	method, err := hdcd.MethodNamed(c.Method)
	if err != nil {
		return cli.Usagef("%w", err)
	}
	models := []hdcd.Noise{hdcd.NoiseAuto}
	if c.Published {
		models = append(models, hdcd.NoiseGaussian)
	}
	results := struct {
		header
		Results []accuracyRow `json:"results"`
	}{header: newHeader()}
	return measure(env, c.Report, &results, func(table io.Writer) error {
		fmt.Fprintf(table, "%6s %6s %-9s %12s %8s %8s %8s %6s %11s %11s  %s\n",
			"n", "p", "--noise", "false alarms", "F1 clear", "F1 faint", "coverage", "width", "named right", "moved named", "data")
		for _, one := range cases {
			for _, model := range models {
				a, err := bench.MeasureAccuracy(ctx, one, hdcd.Options{Method: method, Noise: model, Seed: c.Seed, Threads: c.Threads}, c.Runs)
				if err != nil {
					return err
				}
				results.Results = append(results.Results, accuracyRow{one.N, one.P, one.Noise.String(), model, a})
				width := "-"
				if a.Width > 0 {
					width = times(a.Width)
				}
				fmt.Fprintf(table, "%6d %6d %-9s %11.1f%% %8.3f %8.3f %7.1f%% %6s %10.1f%% %10.1f%%  %v\n",
					one.N, one.P, model, 100*a.FalseAlarms, a.Clear, a.Faint, 100*a.Coverage, width, 100*a.Precision, 100*a.Recall, one.Noise)
			}
		}
		return nil
	})
}

func (c *accuracyCommand) cases() (cases []bench.AccuracyCase, err error) {
	if c.Runs < 1 {
		return nil, fmt.Errorf("--runs must be at least 1")
	}
	for _, text := range c.Shapes {
		var shape bench.Shape
		if _, err := fmt.Sscanf(text, "%dx%d", &shape.N, &shape.P); err != nil || shape.N < 20 || shape.P < 1 {
			return nil, fmt.Errorf("%q is not a shape such as 500x100, with at least 20 rows", text)
		}
		for _, name := range c.Noises {
			noise, err := sim.ParseNoise(name)
			if err != nil {
				return nil, err
			}
			cases = append(cases, bench.AccuracyCase{Shape: shape, Noise: noise})
		}
	}
	return cases, nil
}
