// Package beamflags chooses a runner from Beam's own flags, which live in the
// standard library's global set.
package beamflags

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/runtime/harness"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/core/util/hooks"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/log"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal"

	//lint:ignore SA1019 Its successor, Prism, listens on every interface. This opens no socket.
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/direct"
)

// Take parses Beam's flags, wherever they stand in args, and returns the rest.
func Take(flags *flag.FlagSet, args []string) (rest []string, err error) {
	var taken []string
	for i := 0; i < len(args); i++ {
		if args[i] == "--" {
			rest = append(rest, args[i:]...)
			break
		}
		name, _, hasValue := strings.Cut(strings.TrimLeft(args[i], "-"), "=")
		f := flags.Lookup(name)
		if f == nil || !strings.HasPrefix(args[i], "-") {
			rest = append(rest, args[i])
			continue
		}
		taken = append(taken, args[i])
		if b, ok := f.Value.(interface{ IsBoolFlag() bool }); !hasValue && !(ok && b.IsBoolFlag()) && i+1 < len(args) {
			i++
			taken = append(taken, args[i])
		}
	}
	flags.Init(flags.Name(), flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	return rest, flags.Parse(taken)
}

// A Choice is the runner that the flags name.
type Choice struct {
	Execute Executor
	// InProcess says that the tasks run in the launcher's process.
	InProcess bool
	// InContainers says that the workers see none of this machine's files.
	InContainers bool
}

// Embedded is the default: Beam's direct runner.
var Embedded = Choice{Execute: direct.Execute, InProcess: true}

// Choose returns the runner. It never starts a Prism, as Beam would if given no
// endpoint, since that would open a port to other hosts.
func Choose() (Choice, error) {
	if *jobopts.Async || valueOf("execute_async") == "true" {
		return Choice{}, errors.New("jobs cannot be asynchronous, since the answer is printed from their results")
	}
	switch name := strings.TrimSuffix(strings.ToLower(*runners.Runner), "runner"); name {
	case "", "direct":
		if *jobopts.Endpoint != "" {
			return Choice{}, errors.New("--endpoint needs --runner prism, flink, spark or universal")
		}
		return Embedded, nil
	case "prism", "flink", "spark", "universal", "portable":
		if *jobopts.Endpoint == "" {
			return Choice{}, fmt.Errorf("--runner %s needs the --endpoint of a job server that is already running; leave both out to run embedded", name)
		}
		if jobopts.IsLoopback() { // or the worker would take over the launcher's log
			hooks.DisableHook(harness.DefaultRemoteLoggingHook)
		}
		return Choice{cancellable(universal.Execute, cancelOnJobServer), jobopts.IsLoopback(), inContainers()}, nil
	case "dataflow":
		return Choice{Execute: cancellable(dataflow.Execute, cancelOnDataflow), InContainers: true}, nil
	}
	return Choice{}, fmt.Errorf("there is no runner %q; choose from direct, prism, flink, spark, dataflow and universal", *runners.Runner)
}

// valueOf returns a flag that its package keeps to itself.
func valueOf(name string) string { return flag.Lookup(name).Value.String() }

// LogTo sends Beam's log to w.
func LogTo(w io.Writer) { log.SetLogger(logger{w}) }

type logger struct{ w io.Writer }

func (l logger) Log(_ context.Context, _ log.Severity, _ int, message string) {
	fmt.Fprintln(l.w, "beam:", message)
}
