package jsonrows

import (
	"bytes"
	"io"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// Rows is the source of a layout with one array or object for each row.
type Rows struct {
	next   func() (value, error)
	row    row
	opener byte // of the first row, which the others must share
}

func newRows(next func() (value, error)) *Rows {
	return &Rows{next: next, row: row{maxCells: record.MaxColumns}}
}

// Next returns the next row.
func (r *Rows) Next() (*record.Record, error) {
	v, err := r.next()
	if err != nil {
		return nil, err
	}
	if !v.isContainer() || r.opener != 0 && v.data[0] != r.opener {
		want := map[byte]string{0: "array or object", '[': "array, as the first row is", '{': "object, as the first row is"}[r.opener]
		return nil, &record.Fault{Line: v.line, Err: record.Errorf(record.ErrFormat, "%.20q is not a JSON %s", v.data, want)}
	}
	if err := r.row.parse(v.data, v.line); err != nil {
		return nil, err
	}
	r.opener = v.data[0]
	return &r.row.rec, nil
}

// Names returns the keys met so far, or nil if the rows are arrays.
func (r *Rows) Names() []string { return r.row.names }

// Freeze makes later rows ignore new keys, so that memory stays bounded.
func (r *Rows) Freeze() { r.row.frozen = true }

// ForgetNames gives the keys of later rows their cells afresh.
func (r *Rows) ForgetNames() { r.row.names, r.row.columns = nil, nil }

// Ignored returns the first key with a number that was ignored, or "".
func (r *Rows) Ignored() string { return r.row.ignored }

func (v value) isContainer() bool { return v.data[0] == '[' || v.data[0] == '{' }

// lines yields the value on each line.
func lines(in *text.Buffer) func() (value, error) {
	return func() (value, error) {
		for {
			start, end, err := in.PeekLine()
			if err != nil {
				return value{}, err
			}
			v := value{data: bytes.Trim(in.Bytes()[start:end], " \t,\x00"), line: in.Line()}
			in.Consume(end, 1)
			if len(v.data) > 0 && !startsComment(v.data[0]) {
				return v, nil
			}
		}
	}
}

// sequence yields values that follow one another over any number of lines.
func (s *scanner) sequence() (value, error) {
	if s.skip() == ',' {
		s.discard(1)
	}
	if s.skip(); len(s.in.Bytes()) == 0 {
		return value{}, s.in.Err()
	}
	return s.take()
}

// elements yields the values of the array that comes next. If it is the whole
// file, nothing may follow it.
func (s *scanner) elements(whole bool) func() (value, error) {
	first, closed := true, false
	return func() (value, error) {
		if closed {
			return value{}, io.EOF
		}
		more, err := s.more(first, ']')
		first, closed = false, !more && err == nil
		switch {
		case err != nil:
			return value{}, err
		case more:
			return s.take()
		case whole && s.skip() != 0:
			return value{}, s.expected("the end of the file")
		case whole && s.in.Err() != nil:
			return value{}, s.in.Err()
		}
		return value{}, io.EOF
	}
}
