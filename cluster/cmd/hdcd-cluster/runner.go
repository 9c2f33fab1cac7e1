package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/hdcd-go/hdcd/cluster/internal/beamflags"
	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/internal/cli"
)

// clusterFlags are those that hdcd lacks, apart from Beam's own.
type clusterFlags struct {
	Shards   int    `group:"Cluster" placeholder:"N" help:"Split one matrix by series, or a simulation by seed, into this many tasks. The answer is the same."`
	WorkDir  string `group:"Cluster" placeholder:"DIR" help:"A folder, or gs://…, that the workers share with this machine. Embedded runs need none."`
	Attempts int    `group:"Cluster" default:"3" placeholder:"3" help:"The most times to launch a job in which a task fails."`
	Verbose  bool   `group:"Cluster" help:"Print Beam's log, and the bytes that each job shuffles."`
}

const beamHelp = `Beam's own flags choose where the work runs: --runner prism|flink|spark|universal with --endpoint and
--environment_type, or --runner dataflow with --project, --region and --staging_location. Without them it runs
embedded, and opens no port.`

// A cluster is the runner that the flags name.
type cluster struct {
	*job.Runner
	beamflags.Choice
}

// connect checks the flags. The caller closes the cluster.
func (f *clusterFlags) connect(env *cli.Env) (cluster, error) {
	choice, err := beamflags.Choose()
	switch {
	case err != nil:
		return cluster{}, cli.Usagef("%w", err)
	case f.Shards < 0:
		return cluster{}, cli.Usagef("--shards cannot be negative")
	case f.Attempts < 1:
		return cluster{}, cli.Usagef("--attempts must be at least 1")
	case f.WorkDir == "" && !choice.InProcess:
		return cluster{}, cli.Usagef("the workers run elsewhere, so give --work-dir, a folder that they share with this machine")
	}
	r := &job.Runner{Execute: warnIfUncancelled(env, choice.Execute), Attempts: f.Attempts, Note: env.Note, Progress: env.Progress}
	if beamflags.LogTo(io.Discard); f.Verbose {
		beamflags.LogTo(env.Stderr)
		r.Finished = func(s job.Stats) {
			env.Note(fmt.Sprintf("%s: %d tasks shuffled %d bytes, and %d came back", s.Name, s.Tasks, s.Shuffled, s.Returned))
		}
	}
	if f.WorkDir != "" {
		r.WorkDir, err = job.Absolute(f.WorkDir)
	}
	return cluster{r, choice}, err
}

// prepareWorkers refuses, before any job, workers that could not do one.
func (c cluster) prepareWorkers() error {
	if c.InContainers && !isInTheCloud(c.WorkDir) {
		return cli.Usagef("the workers run in containers, which cannot see %s; %s", c.WorkDir, containerRemedy)
	}
	if err := c.ShipSelf(); err != nil {
		return cli.Usagef("%w", err)
	}
	return nil
}

const containerRemedy = "use gs://…, or mount it on the workers and choose --environment_type PROCESS or EXTERNAL"

func isInTheCloud(path string) bool { return strings.HasPrefix(path, "gs://") }

func warnIfUncancelled(env *cli.Env, execute beamflags.Executor) beamflags.Executor {
	return func(ctx context.Context, pipeline *beam.Pipeline) (beam.PipelineResult, error) {
		result, err := execute(ctx, pipeline)
		if uncancelled, ok := errors.AsType[*beamflags.UncancelledError](err); ok {
			env.Warn(uncancelled.Error())
		}
		return result, err
	}
}

// reaches reports whether the workers can read a file that this machine can.
func (c cluster) reaches(file string) bool { return !c.InContainers || isInTheCloud(file) }

// workersPath returns the path by which the workers find a file.
func (c cluster) workersPath(file string) (string, error) {
	if c.InProcess || file == "" || file == "-" {
		return file, nil
	}
	return job.Absolute(file)
}

func (c cluster) close(env *cli.Env) {
	if err := c.Close(); err != nil {
		env.Warn("cannot clear the work folder: " + err.Error())
	}
}
