// Command hdcd finds when, and in which series, the mean of a many-series data
// set changed. Run hdcd --help, or read docs/commands.md.
package main

import "github.com/hdcd-go/hdcd/internal/cli"

// commands lists the commands, each in a file of its name.
type commands struct {
	Detect    detectCommand      `cmd:"" help:"Find the changes in a file."`
	Monitor   monitorCommand     `cmd:"" help:"Watch a stream, and raise an alarm when it changes."`
	Calibrate calibrateCommand   `cmd:"" help:"Simulate a threshold, and save it for detect."`
	Simulate  simulateCommand    `cmd:"" help:"Write seeded data with planted changes."`
	Version   cli.VersionCommand `cmd:"" help:"Print the version and the kernel set in use."`
}

func program() cli.Program {
	c := new(commands)
	c.Detect.Request.MethodFlags = cli.NewMethodFlags()
	c.Calibrate.Request.MethodFlags = cli.NewMethodFlags()
	return cli.Program{
		Name:        "hdcd",
		Description: "Find when, and in which series, the mean of a many-series data set changed.",
		Commands:    c,
	}
}

func main() { program().Main() }
