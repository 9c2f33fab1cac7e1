// Command hdcd finds when, and in which series, the mean of a many-series data
// set changed. Run hdcd --help, or read docs/commands.md.
package main

import "github.com/hdcd-go/hdcd/internal/cli"

// commands lists the commands, each in a file of its name.
type commands struct {
	Monitor  monitorCommand     `cmd:"" help:"Watch a stream, and raise an alarm when it changes."`
	Simulate simulateCommand    `cmd:"" help:"Write seeded data with planted changes."`
	Version  cli.VersionCommand `cmd:"" help:"Print the version and the kernel set in use."`
}

func program() cli.Program {
	return cli.Program{
		Name:        "hdcd",
		Description: "Find when, and in which series, the mean of a many-series data set changed.",
		Commands:    new(commands),
	}
}

func main() { program().Main() }

var _ = new(inputFlags).options // until detect reads a file
