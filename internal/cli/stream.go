package cli

import (
	"context"
	"io"
	"os"

	"github.com/hdcd-go/hdcd/dataset"
)

// A Stream is the rows of a file or a pipe.
type Stream struct {
	*dataset.Stream
	// Live is true of a pipe, whose rows cannot be read again.
	Live bool

	opened *os.File // nil for standard input
}

// OpenStream starts to read a file, or standard input if it is "-". Once ctx is
// done, the rows that have arrived can still be taken, but no more are awaited.
func (e *Env) OpenStream(ctx context.Context, file string, opts dataset.Options) (_ *Stream, err error) {
	s, source := new(Stream), e.stream(file)
	if source == nil {
		// Opening a named pipe blocks until it has a writer.
		s.opened, err = untilCancelled(ctx, func() (*os.File, error) { return os.Open(file) })
		if err != nil {
			return nil, err
		}
		source = s.opened
	}
	s.Live = mayPause(source)
	if s.Live {
		source = &interruptible{ctx, source, make([]byte, 64<<10)}
	}
	s.Stream, err = dataset.FollowStream(ctx, source, inputName(file), opts)
	if err != nil {
		s.opened.Close()
		return nil, err
	}
	return s, nil
}

// Close releases the stream and its file.
func (s *Stream) Close() {
	s.Stream.Close()
	s.opened.Close()
}

func mayPause(r io.Reader) bool {
	file, ok := r.(*os.File)
	if !ok {
		return true
	}
	info, err := file.Stat()
	return err != nil || !info.Mode().IsRegular() && !info.IsDir()
}

// interruptible is a reader that gives up waiting once its context ends.
type interruptible struct {
	ctx    context.Context
	source io.Reader
	buffer []byte // an abandoned read may still write here
}

func (r *interruptible) Read(p []byte) (int, error) {
	buffer := r.buffer[:min(len(p), len(r.buffer))]
	n, err := untilCancelled(r.ctx, func() (int, error) { return r.source.Read(buffer) })
	return copy(p, buffer[:n]), err
}
