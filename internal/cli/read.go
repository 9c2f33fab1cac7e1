package cli

import (
	"context"

	"github.com/hdcd-go/hdcd/dataset"
)

// ReadTable reads a file, or standard input if it is "-", and prints what was
// guessed or dropped. It returns as soon as ctx is done, even from a silent pipe.
func (e *Env) ReadTable(ctx context.Context, file string, opts dataset.Options) (*dataset.Table, error) {
	var (
		table *dataset.Table
		err   error
		done  = make(chan struct{})
	)
	go func() {
		defer close(done)
		if file == "-" {
			table, err = dataset.Read(ctx, e.Stdin, inputName(file), opts)
		} else {
			table, err = dataset.ReadFile(ctx, file, opts)
		}
	}()
	select {
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-done:
	}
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
