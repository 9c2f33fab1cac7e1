package dataset

import (
	"context"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/jsonrows"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// FollowStream is [NewStream] for input whose series come and go. Names gives the
// series of the row that Next has just returned, and [Stream.Renamed] says when they
// have changed. It follows new JSON keys, and a repeated header with other columns
// or another order. From a pipe, it returns the rows of long format as they end.
func FollowStream(ctx context.Context, r io.Reader, name string, opts Options) (*Stream, error) {
	return newStream(ctx, r, name, opts, true)
}

// Renamed reports whether Names changed with the row that Next has just returned.
// Those that have long had no value may be dropped, so that memory stays bounded.
func (s *Stream) Renamed() bool { return s.renamed }

// Keyed reports whether each value comes with the name of its series, as in JSON
// objects and long format. A series may then be absent from any part of the input.
func (s *Stream) Keyed() bool { return s.keyed }

// sections cuts a source into tables. It returns io.EOF at the end of each, until
// next is called.
type sections struct {
	record.Source
	opts *Options

	header  []string       // the last words above the table's numbers
	inBody  bool           // there have been numbers since
	held    *record.Record // the next table's header
	paused  bool           // a table has ended
	drained bool           // and so has the source
	ended   bool           // no more cuts are made
	census  census
}

// namedSections are those of a source that keeps the names apart.
type namedSections struct{ *sections }

func (s namedSections) Names() []string { return s.Source.(record.Named).Names() }

func newSections(in *input) *sections {
	s := &sections{Source: in.source, opts: in.opts}
	in.source = s
	if _, named := s.Source.(record.Named); named {
		in.source = namedSections{s}
	}
	return s
}

func (s *sections) Next() (*record.Record, error) {
	keys, keyed := s.Source.(*jsonrows.Rows)
	s.paused = s.paused || keyed && s.census.overgrown(len(keys.Names()))
	if s.paused {
		return nil, io.EOF
	}
	if header := s.held; header != nil {
		s.held = nil
		return header, nil
	}
	if s.ended {
		return s.Source.Next()
	}
	rec, err := s.Source.Next()
	s.drained = err == io.EOF
	if err != nil || keyed || rec.Comment {
		return rec, err
	}
	if s.hasData(rec) {
		s.inBody = true
		return rec, nil
	}
	words := make([]string, rec.Filled())
	for j := range words {
		words[j] = strings.TrimPrefix(string(rec.Text(j)), "\ufeff")
	}
	switch {
	case !s.inBody && (len(words) > len(s.header) || isOtherHeader(words, s.header)):
		s.header = words
	case s.inBody && isOtherHeader(words, s.header):
		s.header, s.held, s.inBody, s.paused = words, rec.Clone(), false, true
		return nil, io.EOF
	}
	return rec, nil
}

func (s *sections) hasData(rec *record.Record) bool {
	if slices.ContainsFunc(rec.Values, func(v float64) bool { return !math.IsNaN(v) }) {
		return true
	}
	for j := range rec.Len() {
		if k := kindOf(rec, j, s.opts.Missing); k == numeric || k == date || k == clock {
			return true
		}
	}
	return false
}

// isOtherHeader reports whether words differ from a header, yet at least half of
// the shorter is in both.
func isOtherHeader(words, header []string) bool {
	known, shared := map[string]bool{}, 0
	for _, name := range header {
		known[name] = name != ""
	}
	for _, name := range words {
		if known[name] {
			shared++
		}
	}
	return shared > 0 && 2*shared >= min(len(words), len(header)) && !slices.Equal(words, header)
}

// next moves on to the next table, if there is one.
func (s *sections) next() bool {
	if !s.paused {
		return false
	}
	if keys, ok := s.Source.(*jsonrows.Rows); ok {
		keys.ForgetNames()
	}
	s.paused = false
	return true
}

// end hands on all that is left as one table.
func (s *sections) end(in *input) {
	s.paused, s.ended = false, true
	if s.held == nil {
		in.source = s.Source
	}
}

// A census says when a list of names that only grows should be started again: once
// it has doubled, and is long.
type census struct{ rows, names int }

const censusRows, fewNames = 1024, 256

// overgrown is called once for each row.
func (c *census) overgrown(names int) bool {
	c.rows++
	if c.rows == censusRows {
		c.names = names
	}
	if c.rows <= censusRows || names <= 2*c.names+fewNames {
		return false
	}
	*c = census{}
	return true
}

// nextRecord reads the next row of this table, or else of a later one.
func (s *Stream) nextRecord() error {
	for {
		err := s.rows.next()
		if err != io.EOF || s.sections == nil || !s.sections.next() {
			return err
		}
		if err := s.nextTable(); err != nil {
			return err
		}
	}
}

// nextTable works out the layout again. The options' positions were those of the
// first table, so its choices are carried over by name.
func (s *Stream) nextTable() error {
	old, opts, header := s.rows, *s.in.opts, s.sections.held
	if old.long < 0 {
		for _, name := range old.columns.names {
			s.wanted[name] = false
		}
		for _, name := range s.names {
			s.wanted[name] = true
		}
		opts.Columns, opts.Exclude, opts.Time = nil, nil, ""
		switch {
		case old.label == nil:
			opts.Time = NoTime
		case len(old.label) == 1 && (header == nil || slices.Contains(s.sections.header, old.timeName())):
			opts.Time = old.timeName()
		}
	}
	if header != nil {
		opts.Header = WithHeader
	}
	s.in.opts, s.in.lines.MaxLine = &opts, s.longestLine
	l, err := survey(s.in)
	switch {
	case err != nil && s.sections.drained && !s.sections.inBody && (header != nil || len(s.in.names()) == 0):
		return io.EOF // the table has no rows
	case err != nil:
		return err
	case (l.long < 0) != (old.long < 0):
		return record.Errorf(ErrFormat, "the table from %s %d on has another layout than the first", s.in.unit, l.rows[0].Line)
	}
	if l.long < 0 {
		l.series = slices.DeleteFunc(l.series, func(j int) bool { return !s.wants(l.columns.names[j]) })
	}
	l.notes = old.notes
	if header != nil {
		l.notes.add("a repeated header has other columns or another order, and is followed by name")
	}
	s.read(l)
	s.rows.order = old.order
	return nil
}

// wants reports whether a series of a later table, or of long format, is to be read.
func (s *Stream) wants(name string) bool {
	if wanted, known := s.wanted[name]; known {
		return wanted
	}
	names := func(flag []string) bool {
		return slices.ContainsFunc(flag, func(other string) bool { return other == name || fold(name) != "" && fold(other) == fold(name) })
	}
	return (len(s.opts.Columns) == 0 || names(s.opts.Columns)) && !names(s.opts.Exclude)
}
