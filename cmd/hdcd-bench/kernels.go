package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/kernels"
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
	sets, err := c.Cases.sets(kernels.Available()...)
	if err != nil {
		return err
	}
	names, err := matching(c.Cases, env, bench.KernelNames(), func(name string) string { return name })
	if len(names) == 0 {
		return err
	}
	results := struct {
		header
		Results []bench.Roofline `json:"results"`
	}{header: newHeader()}
	return measure(env, c.Report, &results, func(table io.Writer) error {
		for _, set := range sets {
			for _, level := range bench.CacheLevels() {
				if !slices.Contains(c.Levels, level.Name) {
					continue
				}
				r, err := bench.MeasureRoofline(ctx, set, level, c.Cases.Case, c.Timing.settings())
				if err != nil {
					return err
				}
				results.Results = append(results.Results, r)
				printRoofline(table, r)
			}
		}
		return nil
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
