package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/report"
)

type tablesCommand struct {
	Paper   string      `group:"Studies" placeholder:"NAME" help:"Only this paper: esac, inspect, ocd or sparse-likelihood."`
	Table   string      `group:"Studies" placeholder:"N" help:"Only this table, as the paper numbers it."`
	Runs    int         `group:"Studies" placeholder:"N" help:"Data sets for each row (default: the paper's, or fewer for slow rows)."`
	Quick   bool        `group:"Studies" help:"Only some cheap rows of each paper, in under a minute."`
	Seed    uint64      `group:"Studies" placeholder:"N" help:"Fixes the simulated data."`
	Threads int         `group:"Studies" placeholder:"N" help:"The most threads to use (default: all). The figures are the same."`
	Save    string      `group:"Output" placeholder:"FILE" help:"Also write the JSON here."`
	Report  reportFlags `embed:""`
}

func (*tablesCommand) Help() string {
	return `Each line has a published figure, ours, and our standard error. The distance between them
is in standard errors, counting the paper's error too, and * marks one above 3.
docs/tables.md explains the misses.

Examples:

	hdcd-bench tables --quick
	hdcd-bench tables --paper esac --table 4 --runs 200 --json`
}

func (c *tablesCommand) Run(ctx context.Context, env *cli.Env) error {
	if c.Save == "" {
		_, err := c.run(ctx, env)
		return err
	}
	// The file is opened first, so that a bad path does not waste the simulation.
	return env.WriteFile(c.Save, func(w io.Writer) error {
		published, err := c.run(ctx, env)
		if err != nil {
			return err
		}
		return report.JSON(w, published)
	})
}

// run prints the figures, and returns those that have a published value.
func (c *tablesCommand) run(ctx context.Context, env *cli.Env) ([]bench.Figure, error) {
	published := []bench.Figure{}
	err := measure(env, c.Report, &published, func(table io.Writer) error {
		progress, eraseProgress := env.Progress("simulating")
		printer := figurePrinter{w: table}
		figures, err := bench.Tables(ctx, bench.TablesOptions{
			Paper: c.Paper, Table: c.Table, Runs: c.Runs, Quick: c.Quick, Seed: c.Seed, Threads: c.Threads, Progress: progress,
			Report: func(f bench.Figure) {
				eraseProgress()
				printer.print(f)
			},
		})
		eraseProgress()
		if errors.Is(err, engine.ErrOption) {
			return cli.Usagef("%w", err)
		} else if err != nil {
			return err
		}
		published = append(published, slices.DeleteFunc(figures, func(f bench.Figure) bool { return math.IsNaN(f.Published) })...)
		printAgreement(table, published)
		return nil
	})
	return published, err
}

// A figurePrinter starts a new heading for each table.
type figurePrinter struct {
	w     io.Writer
	study string
}

func studyOf(f bench.Figure) string { return f.Paper + " table " + f.Table }

func (p *figurePrinter) print(f bench.Figure) {
	const format = "%-48s %-18s %10s %10s %9s %6v %9s%s\n"
	number := func(x float64) string {
		if math.Abs(x) < 0.9995 {
			return fmt.Sprintf("%.3f", x)
		}
		return digits(x)
	}
	if study := studyOf(f); study != p.study {
		if p.study != "" {
			fmt.Fprintln(p.w)
		}
		fmt.Fprintf(p.w, format, study, "method", "published", "measured", "error", "runs", "distance", "")
		p.study = study
	}
	published, distance, mark := "-", "-", ""
	if !math.IsNaN(f.Published) {
		published, distance = fmt.Sprint(f.Published), fmt.Sprintf("%+.1f", f.Distance)
		if !f.Agrees {
			mark = " *"
		}
	}
	fmt.Fprintf(p.w, format, f.Row, f.Method, published, number(f.Measured), number(f.StandardError), f.Runs, distance, mark)
}

// A share counts the figures that agree.
type share struct{ agree, of int }

func (s *share) add(f bench.Figure) {
	if s.of++; f.Agrees {
		s.agree++
	}
}

func (s share) String() string {
	if s.of == 0 {
		return "-"
	}
	return fmt.Sprintf("%d of %d (%.1f%%)", s.agree, s.of, 100*float64(s.agree)/float64(s.of))
}

func printAgreement(w io.Writer, figures []bench.Figure) {
	const format = "%-36s %24v %24v\n"
	fmt.Fprintf(w, "\n"+format, "within three standard errors", "the paper's own method", "its rivals")
	line := func(name string, figures []bench.Figure) {
		var own, rivals share
		for _, f := range figures {
			if f.Own {
				own.add(f)
			} else {
				rivals.add(f)
			}
		}
		fmt.Fprintf(w, format, name, own, rivals)
	}
	for first, end := 0, 1; end <= len(figures); end++ {
		if study := studyOf(figures[first]); end == len(figures) || studyOf(figures[end]) != study {
			line(study, figures[first:end])
			first = end
		}
	}
	line("all", figures)
}
