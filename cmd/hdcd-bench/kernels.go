package main

import (
	"context"
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
)

type kernelsCommand struct {
	Cases  caseFlags   `embed:""`
	Levels []string    `default:"L1,L2,L3,memory" enum:"L1,L2,L3,memory" help:"Where the data is to sit."`
	Timing timingFlags `embed:""`
	Report reportFlags `embed:""`
}

func (*kernelsCommand) Help() string {
	return `Each kernel's best time is set against two ceilings measured in the same run: a loop of
arithmetic alone, and one that only reads. The pause is the longest that the kernel kept the
garbage collector waiting.

Examples:

	hdcd-bench kernels
	hdcd-bench kernels --case Norms --levels L1,L2 --kernels avx2`
}

func (c *kernelsCommand) Run(ctx context.Context, env *cli.Env) error {
	sets, err := c.Cases.sets()
	if err != nil {
		return err
	}
	opts := bench.KernelsOptions{Case: c.Cases.Case, Kernels: sets, Levels: c.Levels, Timing: c.Timing.timing()}
	if ok, err := c.Cases.proceed(env, opts.Cases()); !ok {
		return err
	}
	return measureList(env, c.Report, func(table io.Writer) ([]bench.Roofline, error) {
		opts.Report = func(r bench.Roofline) { printRoofline(table, r) }
		return bench.Kernels(ctx, opts)
	})
}

func printRoofline(table io.Writer, r bench.Roofline) {
	fmt.Fprintf(table, "%s in %s (%d KiB): peaks of %s G operations and %s GB a second\n",
		r.Kernels, r.Level.Name, r.Level.Bytes>>10, digits(r.OperationsPerSecond/1e9), digits(r.BytesPerSecond/1e9))
	for _, t := range r.Timings {
		pause := ""
		if t.PauseSeconds > 0 {
			pause = ", pause " + duration(t.PauseSeconds)
		}
		fmt.Fprintf(table, "  %-20s %6s ps an element %4.0f%% of the %s peak%s\n", t.Kernel, digits(t.SecondsPerElement*1e12), 100*t.Share, t.Bound, pause)
	}
	fmt.Fprintln(table)
}
