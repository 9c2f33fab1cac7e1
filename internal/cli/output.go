package cli

import (
	"cmp"
	"io"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/internal/report"
)

// OutputFlags say how to show a result.
type OutputFlags struct {
	JSON bool     `group:"Results" xor:"format" help:"Print one JSON object, not a table."`
	CSV  bool     `group:"Results" xor:"format" help:"Print a CSV row for each change, not a table."`
	Plot PlotFile `group:"Results" placeholder:"OUT.png|svg|pdf" help:"Also draw the data and its changes."`
}

// A PlotFile is a flag that names a picture. Its ending is checked with the
// command line, not after the work.
type PlotFile struct{ Path, Format string }

// UnmarshalText takes a path that ends in .png, .svg or .pdf.
func (p *PlotFile) UnmarshalText(path []byte) (err error) {
	p.Path = string(path)
	p.Format, err = report.PlotFormat(p.Path)
	return err
}

// Show prints a result and its warnings, and draws it if asked to. Only the
// picture needs the table.
func (f *OutputFlags) Show(env *Env, result hdcd.Result, table *dataset.Table) error {
	for _, warning := range result.Warnings {
		env.Warn(warning)
	}
	write := report.Table
	switch {
	case f.JSON:
		write = report.ResultJSON
	case f.CSV:
		write = report.CSV
		if len(result.Bursts) > 0 {
			env.Note("CSV holds only changes; the table and --json also have the bursts that were found")
		}
	}
	// The picture comes first, since a closed pipe ends the process. The result
	// is printed even if the picture fails.
	return cmp.Or(f.draw(env, result, table), write(env.Stdout, result))
}

func (f *OutputFlags) draw(env *Env, result hdcd.Result, table *dataset.Table) error {
	if f.Plot.Path == "" {
		return nil
	}
	return env.WriteFile(f.Plot.Path, func(w io.Writer) error {
		err := report.Plot(w, f.Plot.Format, report.Data{Matrix: table.Matrix, Names: table.Names, Time: table.Time}, result)
		return cmp.Or(table.Err(), err)
	})
}
