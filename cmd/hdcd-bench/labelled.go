package main

import (
	"context"
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
)

// labelledFlags turn the accuracy command to real data.
type labelledFlags struct {
	Labelled bool     `help:"Score the labelled public data under HDCD_DATA, beside ruptures' PELT, and simulate nothing."`
	Sets     []string `placeholder:"SET" help:"With --labelled, any of smd, asd, nezha, tcpd, skab and tep (default: all)."`
	Python   string   `placeholder:"PATH" help:"With --labelled, a Python that has ruptures (default: python3, and no peer if that lacks it)."`
}

// A labelledListing is the JSON of accuracy --labelled.
type labelledListing struct {
	header
	Labelled []bench.LabelledScore `json:"labelled"`
}

func (c *accuracyCommand) scoreLabelled(ctx context.Context, env *cli.Env, common bench.AccuracyOptions) error {
	opts := bench.LabelledOptions{
		Sets: c.Real.Sets, Python: c.Real.Python, Published: common.Published, Method: common.Method, Threads: common.Threads, Skipped: noteSkipped(env),
	}
	document := labelledListing{header: newHeader()}
	return measure(env, c.Report, &document, func(table io.Writer) (err error) {
		fmt.Fprintf(table, "%-6s %-22s  %s", "set", "detector", "measures")
		var last bench.LabelledScore
		opts.Report = func(s bench.LabelledScore) {
			if s.Set != last.Set || s.Detector != last.Detector {
				fmt.Fprintf(table, "\n%-6s %-22s", s.Set, s.Detector)
			}
			value := fmt.Sprintf("%4.0f", s.Value)
			if s.Measure == "f1" || s.Measure == "cover" {
				value = fmt.Sprintf("%.3f", s.Value)
			}
			fmt.Fprintf(table, "  %s %s", s.Measure, value)
			last = s
		}
		document.Labelled, err = bench.Labelled(ctx, opts)
		fmt.Fprintln(table)
		return err
	})
}
