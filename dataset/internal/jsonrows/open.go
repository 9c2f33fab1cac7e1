// Package jsonrows reads tables from JSON and JSON Lines.
package jsonrows

import (
	"bytes"
	"io"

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

// Open works out the layout of in. The notes say what it passed over.
func Open(in *text.Buffer) (src record.Named, notes []string, err error) {
	s := &scanner{in: in, line: 1}
	opener, start := s.significant(0)
	if opener == '[' {
		if c, _ := s.significant(start + 1); c == '[' || c == '{' {
			return newRows(s.elements(true)), nil, nil
		}
	}
	if opener != '[' && opener != '{' || startsWithBrokenRow(in, start) {
		return newRows(lines(in)), nil, nil
	}
	end, err := s.extent(start, record.MaxHeld)
	if err != nil {
		return nil, nil, err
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
		return newRows(lines(in)), nil, nil
	case isRow:
		return newRows(s.sequence), nil, nil
	case in.Err() != io.EOF && in.Err() != nil:
		return nil, nil, in.Err()
	}
	whole, err := s.take(record.MaxHeld)
	if err != nil {
		return nil, nil, err
	}
	var d document
	src, err = d.open(whole)
	return src, d.notes, err
}

// nested reports whether an array or object holds another.
func nested(data []byte) bool {
	items, _ := value{data: data}.items()
	for _, item := range items {
		if item.isContainer() {
			return true
		}
	}
	return false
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
	if start, end, err = in.LineAt(end+1, true); err != nil {
		return false
	}
	return in.Bytes()[start] == opener && closes(bytes.TrimSpace(in.Bytes()[start:end]))
}
