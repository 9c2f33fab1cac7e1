package main

import (
	"fmt"
	"io"

	"github.com/hdcd-go/hdcd/bench"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/report"
)

// reportFlags are the flags of every command.
type reportFlags struct {
	JSON     bool         `group:"Output" help:"Print JSON, not a table."`
	Profiles profileFlags `embed:"" group:"Output"`
}

// A header starts a command's JSON.
type header struct {
	Version int           `json:"version"`
	Machine bench.Machine `json:"machine"`
}

func newHeader() header { return header{Version: 1, Machine: bench.ThisMachine()} }

// A listing is the JSON of a command that has only its results to add.
type listing[Result any] struct {
	header
	Results []Result `json:"results"`
}

// measureList is measure for such a command.
func measureList[Result any](env *cli.Env, flags reportFlags, work func(table io.Writer) ([]Result, error)) error {
	document := listing[Result]{header: newHeader()}
	return measure(env, flags, &document, func(table io.Writer) (err error) {
		document.Results, err = work(table)
		return err
	})
}

// measure runs work under the profilers. Without --json, work prints its table
// as it goes, under a line about the machine. With it, the table is discarded
// and results, which work fills in, is printed at the end.
func measure[T any](env *cli.Env, flags reportFlags, results *T, work func(table io.Writer) error) error {
	table := env.Stdout
	if flags.JSON {
		table = io.Discard
	}
	m := bench.ThisMachine()
	fmt.Fprintf(table, "%s, %d threads, %s %s\n\n", m.CPU, m.Threads, m.Go, m.System)
	if err := flags.Profiles.during(func() error { return work(table) }); err != nil || !flags.JSON {
		return err
	}
	return report.JSON(env.Stdout, results)
}

// duration gives seconds to three digits, in a unit that suits them.
func duration(seconds float64) string {
	for _, unit := range []string{"s", "ms", "µs"} {
		if seconds >= 0.9995 {
			return digits(seconds) + " " + unit
		}
		seconds *= 1000
	}
	return digits(seconds) + " ns"
}

func times(ratio float64) string { return digits(ratio) + "×" }

func digits(x float64) string {
	switch {
	case x >= 99.95:
		return fmt.Sprintf("%.0f", x)
	case x >= 9.995:
		return fmt.Sprintf("%.1f", x)
	}
	return fmt.Sprintf("%.2f", x)
}
