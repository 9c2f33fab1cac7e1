package main

import (
	"context"
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
)

type methodsCommand struct {
	Cases  caseFlags   `embed:""`
	Timing timingFlags `embed:""`
	Report reportFlags `embed:""`
}

func (*methodsCommand) Help() string {
	return `Memory is all that a first call allocates, over the size of its input.
The last three columns are for a reused detector; p99 needs 100 calls.

Examples:

	hdcd-bench methods --list
	hdcd-bench methods --case ^esac/ --kernels all
	hdcd-bench methods --case esac/200x100 --turn 2s --cpuprofile cpu.prof`
}

func (c *methodsCommand) Run(ctx context.Context, env *cli.Env) error {
	sets, err := c.Cases.sets()
	if err != nil {
		return err
	}
	opts := bench.MethodsOptions{Case: c.Cases.Case, Kernels: sets, Timing: c.Timing.timing(), Skipped: noteSkipped(env)}
	if ok, err := c.Cases.proceed(env, opts.Cases()); !ok {
		return err
	}
	return measureList(env, c.Report, func(table io.Writer) ([]bench.Measurement, error) {
		const format = "%-*s  %-7s %9s %9s %8v %7s %9s %10s %7v\n"
		width := widest(opts.Cases())
		fmt.Fprintf(table, format, width, "workload", "kernels", "call", "per value", "changes", "memory", "reused", "p99/median", "allocs")
		opts.Report = func(m bench.Measurement) {
			reused, tail, allocations := latencyCells(m.Reused)
			fmt.Fprintf(table, format, width, m.Workload, m.Kernels, duration(m.Seconds), duration(m.Seconds/float64(m.N)/float64(m.P)),
				m.Changes, times(float64(m.Bytes)/float64(m.InputBytes)), reused, tail, allocations)
		}
		return bench.Methods(ctx, opts)
	})
}

func latencyCells(l *bench.Latency) (median, tail, allocations string) {
	if l == nil {
		return "-", "-", "-"
	}
	tail = "-"
	if l.P99Seconds > 0 {
		tail = times(l.P99Seconds / l.MedianSeconds)
	}
	return duration(l.MedianSeconds), tail, fmt.Sprint(l.Allocations)
}
