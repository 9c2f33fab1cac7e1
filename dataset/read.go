package dataset

import (
	"context"
	"io"
	"os"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/engine"
)

// ReadFile reads the file at path. If Options.MaxMemory is set, close the table.
func ReadFile(ctx context.Context, path string, opts Options) (*Table, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	t, err := Read(ctx, f, path, opts)
	if err == nil && t.file == (callersFile{}) {
		t.file = f
	} else {
		f.Close()
	}
	return t, err
}

// callersFile stands for the input, where a table is read from it in place.
type callersFile struct{}

func (callersFile) Close() error { return nil }

// Read reads r to its end. Errors call the input name. A .npy file beyond
// Options.MaxMemory is instead read in place, and must stay open.
//
// It returns as soon as ctx is cancelled. If it was waiting on a pipe, that one
// call of r.Read goes on in the background.
func Read(ctx context.Context, r io.Reader, name string, opts Options) (*Table, error) {
	var t *Table
	var err error
	done := make(chan struct{})
	work := func() {
		defer close(done)
		t, err = read(ctx, r, &opts)
	}
	if ctx.Done() == nil || sectionOf(r) != nil {
		work()
	} else {
		go work()
	}
	select {
	case <-done:
	case <-ctx.Done():
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	if err != nil {
		return nil, inFile(name, err)
	}
	return t, nil
}

func read(ctx context.Context, r io.Reader, opts *Options) (*Table, error) {
	seriesInRows := opts.SeriesInRows
	in, err := open(ctx, r, opts, false)
	defer in.close()
	if err != nil {
		return nil, err
	}
	var t *Table
	if in.array != nil {
		t, err = in.array.asTable(ctx)
	}
	if t == nil && err == nil {
		var l *layout
		if l, err = survey(in); err == nil {
			t, err = readTable(ctx, l)
		}
	}
	if err != nil {
		return nil, err
	}
	if err := checkOrientation(t, seriesInRows); err != nil {
		t.Close()
		return nil, err
	}
	return t, nil
}

func readTable(ctx context.Context, l *layout) (*Table, error) {
	switch r := newRowReader(l); {
	case l.long >= 0:
		return readLong(ctx, r)
	case l.in.opts.SeriesInRows:
		return readRows(ctx, r, r.tableBySeries)
	default:
		return readRows(ctx, r, r.wideTable)
	}
}

// checkOrientation speaks up when rows and columns seem to be the wrong way round.
func checkOrientation(t *Table, seriesInRows bool) error {
	n, p := t.Matrix.Dims()
	switch {
	case n == 1 && p > 1 && seriesInRows:
		return record.Errorf(engine.ErrShape, "it has only one column of numbers, which is one time point; leave out --series-in rows if it is a series")
	case n == 1 && p > 1:
		return record.Errorf(engine.ErrShape, "it has only one row of numbers, which is one time point; give --series-in rows if it is a series")
	case !seriesInRows && p > 2*n && t.times.count == 0 && t.Names[0] == defaultName(t.Columns[0]) && isSmoothAcross(t.Matrix):
		(*notes)(&t.Notes).add("values vary far less along each row than down each column; if each row is a series, give --series-in rows")
	}
	return nil
}

// isSmoothAcross reports whether, in a corner of m, values are nearly always
// closer to their neighbour in the next series than at the next time.
func isSmoothAcross(m engine.Matrix) bool {
	n, p := m.Dims()
	closer, all := 0, 0
	for t := range min(n, 64) - 1 {
		for j := range min(p, 64) - 1 {
			across, down := m.At(t, j+1)-m.At(t, j), m.At(t+1, j)-m.At(t, j)
			if all++; across*across < down*down {
				closer++
			}
		}
	}
	return all >= 50 && 10*closer > 9*all
}
