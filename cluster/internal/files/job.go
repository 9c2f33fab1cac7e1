package files

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"

	"github.com/hdcd-go/hdcd/cluster/internal/job"
	"github.com/hdcd-go/hdcd/internal/cli"
)

func init() { gob.Register(filesJob{}) }

// IsPattern reports whether an argument is a glob, and not the name of a file.
func IsPattern(arg string) bool {
	_, err := os.Stat(arg)
	return err != nil && strings.ContainsAny(arg, "*?[")
}

// IsStream reports whether a path is standard input, a pipe or a device, which
// only this machine can read, and only once.
func IsStream(path string) bool {
	info, err := os.Stat(path)
	return path == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

// Expand returns the files that the arguments name, each once. Those of a glob
// are sorted, and a glob that matches nothing is an error.
func Expand(ctx context.Context, args []string) ([]string, error) {
	var names []string
	seen := map[string]bool{}
	for _, arg := range args {
		matches := []string{arg}
		if IsPattern(arg) {
			var err error
			matches, err = job.List(ctx, arg)
			if err != nil {
				return nil, fmt.Errorf("cannot list %s: %w", arg, err)
			}
			if len(matches) == 0 {
				return nil, fmt.Errorf("no file matches %s", arg)
			}
			slices.Sort(matches)
		}
		for _, name := range matches {
			if name == "-" { // a file that a glob matched, and not standard input
				name = "./-"
			}
			if !seen[name] {
				names, seen[name] = append(names, name), true
			}
		}
	}
	return names, nil
}

// A Report is what hdcd detect printed for one file, and how it ended.
type Report struct {
	Stdout, Stderr []byte
	Failure        string // empty if there is an answer
	BadUsage       bool
}

// AnswerEach asks the question of each file, at a path that the workers can read.
func (q Question) AnswerEach(ctx context.Context, r *job.Runner, paths []string) ([]Report, error) {
	return job.Run[Report](ctx, r, "detect", filesJob{q, paths})
}

type filesJob struct {
	Question Question
	Paths    []string
}

func (j filesJob) Tasks() int { return len(j.Paths) }

// oneAtATime keeps a worker to one file, since each may take every thread and
// all of the process's memory limit.
var oneAtATime sync.Mutex

func (j filesJob) Map(ctx context.Context, task int, emit job.Emit) error {
	oneAtATime.Lock()
	defer oneAtATime.Unlock()
	var stdout, stderr bytes.Buffer
	err := j.Question.Answer(ctx, &cli.Env{Stdout: &stdout, Stderr: &stderr}, j.Paths[task], nil)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	report := Report{Stdout: stdout.Bytes(), Stderr: stderr.Bytes()}
	if err != nil {
		report.Failure, report.BadUsage = err.Error(), cli.IsUsage(err)
	}
	return job.Result(emit, task, report)
}
