package job

import (
	"context"
	"crypto/rand"
	"encoding/gob"
	"fmt"
	"io"
	"strings"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
)

// A Runner launches jobs one after another. Close it to remove their files.
type Runner struct {
	// Execute runs a pipeline to its end.
	Execute func(context.Context, *beam.Pipeline) (beam.PipelineResult, error)
	// WorkDir is a folder that the launcher and the workers share. Empty means
	// this process's memory.
	WorkDir string
	// Attempts is the most times to launch a job whose task has failed, since
	// some runners never retry a bundle. Zero means 1.
	Attempts int
	// Note, if not nil, is told of each failed attempt.
	Note func(text string)
	// Finished, if not nil, is told of each job that has finished.
	Finished func(Stats)
	// Progress, if not nil, starts a progress bar. Its update may be nil.
	Progress func(label string) (update func(done float64), finish func())

	folder string
	files  int
}

// Stats describe a finished job.
type Stats struct {
	Name  string
	Tasks int
	// Shuffled counts the bytes from tasks to keys, and Returned those from keys
	// to the launcher. A runner's own framing is not counted.
	Shuffled, Returned int64
}

// NewPath returns an unused path in the work folder.
func (r *Runner) NewPath(name string) string {
	if r.folder == "" {
		r.folder = "memfs://"
		if r.WorkDir != "" {
			r.folder = strings.TrimSuffix(r.WorkDir, "/") + "/"
		}
		r.folder += "hdcd-" + rand.Text()
	}
	r.files++
	return fmt.Sprintf("%s/%d-%s", r.folder, r.files, name)
}

// Close removes the files of every job.
func (r *Runner) Close() error {
	if r.folder == "" {
		return nil
	}
	return removeFolder(context.Background(), r.folder)
}

// Run runs a job, and returns its results in the order of their keys.
func Run[T any](ctx context.Context, r *Runner, name string, job Job) ([]T, error) {
	outcomes, err := r.run(ctx, name, job)
	if err != nil {
		return nil, err
	}
	stats := Stats{Name: name, Tasks: job.Tasks()}
	results := make([]T, len(outcomes))
	for key, out := range outcomes {
		results[key], err = decode[T](out.Result)
		if err != nil {
			return nil, err
		}
		stats.Shuffled += out.Shuffled
		stats.Returned += int64(len(out.Result))
	}
	if r.Finished != nil {
		r.Finished(stats)
	}
	return results, nil
}

func (r *Runner) run(ctx context.Context, name string, job Job) ([]*outcome, error) {
	input, output := r.NewPath(name+".job"), r.NewPath(name+".results")
	if err := WriteFile(ctx, input, func(w io.Writer) error { return gob.NewEncoder(w).Encode(&job) }); err != nil {
		return nil, fmt.Errorf("cannot write to the work folder: %w", err)
	}
	for attempt := 1; ; attempt++ {
		err := r.execute(ctx, name, newPipeline(name, job.Tasks(), input, output))
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		if err == nil {
			break
		}
		cause, inTask := taskFailure(ctx, input, err)
		removeFile(ctx, failurePath(input)) // it is not the next attempt's
		switch {
		case !inTask:
			return nil, fmt.Errorf("the %s job failed: %s", name, strings.Join(strings.Fields(err.Error()), " "))
		case attempt >= r.Attempts:
			return nil, fmt.Errorf("the %s job failed: %s", name, cause)
		case r.Note != nil:
			r.Note(fmt.Sprintf("the %s job failed, and will run again: %s", name, cause))
		}
	}
	keys := job.Tasks()
	if reducer, ok := job.(Reducer); ok {
		keys = reducer.Keys()
	}
	outcomes, err := readOutcomes(ctx, output, keys)
	if err != nil {
		return nil, fmt.Errorf("the %s job left no complete answer in the work folder; it may have been cancelled: %w", name, err)
	}
	return outcomes, nil
}

func (r *Runner) execute(ctx context.Context, name string, pipeline *beam.Pipeline) error {
	if r.Progress != nil {
		update, finish := r.Progress(name)
		defer finish()
		if update != nil {
			ctx = context.WithValue(ctx, progressKey{}, update)
		}
	}
	_, err := r.Execute(ctx, pipeline)
	return err
}
