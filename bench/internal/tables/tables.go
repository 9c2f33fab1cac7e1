// Package tables reruns the simulation studies of the papers, and sets each figure
// beside the published one. docs/tables.md gives the set-ups, and explains the misses.
package tables

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/calibrate"
)

// Options are those of bench.Tables, which explains them.
type Options struct {
	Paper, Table string
	Runs         int
	Quick        bool
	Seed         uint64
	Threads      int
	Progress     func(done float64)
	Report       func(Figure)

	// atEnd has a row's detector closed once its runs are done.
	atEnd func(release func())
}

// A study is one table of a paper.
type study struct {
	paper, table string
	// paperRuns is the number of data sets behind each published figure.
	paperRuns int
	rows      []row
	// averages are the table's means over its rows, matched to the rows' cells by
	// method and measure. They are reported when every row was run.
	averages []cell
}

// A row is some cells that are measured on the same data sets. Rows of one name
// draw the same data, so slow methods can have a row of their own with fewer runs.
type row struct {
	name  string
	cells []cell
	// runs is the default number of data sets, and quickRuns that under Quick, where
	// zero leaves the row out.
	runs, quickRuns int
	// once says that the row is not random, such as a real data set, and ignores Runs.
	once bool
	// prepare does what the runs share, such as calibrating. Each thread then calls
	// newTrial once. A trial writes one value for each cell, or NaN to leave the run
	// out of that cell's mean.
	prepare func(ctx context.Context, opts Options) (newTrial func() (calibrate.Trial, error), err error)
}

// Run reruns the chosen studies, and reports their figures in the papers' order.
// An unknown paper or table is an error that wraps [engine.ErrOption].
func Run(ctx context.Context, opts Options) error {
	chosen, err := chooseStudies(studies(), opts)
	if err == nil {
		_, err = runStudies(ctx, chosen, opts)
	}
	return err
}

func chooseStudies(all []study, opts Options) ([]study, error) {
	if opts.Runs < 0 || opts.Runs == 1 || opts.Runs > 10_000_000 || opts.Threads < 0 {
		return nil, fmt.Errorf("%w: the runs must be from 2 to 10000000, and the threads not negative", engine.ErrOption)
	}
	matches := func(wanted, name string) bool { return wanted == "" || strings.EqualFold(wanted, name) }
	var chosen []study
	var names []string
	for _, s := range all {
		if opts.Quick {
			s.rows, s.averages = slices.DeleteFunc(s.rows, func(r row) bool { return r.quickRuns == 0 }), nil
		}
		if len(s.rows) == 0 {
			continue
		}
		names = append(names, s.paper+" "+s.table)
		if matches(opts.Paper, s.paper) && matches(opts.Table, s.table) {
			chosen = append(chosen, s)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("%w: no study matches; the papers and tables are %s", engine.ErrOption, strings.Join(names, ", "))
	}
	return chosen, nil
}

func runStudies(ctx context.Context, chosen []study, opts Options) ([]Figure, error) {
	var figures []Figure
	add := func(fresh []Figure) {
		for _, f := range fresh {
			figures = append(figures, f)
			if opts.Report != nil {
				opts.Report(f)
			}
		}
	}
	rows, finished := 0.0, 0.0
	for _, s := range chosen {
		rows += float64(len(s.rows))
	}
	if report := opts.Progress; report != nil {
		opts.Progress = func(done float64) { report((finished + done) / rows) }
	}
	for _, s := range chosen {
		first := len(figures)
		for _, r := range s.rows {
			fresh, err := s.run(ctx, r, opts)
			if err != nil {
				return nil, fmt.Errorf("%s table %s, %s: %w", s.paper, s.table, r.name, err)
			}
			add(fresh)
			finished++
		}
		add(s.averageFigures(figures[first:]))
	}
	return figures, nil
}

func (s study) run(ctx context.Context, r row, opts Options) ([]Figure, error) {
	name := fnv.New64a()
	fmt.Fprint(name, s.paper, s.table, r.name)
	plan := calibrate.Plan{Runs: cmp.Or(opts.Runs, r.runs), Seed: opts.Seed ^ name.Sum64(), Threads: opts.Threads, Progress: opts.Progress}
	if r.once {
		plan.Runs = 1
	} else if opts.Quick {
		plan.Runs = cmp.Or(opts.Runs, r.quickRuns)
	}
	var releases []func()
	opts.atEnd = func(release func()) { releases = append(releases, release) }
	defer func() {
		for _, release := range releases {
			release()
		}
	}()
	newTrial, err := r.prepare(ctx, opts)
	if err != nil {
		return nil, err
	}
	values, err := calibrate.Run(ctx, plan, len(r.cells), newTrial)
	if err != nil {
		return nil, err
	}
	var figures []Figure
	for k, c := range r.cells {
		if f, measured := s.figure(r.name, c, values[k]); measured {
			figures = append(figures, f)
		}
	}
	return figures, nil
}

// shared makes the rows of a study compute something, such as a calibration, only once.
func shared[T any](compute func(context.Context, Options) (T, error)) func(context.Context, Options) (T, error) {
	var value T
	known := false
	return func(ctx context.Context, opts Options) (_ T, err error) {
		if !known {
			value, err = compute(ctx, opts)
			known = err == nil
		}
		return value, err
	}
}
