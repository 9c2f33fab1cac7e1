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

type peersCommand struct {
	Cases  caseFlags   `embed:""`
	Scalar bool        `help:"Compare with the scalar transcription even where R is installed."`
	Timing timingFlags `embed:""`
	Report reportFlags `embed:""`
}

func (*peersCommand) Help() string {
	return `Both sides get the same data and take turns, and only the call is timed.
Every kernel set is timed unless --kernels says otherwise. A whole run takes minutes.

Examples:

	hdcd-bench peers --case ^esac/
	hdcd-bench peers --case 500x1000 --kernels avx2 --quick --json`
}

func (c *peersCommand) Run(ctx context.Context, env *cli.Env) error {
	sets, err := c.Cases.sets(kernels.Available()...)
	if err != nil {
		return err
	}
	list, err := c.Cases.workloads(env, slices.DeleteFunc(bench.Workloads(), func(w bench.Workload) bool { return !w.HasPeer() }))
	if len(list) == 0 {
		return err
	}
	results := struct {
		header
		Results []bench.Comparison `json:"results"`
		Summary []bench.Summary    `json:"summary"`
	}{header: newHeader(), Results: []bench.Comparison{}}
	return measure(env, c.Report, &results, func(table io.Writer) error {
		const format = "%-*s  %-7s %9s %9s %9s  %-9s %s\n"
		width := widestName(list)
		fmt.Fprintf(table, format, width, "workload", "kernels", "hdcd", "peer", "speed-up", "changes", "against")
		err := eachWorkload(env, list, func(w bench.Workload) error {
			rows, err := bench.Compare(ctx, w, sets, !c.Scalar, c.Timing.settings())
			for _, r := range rows {
				fmt.Fprintf(table, format, width, r.Workload, r.Kernels, duration(r.Seconds), duration(r.PeerSeconds), times(r.Speedup), agreement(r.Same), r.Peer)
			}
			results.Results = append(results.Results, rows...)
			return err
		})
		results.Summary = bench.Summarise(results.Results)
		printSummary(table, width, results.Summary)
		return err
	})
}

func agreement(same *bool) string {
	switch {
	case same == nil:
		return "-"
	case *same:
		return "same"
	}
	return "DIFFERENT"
}

func printSummary(table io.Writer, width int, summaries []bench.Summary) {
	const format = "%-*s  %-7s %9v %15s %9s\n"
	fmt.Fprintf(table, "\n"+format, width, "group", "kernels", "cases", "geometric mean", "worst")
	for _, s := range summaries {
		fmt.Fprintf(table, format, width, s.Group, s.Kernels, s.Cases, times(s.GeometricMean), times(s.Worst))
	}
}
