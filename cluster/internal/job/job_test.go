package job

import (
	"bytes"
	"cmp"
	"context"
	"encoding/gob"
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"

	"github.com/hdcd-go/hdcd/cluster/internal/beamflags"
)

func init() {
	gob.Register(letters{})
	beamflags.LogTo(io.Discard)
}

// In letters, each task sends a letter to both keys, which join them.
type letters struct {
	Twice  bool // as when a runner keeps the output of a bundle that it retried
	Silent int  // a task, other than 0, whose output is lost
	Broken bool
}

func (letters) Tasks() int { return 3 }
func (letters) Keys() int  { return 2 }

func (l letters) Map(_ context.Context, task int, emit Emit) error {
	if l.Broken && task == 1 {
		return errors.New("cannot read \"b\"\nat all")
	}
	for key, alphabet := range []string{"abc", "ABC"} {
		if task == 0 || task != l.Silent {
			emit(key, []byte{alphabet[task]})
		}
		if l.Twice {
			emit(key, []byte{alphabet[task]})
		}
	}
	return nil
}

func (letters) Reduce(_ int, values [][]byte) ([]byte, error) {
	return Encode(string(bytes.Join(values, nil)))
}

func newRunner(t *testing.T) *Runner {
	return &Runner{Execute: beamflags.Embedded.Execute, WorkDir: t.TempDir()}
}

func TestRepeatedValuesCountOnce(t *testing.T) {
	for twice, shuffled := range map[bool]int64{false: 6 * (1 + taskBytes), true: 12 * (1 + taskBytes)} {
		r := newRunner(t)
		var stats Stats
		r.Finished = func(s Stats) { stats = s }
		got, err := Run[string](t.Context(), r, "letters", letters{Twice: twice})
		if err != nil || !slices.Equal(got, []string{"abc", "ABC"}) || stats.Shuffled != shuffled {
			t.Errorf("got %q, %v, with %d bytes shuffled", got, err, stats.Shuffled)
		}
		r.Close()
		if left, _ := os.ReadDir(r.WorkDir); len(left) > 0 {
			t.Errorf("Close left %v", left)
		}
	}
}

func TestLostValuesGiveNoAnswer(t *testing.T) {
	_, err := Run[string](t.Context(), newRunner(t), "letters", letters{Silent: 2})
	if err == nil || !strings.Contains(err.Error(), "2 tasks out of 3") {
		t.Errorf("got %v", err)
	}
}

// Beam reports a job that was cancelled on its runner as a success.
func TestUnfinishedJobGivesNoAnswer(t *testing.T) {
	r := newRunner(t)
	r.Execute = func(context.Context, *beam.Pipeline) (beam.PipelineResult, error) { return nil, nil }
	if _, err := Run[string](t.Context(), r, "letters", letters{}); err == nil || !strings.Contains(err.Error(), "no complete answer") {
		t.Errorf("got %v", err)
	}
}

func TestLastingFailureGivesItsCause(t *testing.T) {
	r, retries := newRunner(t), 0
	r.Attempts, r.Note = 3, func(string) { retries++ }
	_, err := Run[string](t.Context(), r, "letters", letters{Broken: true})
	if want := "the letters job failed: cannot read \"b\"\nat all"; err == nil || err.Error() != want || retries != 2 {
		t.Errorf("got %q after %d retries", err, retries)
	}
}

func TestCancelledJob(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run[string](ctx, newRunner(t), "letters", letters{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestACauseThatTheRunnerLosesIsReadFromTheWorkFolder(t *testing.T) {
	r, retries := newRunner(t), 0
	r.Attempts, r.Note = 2, func(string) { retries++ }
	r.Execute = func(ctx context.Context, pipeline *beam.Pipeline) (beam.PipelineResult, error) {
		beamflags.Embedded.Execute(ctx, pipeline)
		return nil, errors.New("job 7 failed")
	}
	_, err := Run[string](t.Context(), r, "letters", letters{Broken: true})
	if err == nil || !strings.HasSuffix(err.Error(), "at all") || retries != 1 {
		t.Errorf("got %q after %d retries", err, retries)
	}
}

func TestFilesTakeThePermissionsOfTheWorkFolder(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("has no modes")
	}
	for folder, file := range map[os.FileMode]os.FileMode{0o777: 0o644, 0o770: 0o640, 0o700: 0o600} {
		r := newRunner(t)
		path := r.NewPath("a")
		if err := cmp.Or(os.Chmod(r.WorkDir, folder), WriteFile(t.Context(), path, func(io.Writer) error { return nil })); err != nil {
			t.Fatal(err)
		}
		for path, want := range map[string]os.FileMode{filepath.Dir(path): folder, path: file} {
			if info, _ := os.Stat(path); info.Mode().Perm() != want {
				t.Errorf("%s has the mode %v, want %v", path, info.Mode(), want)
			}
		}
	}
}
