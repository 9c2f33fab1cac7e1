package dataset

import (
	"cmp"
	"context"
	"io"
	"io/fs"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/jsonrows"
)

// A Stream reads one row at a time, from a file or from a pipe that need not
// end. It returns each row as soon as its line has ended, in constant memory.
// Make one with [NewStream].
//
// Layouts whose first row is known only at their end are read whole and then
// replayed: long format, series in rows, and newest first.
type Stream struct {
	name  string
	in    *input
	names []string
	err   error // final

	opts        *Options // as they were given
	longestLine int      // that the memory limit allows

	// These serve FollowStream.
	sections       *sections
	long           *gatherer
	wanted         map[string]bool // the columns of earlier tables
	keyed          bool
	stale, renamed bool // names has changed since the last row, and with it

	rows *rowReader // or else:

	table    *Table
	replayed matrixRows
}

// NewStream reads as far as the first row of r, to learn its layout. If that
// row leaves in doubt what a column is for, it waits for a few more. Errors call
// the input name.
//
// ctx lasts as long as the stream: once it is done, the next read of r fails with
// its error. A read that is already waiting on a pipe is not interrupted.
func NewStream(ctx context.Context, r io.Reader, name string, opts Options) (*Stream, error) {
	return newStream(ctx, r, name, opts, false)
}

func newStream(ctx context.Context, r io.Reader, name string, opts Options, follow bool) (*Stream, error) {
	s := &Stream{name: name, opts: &opts, wanted: map[string]bool{}}
	if err := s.start(ctx, r, follow); err != nil {
		s.Close()
		return nil, inFile(name, err)
	}
	return s, nil
}

func (s *Stream) start(ctx context.Context, r io.Reader, follow bool) (err error) {
	s.in, err = open(ctx, r, s.opts, true)
	if err != nil {
		return err
	}
	in := s.in
	if in.lines != nil {
		s.longestLine = in.lines.MaxLine
	}
	keys, isJSON := in.source.(*jsonrows.Rows)
	if follow && !s.opts.SeriesInRows && (isJSON || in.delimited != nil) {
		s.sections = newSections(in)
	}
	l, err := survey(in)
	if err != nil {
		return err
	}
	s.keyed = l.long >= 0 || isJSON && keys.Names() != nil
	streamsLong := l.long >= 0 && follow && in.live() && l.comesByTime()
	if l.long >= 0 && !streamsLong || s.opts.SeriesInRows || l.startsBackwards() {
		return s.readWhole(ctx, l)
	}
	if isJSON && (!follow || len(s.opts.Columns) > 0 || streamsLong) {
		keys.Freeze()
	}
	s.read(l)
	if streamsLong {
		err = s.startLong()
	}
	s.stale = false
	return err
}

func (s *Stream) readWhole(ctx context.Context, l *layout) (err error) {
	if s.in.lines != nil {
		s.in.lines.Live = false
	}
	if s.sections != nil {
		s.sections.end(s.in)
	}
	s.table, err = readTable(ctx, l)
	if err == nil {
		s.names, s.replayed = s.table.Names, matrixRows{matrix: s.table.Matrix}
	}
	return err
}

// read starts on the rows of a table.
func (s *Stream) read(l *layout) {
	if s.in.lines != nil {
		longest := 0
		for _, row := range l.body {
			longest = max(longest, len(row.Bytes)+64*row.Len())
		}
		s.in.lines.MaxLine = min(s.longestLine, (1+4*longest>>20)<<20+1<<20)
	}
	s.rows = newRowReader(l)
	s.rows.handsOn = true
	if l.long < 0 {
		s.names, s.stale = pick(l.columns.names, l.series), true
	}
}

