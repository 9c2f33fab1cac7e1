package main

import (
	"context"
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
)

type peersCommand struct {
	Cases   caseFlags   `embed:""`
	Scalar  bool        `xor:"peer" help:"Compare with the scalar transcription even where R is installed."`
	Against string      `xor:"peer" placeholder:"DIR" help:"Compare with another build, whose hdcd and hdcd-bench are in this folder."`
	Build   string      `placeholder:"DIR" help:"With --against, the folder of the build to time (default: that of this program)."`
	Timing  timingFlags `embed:""`
	Report  reportFlags `embed:""`
}

func (*peersCommand) Help() string {
	return `Both sides get the same data and take turns, and only the call is timed.
Every kernel set is timed unless --kernels says otherwise. A whole run takes minutes.

Examples:

	hdcd-bench peers --case ^esac/
	hdcd-bench peers --case 500x1000 --kernels avx2 --quick --json
	hdcd-bench peers --against ../release/bin --case '^(esac|command-npy)/'`
}

func (c *peersCommand) Run(ctx context.Context, env *cli.Env) error {
	sets, err := c.Cases.sets()
	if err != nil {
		return err
	}
	if c.Build != "" && c.Against == "" {
		return cli.Usagef("--build needs --against")
	}
	opts := bench.PeersOptions{
		Case: c.Cases.Case, Kernels: sets, Scalar: c.Scalar, Against: c.Against, Build: c.Build, Timing: c.Timing.timing(), Skipped: noteSkipped(env),
	}
	if ok, err := c.Cases.proceed(env, opts.Cases()); !ok {
		return err
	}
	results := struct {
		header
		Results []bench.Comparison `json:"results"`
		Summary []bench.Summary    `json:"summary"`
	}{header: newHeader()}
	return measure(env, c.Report, &results, func(table io.Writer) (err error) {
		const format = "%-*s  %-7s %9s %9s %9s  %-9s %s\n"
		width := widest(opts.Cases())
		fmt.Fprintf(table, format, width, "workload", "kernels", "hdcd", "peer", "speed-up", "changes", "against")
		opts.Report = func(r bench.Comparison) {
			fmt.Fprintf(table, format, width, r.Workload, r.Kernels, duration(r.Seconds), duration(r.PeerSeconds), times(r.Speedup), agreement(r.Same), r.Peer)
		}
		results.Results, results.Summary, err = bench.Peers(ctx, opts)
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
