// Package dataset reads files and streams into labelled matrices.
package dataset

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strconv"

	"github.com/hdcd-go/hdcd/engine"
)

// ReadFile reads the file at path.
func ReadFile(ctx context.Context, path string, opts Options) (*Table, error) {
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	return Read(ctx, f, path, opts)
}

// Read reads r to its end. Errors call the input name.
func Read(ctx context.Context, r io.Reader, name string, opts Options) (*Table, error) {
	s, err := NewStream(r, name, opts)
	if err != nil {
		return nil, err
	}
	t := &Table{Names: s.names, Columns: s.columns}
	var data []float64
	for ctx.Err() == nil {
		row, err := s.Next()
		if err == io.EOF {
			t.Matrix = engine.TimeInRows(data, len(t.times), len(t.Names))
			return t, nil
		}
		if err != nil {
			return nil, err
		}
		data, t.times = append(data, row...), append(t.times, s.Time())
	}
	return nil, ctx.Err()
}

// A Stream reads one row at a time.
type Stream struct {
	csv     *csv.Reader
	name    string
	names   []string
	columns []int
	record  []string
	held    bool
	dated   bool
	line    int
	row     []float64
}

// NewStream reads as far as the first row of r, to learn its layout.
func NewStream(r io.Reader, name string, opts Options) (*Stream, error) {
	s := &Stream{csv: csv.NewReader(r), name: name, held: true, line: 1}
	header, err := s.csv.Read()
	if err == nil {
		s.record, err = s.csv.Read()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w: %v", name, ErrFormat, err)
	}
	_, err = strconv.ParseFloat(s.record[0], 64)
	s.dated = err != nil && s.record[0] != ""
	for j, name := range header {
		if (j > 0 || !s.dated) && !slices.Contains(opts.Exclude, name) {
			s.names, s.columns = append(s.names, name), append(s.columns, j)
		}
	}
	s.row = make([]float64, len(s.names))
	return s, nil
}

// Names returns the name of each series.
func (s *Stream) Names() []string { return s.names }

// Notes says what was guessed or dropped, one sentence each.
func (s *Stream) Notes() []string { return nil }

// Next returns the next row, which is valid until the next call, or io.EOF.
// After a *RowError the row is skipped and Next may be called again; any other
// error is final.
func (s *Stream) Next() ([]float64, error) {
	var err error
	s.line++
	if !s.held {
		if s.record, err = s.csv.Read(); err != nil {
			if _, ok := err.(*csv.ParseError); ok {
				err = &RowError{File: s.name, Line: s.line, Err: err}
			}
			return nil, err
		}
	}
	s.held = false
	for k, j := range s.columns {
		if s.record[j] == "" {
			s.row[k] = math.NaN()
		} else if s.row[k], err = strconv.ParseFloat(s.record[j], 64); err != nil {
			return nil, &RowError{File: s.name, Line: s.line, Column: s.names[k], Err: err}
		}
	}
	return s.row, nil
}

// Time returns the label of the row that Next last returned, or "".
func (s *Stream) Time() string {
	if !s.dated {
		return ""
	}
	return s.record[0]
}

// AppendTime appends what Time returns to dst, without allocating.
func (s *Stream) AppendTime(dst []byte) []byte { return append(dst, s.Time()...) }

// Line returns the line of the row that Next last returned.
func (s *Stream) Line() int { return s.line }
