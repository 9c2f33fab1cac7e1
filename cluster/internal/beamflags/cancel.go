package beamflags

import (
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"strings"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	jobpb "github.com/apache/beam/sdks/v2/go/pkg/beam/model/jobmanagement_v1"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/gcpopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/dataflow/dataflowlib"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/util/grpcx"
	dataflowapi "google.golang.org/api/dataflow/v1b3"
)

// Beam neither cancels a job when its context ends, nor tells the job's id until the
// job is over. So each job gets a name of its own, by which it can be found.

// An Executor runs a pipeline to its end.
type Executor func(context.Context, *beam.Pipeline) (beam.PipelineResult, error)

const (
	// submitPatience lets a submission that is under way arrive before it is looked for.
	// Dataflow's wait ignores the context, so it has to be abandoned.
	submitPatience = 2 * time.Second
	cancelPatience = 20 * time.Second
)

// cancellable returns execute, with a job cancelled on its runner once ctx is done. If
// that fails, the error says so, and is not the context's.
func cancellable(execute Executor, cancel func(ctx context.Context, name string) error) Executor {
	prefix := cmp.Or(*jobopts.JobName, "hdcd")
	return func(ctx context.Context, pipeline *beam.Pipeline) (beam.PipelineResult, error) {
		name := prefix + "-" + strings.ToLower(rand.Text()[:10])
		*jobopts.JobName = name
		ended := make(chan error, 1)
		go func() {
			_, err := execute(ctx, pipeline)
			ended <- err
		}()
		select {
		case err := <-ended:
			if err == nil || ctx.Err() == nil {
				return nil, err
			}
		case <-ctx.Done():
			select {
			case <-ended:
			case <-time.After(submitPatience):
			}
		}
		afterwards, stop := context.WithTimeout(context.WithoutCancel(ctx), cancelPatience)
		defer stop()
		if err := cancel(afterwards, name); err != nil {
			return nil, &UncancelledError{name, err}
		}
		return nil, ctx.Err()
	}
}

// An UncancelledError is a job that may still be running.
type UncancelledError struct {
	Name string
	Err  error
}

func (e *UncancelledError) Error() string {
	return fmt.Sprintf("cannot cancel the job %s, so stop it with the runner's own tools: %v", e.Name, e.Err)
}

func cancelOnJobServer(ctx context.Context, name string) error {
	connection, err := grpcx.Dial(ctx, *jobopts.Endpoint, submitPatience)
	if err != nil {
		return err
	}
	defer connection.Close()
	server := jobpb.NewJobServiceClient(connection)
	jobs, err := server.GetJobs(ctx, new(jobpb.GetJobsRequest))
	for _, job := range jobs.GetJobInfo() {
		if job.GetJobName() == name {
			_, err = server.Cancel(ctx, &jobpb.CancelJobRequest{JobId: job.GetJobId()})
		}
	}
	return err
}

func cancelOnDataflow(ctx context.Context, name string) error {
	service, err := dataflowlib.NewClient(ctx, valueOf("dataflow_endpoint"))
	if err != nil {
		return err
	}
	return cancelActive(ctx, service.Projects.Locations.Jobs, gcpopts.GetProjectFromFlagOrEnvironment(ctx), gcpopts.GetRegion(ctx), name)
}

func cancelActive(ctx context.Context, jobs *dataflowapi.ProjectsLocationsJobsService, project, region, name string) error {
	return jobs.List(project, region).Filter("ACTIVE").Pages(ctx, func(page *dataflowapi.ListJobsResponse) (err error) {
		for _, job := range page.Jobs {
			if job.Name == name {
				_, err = jobs.Update(project, region, job.Id, &dataflowapi.Job{RequestedState: "JOB_STATE_CANCELLED"}).Context(ctx).Do()
			}
		}
		return err
	})
}
