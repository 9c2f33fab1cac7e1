// Package jobtest supplies runners for tests.
package jobtest

import (
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"testing"

	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/io/filesystem/memfs"

	"github.com/hdcd-go/hdcd/cluster/internal/beamflags"
	"github.com/hdcd-go/hdcd/cluster/internal/job"
)

// Embedded returns a runner that is closed with the test.
func Embedded(t testing.TB) *job.Runner {
	beamflags.LogTo(io.Discard)
	r := &job.Runner{Execute: beamflags.Embedded.Execute}
	t.Cleanup(func() { r.Close() })
	return r
}

// FlakyDir is a work folder in memory that fails the first time that each
// job's results are written, and the first time that each staged shard is read.
// So one bundle fails after all the work, and others after a part of it.
const FlakyDir = "flaky://work"

// ErrFlaky is how FlakyDir fails.
var ErrFlaky = errors.New("the disk had a bad moment")

func init() {
	filesystem.Register("flaky", func(ctx context.Context) filesystem.Interface { return flaky{memfs.New(ctx)} })
}

type flaky struct{ filesystem.Interface }

var failed sync.Map

func failOnce(path string) error {
	if _, already := failed.LoadOrStore(path, true); already {
		return nil
	}
	return ErrFlaky
}

func inMemory(path string) string { return strings.Replace(path, "flaky://", "memfs://", 1) }

func (f flaky) OpenRead(ctx context.Context, path string) (io.ReadCloser, error) {
	if strings.Contains(path, "-from-") && failOnce(path) != nil {
		return nil, ErrFlaky
	}
	return f.Interface.OpenRead(ctx, inMemory(path))
}

func (f flaky) OpenWrite(ctx context.Context, path string) (io.WriteCloser, error) {
	return f.Interface.OpenWrite(ctx, inMemory(path))
}

func (f flaky) Rename(ctx context.Context, from, to string) error {
	if strings.HasSuffix(to, ".results") && failOnce(to) != nil {
		return ErrFlaky
	}
	return filesystem.Rename(ctx, f.Interface, inMemory(from), inMemory(to))
}
