// Package jsonrows reads tables from JSON and JSON Lines.
package jsonrows

import (
	"bytes"
	"errors"
	"io"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// Is reports whether in starts as JSON does. It waits for no more than the
// first line that could be a row.
func Is(in *text.Buffer) bool {
	s := scanner{in: in}
	c, offset := s.significant(0)
	if c != '[' {
		return c == '{' || followsBanner(in, offset)
	}
	// Delimited text may start with [s] or [2024-01-31].
	next, inside := s.significant(offset + 1)
	if next == '[' || next == '{' || next == '"' || next == ']' {
		return true
	}
	end, err := s.extent(inside, 64)
	return err == nil && (&portableParser{data: in.Bytes()[inside:end], row: &row{}}).literal() == nil
}

// followsBanner reports whether a line of words is followed by an object.
func followsBanner(in *text.Buffer, offset int) bool {
	start, end, err := in.LineAt(offset, true)
	if err != nil || bytes.ContainsAny(in.Bytes()[start:end], "0123456789") {
		return false
	}
	s := scanner{in: in}
	c, _ := s.significant(end)
	return c == '{'
}

// A Table is the rows of a file, and what else it says about them.
type Table struct {
	Source record.Named
	// Rows is their number, if they are numbered so and not by line.
	Rows int64
	// Index has the names of the columns that the file calls an index.
	Index []string
	// Notes say what was guessed or passed over.
	Notes []string
}

// Open works out the layout of in. If that cannot be read from start to end, it
// calls rest for the unread part of in.
func Open(in *text.Buffer, budget record.Budget, rest func() (*io.SectionReader, error)) (Table, error) {
	s := &scanner{in: in, line: 1}
	next, err := s.rows()
	if next != nil || err != nil {
		return Table{Source: newRows(next)}, err
	}
	file, err := rest()
	if err != nil {
		return Table{}, err
	}
	d := &document{file: file, budget: budget}
	err = d.openFile()
	return d.Table, err
}

// rows returns what yields the rows in turn, or nil if the input is a document.
func (s *scanner) rows() (func() (value, error), error) {
	in := s.in
	opener, start := s.significant(0)
	if opener == '[' {
		if c, inside := s.significant(start + 1); c == '{' && s.startsMetric(inside) {
			return nil, nil
		} else if c == '[' || c == '{' {
			return s.elements(true), nil
		}
	}
	if opener != '[' && opener != '{' || startsWithBrokenRow(in, start) {
		return lines(in), nil
	}
	end, err := s.extent(start, in.MaxLine)
	if errors.Is(err, errLongValue) { // so it is no row
		return nil, nil
	} else if err != nil {
		return nil, err
	}
	first := in.Bytes()[start:end]
	oneLine := !bytes.ContainsAny(first, "\r\n")
	isRow := in.Live && (oneLine || opener == '{') && !nested(first)
	if !isRow {
		c, _ := s.significant(end)
		isRow = c != 0
	}
	switch {
	case isRow && oneLine:
		return lines(in), nil
	case isRow:
		return s.sequence, nil
	}
	return nil, nil
}

// nested reports whether an array or object holds another.
func nested(data []byte) bool {
	members, _ := value{data: data}.scanner().members(record.NewBudget(0, ""))
	return slices.ContainsFunc(members, member.isContainer)
}

// startsWithBrokenRow tells JSON Lines whose first row is cut short from a
// document that goes on in its next line.
func startsWithBrokenRow(in *text.Buffer, offset int) bool {
	closes := func(line []byte) bool {
		end, err := value{data: line}.scanner().extent(0, len(line))
		return err == nil && end == len(line)
	}
	start, end, err := in.LineAt(offset, true)
	if err != nil {
		return false
	}
	first := bytes.TrimRight(in.Bytes()[start:end], " \t")
	opener, last := first[0], first[len(first)-1]
	if closes(first) || len(first) == 1 || last == '[' && !in.Live {
		return false
	}
	start, end, err = in.LineAt(end+1, true)
	if err != nil {
		return false
	}
	return in.Bytes()[start] == opener && closes(bytes.TrimSpace(in.Bytes()[start:end]))
}
