package bench

import (
	"context"

	"github.com/hdcd-go/hdcd/bench/internal/tables"
)

// TablesOptions configure [Tables].
type TablesOptions struct {
	// Paper is "esac", "inspect", "ocd" or "sparse-likelihood", and Table one of its
	// tables, as it numbers them. Empty means all.
	Paper, Table string
	// Runs is the number of data sets for each row. Zero means the paper's, or fewer for slow rows.
	Runs int
	// Quick runs only a few cheap rows.
	Quick bool
	// Seed fixes the data. The figures do not depend on Threads, of which zero means GOMAXPROCS.
	Seed    uint64
	Threads int
	// Progress, if set, is called with the share of the rows that is done.
	Progress func(done float64)
	// Report, if set, is handed each result as soon as it is known.
	Report func(Figure)
}

// A Figure is a number in a paper's table, beside ours.
type Figure struct {
	Paper  string `json:"paper"`
	Table  string `json:"table"`
	Row    string `json:"row"`
	Method string `json:"method"`
	// Published is NaN for a column that the paper does not have.
	Published float64 `json:"published"`
	Measured  float64 `json:"measured"`
	// StandardError is that of Measured.
	StandardError float64 `json:"standard_error"`

	// Runs is the number of data sets behind Measured.
	Runs int `json:"-"`
	// Own says that the method is the paper's own, and not a rival.
	Own bool `json:"-"`
	// Distance is how many standard errors Measured lies beyond the numbers that round
	// to Published, counting the paper's error too. Agrees says that it is at most 3, either way.
	Distance float64 `json:"-"`
	Agrees   bool    `json:"-"`
}

// Tables reruns the papers' simulation studies, and returns their figures in the papers' order.
func Tables(ctx context.Context, opts TablesOptions) ([]Figure, error) {
	results := []Figure{}
	err := tables.Run(ctx, tables.Options{
		Paper: opts.Paper, Table: opts.Table, Runs: opts.Runs, Quick: opts.Quick, Seed: opts.Seed, Threads: opts.Threads, Progress: opts.Progress,
		Report: func(f tables.Figure) {
			results = keep(results, opts.Report, Figure{
				Paper: f.Paper, Table: f.Table, Row: f.Row, Method: f.Method, Published: f.Published, Measured: f.Measured,
				StandardError: f.StandardError, Runs: f.Runs, Own: f.Own, Distance: f.Distance(), Agrees: f.Agrees(),
			})
		},
	})
	return results, err
}
