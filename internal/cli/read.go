package cli

import (
	"context"

	"github.com/hdcd-go/hdcd/dataset"
)

// ReadTable reads a file, or standard input if it is "-", and prints what was
// guessed or dropped. It returns as soon as ctx is done, even from a silent pipe.
func (e *Env) ReadTable(ctx context.Context, file string, opts dataset.Options, more ...string) (*dataset.Table, error) {
	table, err := untilCancelled(ctx, func() (*dataset.Table, error) {
		if source := e.stream(file); source != nil && len(more) == 0 {
			return dataset.Read(ctx, source, inputName(file), opts)
		}
		return dataset.ReadFiles(ctx, append([]string{file}, more...), opts)
	})
	if err != nil {
		return nil, err
	}
	for _, note := range table.Notes {
		e.Note(note)
	}
	return table, nil
}

func inputName(file string) string {
	if file == "-" {
		return "standard input"
	}
	return file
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