// startsBackwards reports whether the sample is newest first, as input without
// an end cannot be.
func (l *layout) startsBackwards() bool {
	if l.labelled != byStamp && l.labelled != byTime || len(l.body) < 3 && l.in.live() {
		return false
	}
	var order chronology
	var label []byte
	for _, row := range l.body {
		label = appendLabel(label[:0], row.Record, l.label)
		if s, ok := timeOf(label); ok {
			order.add(s, row.Line)
		}
	}
	d, err := order.direction(l.in.opts.Dates, l.in.unit)
	return err != nil && !l.in.live() || err == nil && d.backwards() && (d.downs > 1 || !l.in.live())
}

// Names returns the name of each series.
func (s *Stream) Names() []string { return s.names }

// Notes says what has been guessed or dropped so far, one sentence each.
func (s *Stream) Notes() []string {
	if s.table != nil {
		return s.table.Notes
	}
	r := s.rows
	n := slices.Clone(r.notes)
	if keyed, ok := r.in.source.(*jsonrows.Rows); ok && keyed.Ignored() != "" && len(r.in.opts.Columns) == 0 {
		n.add("ignoring keys that the first rows did not have, such as %.60q", keyed.Ignored())
	}
	if d, err := r.order.direction(r.in.opts.Dates, r.in.unit); err == nil && r.labelled != byIndex {
		if d.downs > 0 && r.order.dated && s.long == nil {
			n.add("time goes back at %s %d; rows are taken in the order in which they come", r.in.unit, d.firstDown)
		}
		if d.oftenRepeats() && d.count >= fewRows && s.long == nil {
			n.add("many rows repeat the time before them; if they belong to different series, give --long")
		}
	}
	if err := r.failedCounter(); err != nil {
		n.add("%v", err)
	}
	if s.err == io.EOF {
		r.noteFurniture(&n)
	}
	return n
}

// Next returns the next row, which is valid until the next call, or io.EOF.
// NaN marks a missing value. After a *RowError the row is skipped and Next may
// be called again; any other error is final.
func (s *Stream) Next() ([]float64, error) {
	if s.in == nil {
		return nil, fs.ErrInvalid
	}
	if s.err != nil {
		return nil, s.err
	}
	if s.table != nil {
		return s.replay()
	}
	row, err := s.nextRow()
	if err == nil {
		s.renamed, s.stale = s.stale, false
		return row, nil
	}
	if err != io.EOF {
		err = inFile(s.name, err)
	}
	if _, recoverable := err.(*RowError); !recoverable {
		s.err = err
	}
	return nil, err
}

func (s *Stream) nextRow() ([]float64, error) {
	if s.long != nil {
		err := s.nextLong()
		return s.long.values, err
	}
	err := s.nextRecord()
	if r := s.rows; len(r.series) > len(s.names) {
		s.names, s.stale = append(s.names, pick(r.columns.names, r.series[len(s.names):])...), true
	}
	return s.rows.values, err
}

func (s *Stream) replay() ([]float64, error) {
	row, err := s.replayed.next()
	if err != nil && err != io.EOF {
		s.err = inFile(s.name, err)
		return nil, s.err
	}
	return row, err
}

// Time returns the label of the row that Next has just returned, or "".
func (s *Stream) Time() string {
	if s.table != nil {
		return s.table.Time(s.replayed.taken - 1)
	}
	if s.long != nil {
		return string(s.long.time)
	}
	return string(s.rows.text)
}

// Fault returns an error that says where in the input a value is that the caller
// cannot accept: that of a series, from 0, in the row that Next has just returned.
func (s *Stream) Fault(series int, cause error) *RowError {
	if s.table != nil {
		return &RowError{File: s.name, Line: s.replayed.taken, Column: s.names[series], Err: cause, unit: "time point"}
	}
	line := s.rows.line
	if s.long != nil {
		line = s.long.lines[series]
	}
	return &RowError{File: s.name, Line: line, Column: s.names[series], Err: cause, unit: s.in.unit}
}

// Close releases the scratch files of input that had to be read whole and was
// beyond Options.MaxMemory. It leaves the reader open.
func (s *Stream) Close() error {
	s.in.close()
	s.err = cmp.Or(s.err, fs.ErrClosed)
	if s.table != nil {
		return s.table.Close()
	}
	return nil
}
