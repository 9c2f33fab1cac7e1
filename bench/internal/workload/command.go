package workload

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/hdcd-go/hdcd/internal/report"
)

// A Command is a whole run of hdcd detect on a file that holds a workload's input.
type Command struct {
	Format string // npy or csv
	Flags  []string
}

// Commands returns the workloads that only a built hdcd can run: the published method on
// files of 2 to 4 million values, and the defaults on a file so small that starting is
// most of the work.
func Commands() (list []Workload) {
	for _, format := range []string{"npy", "csv"} {
		w := Workload{Group: "command-" + format, Command: &Command{format, []string{"--noise", "gaussian"}}}
		for _, shape := range []Shape{{500, 5000}, {2000, 2000}, {20000, 100}, {200000, 10}} {
			list = append(list, w.on(shape.String()+"/5-changes", Planted(shape, 5, nil)))
		}
	}
	small := Workload{Group: "command-small", Command: &Command{Format: "csv"}, OwnAnswer: true}
	return append(list, small.onShapes(Shape{200, 100})...)
}

// WriteInput writes the file for w's Command to a folder, and returns its path.
func (w Workload) WriteInput(ctx context.Context, folder string) (string, error) {
	data, err := w.Input(ctx)
	if err != nil {
		return "", err
	}
	file, err := os.Create(filepath.Join(folder, "data."+w.Command.Format))
	if err != nil {
		return "", err
	}
	var out *report.MatrixWriter
	if w.Command.Format == "npy" {
		out = report.NewNPYWriter(file, data.N, data.P)
	} else {
		names := make([]string, data.P)
		for j := range names {
			names[j] = fmt.Sprint("series_", j)
		}
		out = report.NewCSVWriter(file, names, time.Time{})
	}
	for row := range slices.Chunk(data.Values, data.P) {
		_ = out.WriteRow(row) // Flush returns the first error
	}
	return file.Name(), cmp.Or(out.Flush(), file.Close())
}
