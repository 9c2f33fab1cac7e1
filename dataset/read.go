package dataset

import (
	"context"
	"errors"
	"io"
	"os"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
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

// read starts again, if r allows it, when the end of the input overturns a guess.
func read(ctx context.Context, r io.Reader, opts *Options) (*Table, error) {
	file := sectionOf(r)
	var notIndex []int
	for {
		t, err := readOnce(ctx, r, *opts, notIndex)
		wrong, ok := errors.AsType[*notAnIndex](err)
		if !ok || file == nil {
			return t, err
		}
		r, notIndex = io.NewSectionReader(file, 0, file.Size()), append(notIndex, wrong.column)
	}
}

func readOnce(ctx context.Context, r io.Reader, opts Options, notIndex []int) (*Table, error) {
	seriesInRows := opts.SeriesInRows
	in, err := open(ctx, r, &opts, false)
	defer in.close()
	if err != nil {
		return nil, err
	}
	in.notIndex = notIndex
	var t *Table
	if in.array != nil {
		t, err = in.array.asTable(ctx)
	}
	if t == nil && err == nil {
		var l *layout
		l, err = survey(in)
		if err == nil {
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
	if l.in.benchmarks {
		return readBenchmarks(ctx, l.in)
	}
	r := newRowReader(l)
	defer l.in.readAhead()()
	switch {
	case l.long >= 0:
		return readLong(ctx, r)
	case l.in.opts.SeriesInRows:
		return readRows(ctx, r, r.tableBySeries)
	default:
		return readRows(ctx, r, r.wideTable)
	}
}

// readRows stores the remaining rows, and lends them to build with their labels.
func readRows(ctx context.Context, r *rowReader, build func(context.Context, *store, labels) (*Table, error)) (t *Table, err error) {
	s := &store{opts: r.in.opts}
	defer s.free()
	if err := s.expect(r.expectedRows(), len(r.series)); err != nil {
		return nil, err
	}
	l, err := drain(ctx, r, s)
	if err == nil {
		t, err = build(ctx, s, l)
	}
	if err != nil || t.times.shelf != l.shelf {
		l.close()
	}
	return t, err
}

// drain reads the remaining rows into s and returns their labels. What must then
// be done to them is known only at the end: see provenSeries and isReversed.
func drain(ctx context.Context, r *rowReader, s *store) (labels, error) {
	var l labels
	err := r.each(ctx.Err, func() error {
		if r.labelled != unlabelled {
			l.add(r.text)
			if err := l.limit(r.in.opts); err != nil {
				return err
			}
		}
		return s.add(r.values)
	})
	if err == nil && (r.count == 0 || len(r.unproven) == len(r.series)) {
		err = record.Errorf(ErrFormat, "every value is missing")
	}
	return l, err
}
