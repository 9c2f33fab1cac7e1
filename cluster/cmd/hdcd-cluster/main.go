// Command hdcd-cluster runs hdcd on Apache Beam. Run hdcd-cluster --help, or read
// docs/cluster.md.
package main

import (
	"flag"
	"fmt"
	"os"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/hdcd-go/hdcd/cluster/internal/beamflags"
	"github.com/hdcd-go/hdcd/internal/cli"
)

// commands lists the commands, each in a file of its name.
type commands struct {
	Detect    detectCommand      `cmd:"" help:"Find the changes in one wide matrix, or in each of many files."`
	Calibrate calibrateCommand   `cmd:"" help:"Simulate a threshold, with the runs shared among the workers."`
	Version   cli.VersionCommand `cmd:"" help:"Print the version and the kernel set in use."`
}

func program() cli.Program {
	c := new(commands)
	c.Detect.Request.MethodFlags = cli.NewMethodFlags()
	c.Calibrate.Request.MethodFlags = cli.NewMethodFlags()
	return cli.Program{
		Name:        "hdcd-cluster",
		Description: "Run hdcd on Apache Beam: embedded by default, or on Flink, Spark or Dataflow with Beam's usual flags.",
		Commands:    c,
	}
}

func main() {
	rest, err := beamflags.Take(flag.CommandLine, os.Args[1:])
	if err != nil {
		fmt.Fprintln(os.Stderr, "hdcd-cluster:", err)
		os.Exit(2)
	}
	beam.Init() // on a worker, this never returns
	os.Args = append(os.Args[:1], rest...)
	program().Main()
}
