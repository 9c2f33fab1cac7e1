package main

import (
	"context"
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
)

type onlineCommand struct {
	Cases  caseFlags   `embed:""`
	Timing timingFlags `embed:""`
	Report reportFlags `embed:""`
}

func (*onlineCommand) Help() string {
	return `Rows a second is for a whole stream from its first row. The median and the 99th percentile
are of single updates, on a detector that has already taken 5000 rows of noise.

Examples:

	hdcd-bench online --kernels all
	hdcd-bench peers --case ^online/`
}

func (c *onlineCommand) Run(ctx context.Context, env *cli.Env) error {
	sets, err := c.Cases.sets()
	if err != nil {
		return err
	}
	opts := bench.OnlineOptions{Case: c.Cases.Case, Kernels: sets, Timing: c.Timing.timing()}
	if ok, err := c.Cases.proceed(env, opts.Cases()); !ok {
		return err
	}
	return measureList(env, c.Report, func(table io.Writer) ([]bench.Throughput, error) {
		const format = "%-*s  %-7s %13v %9s %9s %7v\n"
		width := widest(opts.Cases())
		fmt.Fprintf(table, format, width, "workload", "kernels", "rows a second", "median", "p99", "allocs")
		opts.Report = func(r bench.Throughput) {
			tail := "-"
			if r.P99Seconds > 0 {
				tail = duration(r.P99Seconds)
			}
			fmt.Fprintf(table, format, width, r.Workload, r.Kernels, digits(r.RowsPerSecond), duration(r.MedianSeconds), tail, r.Allocations)
		}
		return bench.Online(ctx, opts)
	})
}
