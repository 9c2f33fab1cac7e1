package main

import (
	"context"
	"io"
	"os"

	"github.com/hdcd-go/hdcd/internal/cli"
)

// A monitorInput is a file or a pipe of rows.
type monitorInput struct {
	io.Reader
	name  string
	close func() error
	// live is true of a pipe. Its rows cannot be read again, so after a signal
	// those that have arrived are still taken.
	live bool
}

func openMonitorInput(ctx context.Context, env *cli.Env, path string) (monitorInput, error) {
	if path == "-" {
		return monitorInput{newInterruptible(ctx, env.Stdin), "standard input", func() error { return nil }, true}, nil
	}
	// Opening a named pipe blocks until it has a writer.
	file, err := untilCancelled(ctx, func() (*os.File, error) { return os.Open(path) })
	if err != nil {
		return monitorInput{}, err
	}
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		return monitorInput{file, path, file.Close, false}, nil
	}
	return monitorInput{newInterruptible(ctx, file), path, file.Close, true}, nil
}

// interruptible is a reader that gives up waiting once its context ends.
type interruptible struct {
	ctx    context.Context
	source io.Reader
	buffer []byte // an abandoned read may still write here
}

func newInterruptible(ctx context.Context, source io.Reader) *interruptible {
	return &interruptible{ctx, source, make([]byte, 64<<10)}
}

func (r *interruptible) Read(p []byte) (int, error) {
	buffer := r.buffer[:min(len(p), len(r.buffer))]
	n, err := untilCancelled(r.ctx, func() (int, error) { return r.source.Read(buffer) })
	return copy(p, buffer[:n]), err
}

// untilCancelled returns the result of a call that may block for ever, or else
// the context's error.
func untilCancelled[T any](ctx context.Context, call func() (T, error)) (T, error) {
	var none, result T
	if err := ctx.Err(); err != nil {
		return none, err
	}
	done := make(chan error, 1)
	go func() {
		var err error
		result, err = call()
		done <- err
	}()
	select {
	case err := <-done:
		return result, err
	case <-ctx.Done():
		return none, ctx.Err()
	}
}
