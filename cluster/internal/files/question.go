// Package files runs hdcd detect on each of many files, one to a task.
package files

import (
	"context"
	"io"
	"strings"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/cluster/internal/request"
	"github.com/hdcd-go/hdcd/dataset"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/method"
)

// A Question is the command line of hdcd detect, without its file.
type Question struct {
	Request request.Flags
	// Calibration is the file that Request names, as the launcher read it.
	Calibration *engine.Calibration
	Input       dataset.Options
	Memory      cli.MemoryFlags
	Output      cli.OutputFlags
	// MostHeld, if not 0, is the most bytes of values to hold, whatever Memory allows.
	MostHeld int64
}

// A Preparation sees the table before the detection, and returns where to run its heavy steps.
type Preparation func(*dataset.Table) method.Executor

// Answer does in this process what hdcd detect does. prepare may be nil.
func (q Question) Answer(ctx context.Context, env *cli.Env, file string, prepare Preparation) error {
	if job.IsLocal(file) {
		return q.answerLocal(ctx, env, file, prepare)
	}
	return job.ReadFile(ctx, file, func(r io.Reader) error {
		err := q.answerLocal(ctx, &cli.Env{Stdin: r, Stdout: env.Stdout, Stderr: env.Stderr}, "-", prepare)
		if err != nil {
			return renamed{err, file}
		}
		return nil
	})
}

// renamed is an error in a file that was read as standard input.
type renamed struct {
	error
	file string
}

func (r renamed) Error() string { return strings.Replace(r.error.Error(), "standard input", r.file, 1) }
func (r renamed) Unwrap() error { return r.error }

func (q Question) answerLocal(ctx context.Context, env *cli.Env, file string, prepare Preparation) error {
	flags, err := q.Request.Unpack()
	if err != nil {
		return err
	}
	opts, err := q.options(flags)
	if err != nil {
		return err
	}
	return cli.Detection{
		Flags: &flags, Options: opts, Input: q.Input, Memory: q.Memory, Output: q.Output, MostHeld: q.MostHeld, Prepare: prepare,
	}.Answer(ctx, env, file)
}

// options does not read the calibration again, which a pipe would not allow.
func (q Question) options(flags cli.DetectFlags) (hdcd.Options, error) {
	flags.Calibration = ""
	opts, err := flags.Options()
	opts.Calibration = q.Calibration
	return opts, err
}
