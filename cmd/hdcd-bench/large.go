package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/memory"
)

type largeCommand struct {
	Case    *regexp.Regexp `placeholder:"REGEXP" help:"Only the shapes that match, such as 2500x50000."`
	With    []string       `default:"--noise gaussian,--noise auto" placeholder:"FLAGS" help:"The flags of each comparison, as in --with='--method sparse-likelihood'."`
	Command string         `placeholder:"PATH" help:"The hdcd command (default: beside this one, or on the PATH)."`
	Dir     string         `default:"." help:"Where to put the data and the scratch files. It should be on a disk."`
	Report  reportFlags    `embed:""`
}

func (*largeCommand) Help() string {
	return `It simulates 1 GB and 4 GB files, wide and long, and runs hdcd detect on each with and without
--max-memory. The larger ones take 12 GB of disk, and 12 GB of memory for the runs without a limit.

Examples:

	hdcd-bench large
	hdcd-bench large --case 1250000x100 --with='--method sparse-likelihood --noise gaussian'`
}

func (c *largeCommand) Run(ctx context.Context, env *cli.Env) error {
	command, err := c.findCommand()
	if err != nil {
		return err
	}
	return measureList(env, c.Report, func(table io.Writer) ([]bench.Footprint, error) {
		const format = "%-12v %8v %8v %10v %10v %10v %6v %5v  %s\n"
		fmt.Fprintf(table, format, "shape", "limit", "peak", "unlimited", "in blocks", "in memory", "ratio", "same", "flags")
		results, err := bench.Large(ctx, bench.LargeOptions{Case: c.Case, With: c.With, Command: command, Dir: c.Dir, Report: func(m bench.Footprint) {
			fmt.Fprintf(table, format, fmt.Sprintf("%dx%d", m.N, m.P), memory.Size(m.Limit), memory.Size(m.InBlocks.PeakBytes), memory.Size(m.InMemory.PeakBytes),
				duration(m.InBlocks.Seconds), duration(m.InMemory.Seconds), times(m.InBlocks.Seconds/m.InMemory.Seconds), m.SameAnswer, m.Flags)
		}})
		if errors.Is(err, engine.ErrOption) {
			return nil, cli.Usagef("no shape matches --case %v", c.Case)
		}
		return results, err
	})
}

func (c *largeCommand) findCommand() (string, error) {
	if c.Command != "" {
		return exec.LookPath(c.Command)
	}
	if self, err := os.Executable(); err == nil {
		if path, err := exec.LookPath(filepath.Join(filepath.Dir(self), "hdcd")); err == nil {
			return path, nil
		}
	}
	path, err := exec.LookPath("hdcd")
	if err != nil {
		return "", fmt.Errorf("the hdcd command is needed: run go install ./cmd/hdcd, or give --command")
	}
	return path, nil
}
