package dataset

import (
	"context"
	"io"
	"io/fs"

	"github.com/hdcd-go/hdcd/dataset/internal/arrowrows"
	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/npy"
	"github.com/hdcd-go/hdcd/dataset/internal/parquetrows"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// An input is a source of records and what its format says about them. The
// format is told by content alone, never by the file's name.
type input struct {
	opts      *Options
	notes     notes
	streaming bool

	source     record.Source
	unit       string       // what Record.Line counts
	lines      *text.Buffer // under a text format
	delimited  *text.Reader // the source, if it is delimited text
	array      *arraySource // the source, if it is .npy
	benchmarks bool         // the lines are results of Go benchmarks, and there is no source
	ragged     bool         // records leave out their last empty cells
	index      []int        // columns that the file itself calls an index
	keys       []string     // the names of more of them
	notIndex   []int        // columns that an earlier reading wrongly took for an index

	file      *io.SectionReader // the bytes under source, if they can be read in any order
	origin    *io.SectionReader // the same, before any decompression
	knownRows int64             // if the format says
	copied    *scratch.File     // of a pipe that had to be read in any order
}

// close gives back the scratch space that no table has taken over.
func (in *input) close() {
	if in == nil {
		return
	}
	if source, ok := in.source.(io.Closer); ok {
		source.Close()
	}
	if in.copied != nil {
		in.copied.Close()
	}
}

// open recognises the format of r. With streaming set, input that is not a
// regular file is taken to be live: it may pause, and need not end.
func open(ctx context.Context, r io.Reader, opts *Options, streaming bool) (*input, error) {
	if err := opts.check(); err != nil {
		return nil, err
	}
	if r == nil {
		return nil, record.Errorf(ErrFormat, "the reader is nil")
	}
	if f, ok := r.(fs.File); ok {
		if info, err := f.Stat(); err == nil && info.IsDir() {
			return nil, record.Errorf(ErrFormat, "it is a directory, not a file")
		}
	}
	in := &input{opts: opts, streaming: streaming, unit: "line", file: sectionOf(r)}
	in.origin = in.file
	buf := text.NewBuffer(cancellable{ctx, r}, streaming && in.file == nil)
	plain, err := decompress(buf)
	if err != nil {
		return nil, err
	}
	if plain != nil {
		buf, in.file = text.NewBuffer(plain, buf.Live), nil
	}
	if buf.HasPrefix("PK\x03\x04") {
		return in, in.openArchive(ctx, buf)
	}
	return in, in.openPlain(buf)
}

// unreadable are formats that people have, by their first bytes.
var unreadable = [...]struct{ magic, advice string }{
	{"\xd0\xcf\x11\xe0", "an old or password-protected Excel workbook; save it as .xlsx or CSV"},
	{"\xfd7zXZ", "compressed with xz; decompress it first"},
	{"7z\xbc\xaf", "a 7-Zip archive; unpack it first"},
	{"\x89HDF", "HDF5; save the table as .npy, Parquet or CSV"},
	{"FEA1\x00", "Feather of version 1; save it as version 2, or as Parquet"},
	{"MATLAB 5.0 MAT", "a MATLAB file; save the table as CSV"},
	{"SQLite format 3", "an SQLite database; export the table as CSV"},
	{"%PDF-", "a PDF; export the table as CSV"},
	{"<!DOCTYPE", "a web page, not a table; was the download refused?"},
	{"<html", "a web page, not a table; was the download refused?"},
	{"<?xml", "XML; export the table as CSV"},
	{"version https://git-lfs", "a Git LFS pointer; fetch the file with git lfs pull"},
}

func (in *input) openPlain(buf *text.Buffer) error {
	switch {
	case buf.HasPrefix(npy.Magic):
		return in.openArray(buf)
	case buf.HasPrefix(parquetrows.Magic + "\x15"): // the first page; a CSV may start with PAR1
		return in.openColumnar(buf, parquetrows.Open)
	case buf.HasPrefix(arrowrows.Magic+"\x00") || buf.HasPrefix(arrowrows.Continuation):
		return in.openColumnar(buf, arrowrows.Open)
	}
	for _, format := range unreadable {
		if buf.HasPrefix(format.magic) {
			return record.Errorf(ErrFormat, "it is %s", format.advice)
		}
	}
	return in.openText(buf)
}

func (in *input) openColumnar(buf *text.Buffer, open func(*io.SectionReader, record.Budget) (*columnar.Rows, error)) error {
	file, err := in.randomAccess(buf)
	if err != nil {
		return err
	}
	rows, err := open(file, in.opts.budget())
	if err != nil {
		return err
	}
	in.source, in.unit, in.index, in.knownRows, in.notes = rows, "row", rows.Index, rows.Total, rows.Notes
	return nil
}

// readAhead puts further threads to work on a large text file. A pipe is left to
// one, since a read that waits on it could not be ended.
func (in *input) readAhead() (stop func()) {
	const worthThreads = 1 << 20 // bytes
	if in.delimited == nil || in.origin == nil || in.origin.Size() < worthThreads {
		return func() {}
	}
	return in.delimited.ReadAhead(in.opts.threads())
}

func (in *input) live() bool { return in.lines != nil && in.lines.Live }

// names returns the names that the format keeps apart from the records, if any.
func (in *input) names() []string {
	if named, ok := in.source.(record.Named); ok {
		return named.Names()
	}
	return nil
}
