package cli

import (
	"cmp"
	"context"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/internal/method"
)

// A Detection is all that hdcd detect does with one file.
type Detection struct {
	Flags   *DetectFlags
	Options hdcd.Options // what Flags ask for
	Input   dataset.Options
	Memory  MemoryFlags
	Output  OutputFlags
	// MoreFiles follow the first, as in dataset.ReadFiles.
	MoreFiles []string
	// MostHeld, if not 0, is the most bytes of values to hold, whatever Memory allows.
	MostHeld int64
	// FailWithin, if not 0, makes an error of a change in that many last rows.
	FailWithin int
	// Prepare, if not nil, sees the table before the search, and returns where to run its heavy steps.
	Prepare func(*dataset.Table) method.Executor
}

// Answer reads the file, finds its changes and shows them.
func (d Detection) Answer(ctx context.Context, env *Env, file string) error {
	limit := d.Memory.Start()
	defer limit.Stop()
	table, err := env.ReadTable(ctx, file, d.reading(limit), d.MoreFiles...)
	if err != nil {
		return limit.Explain(err, file, nil)
	}
	defer table.Close()
	limit.Confine(table)
	if d.Prepare != nil {
		d.Options.Method = method.On(d.Prepare(table), d.Options.Method)
	}
	if d.Flags.Baseline != "" {
		baseline, err := env.ReadTable(ctx, d.Flags.Baseline, d.Input)
		if err != nil {
			return err
		}
		defer baseline.Close()
		d.Options.Baseline, d.Options.BaselineNames = &baseline.Matrix, baseline.Names
	}
	result, err := d.Flags.Detect(ctx, env, file, table, d.Options)
	if err != nil {
		return limit.Explain(err, file, table)
	}
	if err := d.Output.Show(env, result, table); err != nil {
		return err
	}
	return env.gate(result, d.FailWithin)
}

func (d Detection) reading(limit Limit) dataset.Options {
	opts := limit.Reading(d.Input)
	opts.Threads = d.Options.Threads
	if d.MostHeld > 0 {
		opts.MaxMemory = min(d.MostHeld, cmp.Or(opts.MaxMemory, d.MostHeld))
	}
	return opts
}
