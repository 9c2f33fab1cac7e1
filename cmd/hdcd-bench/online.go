package main

import (
	"context"
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/kernels"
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

// An onlineResult is the cost of one update.
type onlineResult struct {
	Workload      string  `json:"workload"`
	Kernels       string  `json:"kernels"`
	P             int     `json:"p"`
	RowsPerSecond float64 `json:"rows_per_second"`
	bench.Latency
}

func (c *onlineCommand) Run(ctx context.Context, env *cli.Env) error {
	sets, err := c.Cases.sets(kernels.Active())
	if err != nil {
		return err
	}
	list, err := c.Cases.workloads(env, bench.OnlineWorkloads())
	if len(list) == 0 {
		return err
	}
	var results struct {
		header
		Results []onlineResult `json:"results"`
	}
	results.header = newHeader()
	return measure(env, c.Report, &results, func(table io.Writer) error {
		const format = "%-*s  %-7s %13v %9s %9s %7v\n"
		width := widestName(list)
		fmt.Fprintf(table, format, width, "workload", "kernels", "rows a second", "median", "p99", "allocs")
		return eachWorkload(env, list, func(w bench.Workload) error {
			for _, set := range sets {
				m, err := bench.Measure(ctx, w, set, c.Timing.settings())
				if err != nil {
					return err
				}
				r := onlineResult{m.Workload, m.Kernels, m.P, float64(m.N) / m.Seconds, *m.Reused}
				results.Results = append(results.Results, r)
				tail := "-"
				if r.P99Seconds > 0 {
					tail = duration(r.P99Seconds)
				}
				fmt.Fprintf(table, format, width, r.Workload, r.Kernels, digits(r.RowsPerSecond), duration(r.MedianSeconds), tail, r.Allocations)
			}
			return nil
		})
	})
}
