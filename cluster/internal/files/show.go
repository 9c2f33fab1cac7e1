package files

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/report"
)

// Replay prints a report as hdcd detect would have, and returns its error.
func (r Report) Replay(env *cli.Env) error {
	env.Stderr.Write(r.Stderr)
	switch {
	case r.BadUsage:
		return cli.Usagef("%s", r.Failure)
	case r.Failure != "":
		return errors.New(r.Failure)
	}
	_, err := env.Stdout.Write(r.Stdout)
	return err
}

// ShowAll prints the reports of several files, each marked with its name. It
// returns an error, once all are printed, if any file has no answer.
func (q Question) ShowAll(env *cli.Env, names []string, reports []Report) error {
	show := showTable
	switch {
	case q.Output.JSON:
		show = showJSON
	case q.Output.CSV:
		show = showCSV
	}
	failed := 0
	for i, r := range reports {
		name := report.Printable(names[i])
		for line := range bytes.Lines(r.Stderr) {
			fmt.Fprintf(env.Stderr, "%s: %s", name, line)
		}
		if r.Failure != "" {
			fmt.Fprintf(env.Stderr, "%s: error: %s\n", name, report.Printable(strings.TrimPrefix(r.Failure, names[i]+": ")))
		}
		if err := show(env.Stdout, names[i], r, i == failed); err != nil {
			return err
		}
		if r.Failure != "" {
			failed++
		}
	}
	if failed > 0 {
		return fmt.Errorf("no answer for %d of %d files", failed, len(reports))
	}
	return nil
}

// In each of these, first says that no file before this one had an answer.

func showTable(w io.Writer, name string, r Report, first bool) error {
	if r.Failure != "" {
		return nil
	}
	if !first {
		fmt.Fprintln(w)
	}
	_, err := fmt.Fprintf(w, "==> %s <==\n%s", report.Printable(name), r.Stdout)
	return err
}

func showJSON(w io.Writer, name string, r Report, _ bool) error {
	var line bytes.Buffer
	err := report.JSON(&line, struct {
		File  string `json:"file"`
		Error string `json:"error,omitempty"`
	}{name, r.Failure})
	if err != nil {
		return err
	}
	if r.Failure == "" { // join the two objects
		line.Truncate(line.Len() - len("}\n"))
		line.WriteString("," + string(r.Stdout[len("{"):]))
	}
	_, err = line.WriteTo(w)
	return err
}

func showCSV(w io.Writer, name string, r Report, first bool) error {
	rows, err := csv.NewReader(bytes.NewReader(r.Stdout)).ReadAll()
	if err != nil || r.Failure != "" {
		return err
	}
	if strings.ContainsAny(name[:1], "=+-@") {
		name = "./" + name // the same file, which no spreadsheet takes for a formula
	}
	out := csv.NewWriter(w)
	if first {
		out.Write(slices.Insert(rows[0], 0, "file"))
	}
	for _, row := range rows[1:] {
		out.Write(slices.Insert(row, 0, report.Printable(name)))
	}
	out.Flush()
	return out.Error()
}
