package bench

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

// TableOptions choose among the papers' simulation studies. The zero value runs them all.
type TableOptions struct {
	// Paper and Table pick studies, as a [Figure] names them. Empty means all.
	Paper, Table string
	// Runs is the number of data sets for each row. Zero leaves it to the row.
	Runs int
	// Quick runs only a few cheap rows.
	Quick bool

	// Seed fixes the data. The figures do not depend on Threads, of which zero means GOMAXPROCS.
	Seed    uint64
	Threads int
	// Progress, if set, is called with the share of the rows that is done.
	Progress func(done float64)
	// Report, if set, is handed the figures of each row as it finishes.
	Report func(figures []Figure)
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
	prepare func(ctx context.Context, opts TableOptions) (newTrial func() (calibrate.Trial, error), err error)
}

// Tables reruns the chosen studies, and returns their figures in the papers' order.
// An unknown paper or table is an error that wraps [engine.ErrOption].
func Tables(ctx context.Context, opts TableOptions) ([]Figure, error) {
	chosen, err := chooseStudies(studies(), opts)
	if err != nil {
		return nil, err
	}
	return runStudies(ctx, chosen, opts)
}

func chooseStudies(all []study, opts TableOptions) ([]study, error) {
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
		if names = append(names, s.paper+" "+s.table); matches(opts.Paper, s.paper) && matches(opts.Table, s.table) {
			chosen = append(chosen, s)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("%w: no study matches; the papers and tables are %s", engine.ErrOption, strings.Join(names, ", "))
	}
	return chosen, nil
}

func runStudies(ctx context.Context, chosen []study, opts TableOptions) ([]Figure, error) {
	var figures []Figure
	add := func(fresh []Figure) {
		if figures = append(figures, fresh...); opts.Report != nil && len(fresh) > 0 {
			opts.Report(fresh)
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

func (s study) run(ctx context.Context, r row, opts TableOptions) ([]Figure, error) {
	name := fnv.New64a()
	fmt.Fprint(name, s.paper, s.table, r.name)
	plan := calibrate.Plan{Runs: cmp.Or(opts.Runs, r.runs), Seed: opts.Seed ^ name.Sum64(), Threads: opts.Threads, Progress: opts.Progress}
	if r.once {
		plan.Runs = 1
	} else if opts.Quick {
		plan.Runs = cmp.Or(opts.Runs, r.quickRuns)
	}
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
func shared[T any](compute func(context.Context, TableOptions) (T, error)) func(context.Context, TableOptions) (T, error) {
	var value T
	known := false
	return func(ctx context.Context, opts TableOptions) (_ T, err error) {
		if !known {
			value, err = compute(ctx, opts)
			known = err == nil
		}
		return value, err
	}
}
