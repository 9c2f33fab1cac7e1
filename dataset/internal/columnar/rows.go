// Package columnar turns the formats that store a column at a time into rows.
package columnar

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"runtime"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/internal/scratch"
)

// A Cursor stores the next value of a column in cell j, which is empty until then.
// It may index a damaged file out of range: see Catch.
type Cursor func(rec *record.Record, j int) error

// A Group is consecutive rows.
type Group struct {
	Rows int64
	// Bytes is about the most that the cursors of all the columns hold at once.
	Bytes int64
	// Open returns nil for a column that cannot be read.
	Open func(column int) (Cursor, error)
}

// Rows is the record.Named source of a file. Its records are numbered by row.
type Rows struct {
	Format  string // for errors
	Columns []string
	// Total is the number of rows that the file claims.
	Total int64
	// Index has the columns that the file calls an index.
	Index []int
	// Notes say which columns cannot be read.
	Notes []string
	// NextGroup returns io.EOF after the last.
	NextGroup func() (Group, error)
	Budget    record.Budget

	cursors []Cursor
	left    int64 // rows of the current group
	spilled *scratch.File
	rec     record.Record
}

// Names returns the names of the columns.
func (r *Rows) Names() []string { return r.Columns }

// AddUnreadable adds a column that will be empty, and a note that says why.
func (r *Rows) AddUnreadable(name, holds string) {
	r.Columns = append(r.Columns, name)
	note := fmt.Sprintf("cannot read column %.60q, which holds %s", name, holds)
	if len(r.Notes) == 0 || r.Notes[len(r.Notes)-1] != note {
		r.Notes = append(r.Notes, note)
	}
}

// FindIndex sets Index from what pandas writes about a data frame.
func (r *Rows) FindIndex(pandas string) {
	var frame struct {
		Index []json.RawMessage `json:"index_columns"`
	}
	if json.Unmarshal([]byte(pandas), &frame) != nil {
		return
	}
	for _, entry := range frame.Index {
		var name string
		if json.Unmarshal(entry, &name) == nil && slices.Contains(r.Columns, name) {
			r.Index = append(r.Index, slices.Index(r.Columns, name))
		}
	}
}

// Next returns the next row.
func (r *Rows) Next() (rec *record.Record, err error) {
	defer Catch(r.Format, &err)
	for r.left <= 0 {
		if err := r.openGroup(); err != nil {
			return nil, err
		}
	}
	r.left--
	r.rec.Reset(r.rec.Line + 1)
	r.rec.Pad(len(r.Columns))
	for j, next := range r.cursors {
		if next == nil {
			continue
		}
		if err := next(&r.rec, j); err != nil {
			return nil, r.inColumn(j, err)
		}
		if len(r.rec.Bytes) > record.MaxLine {
			return nil, record.Errorf(record.ErrLimit, "row %d is longer than the limit of %d MiB", r.rec.Line, record.MaxLine>>20)
		}
	}
	return &r.rec, nil
}

func (r *Rows) openGroup() error {
	const cursorBytes = 512
	r.cursors = make([]Cursor, len(r.Columns))
	group, err := r.NextGroup()
	if err != nil || group.Rows <= 0 {
		return err
	}
	r.left = group.Rows
	if group.Bytes+cursorBytes*int64(len(r.cursors)) > r.Budget.Memory {
		return r.spill(group)
	}
	for j := range r.cursors {
		r.cursors[j], err = group.Open(j)
		if err != nil {
			return r.inColumn(j, err)
		}
	}
	return nil
}

func (r *Rows) inColumn(j int, err error) error {
	if _, ok := errors.AsType[*record.Fault](err); ok {
		return err
	}
	return fmt.Errorf("column %.60q: %w", r.Columns[j], err)
}

// Close gives back any scratch space.
func (r *Rows) Close() error {
	if r.spilled == nil {
		return nil
	}
	return r.spilled.Close()
}

// Catch is deferred around code that follows the offsets and lengths in a file.
// Go checks each of them as it is used, and Catch makes a failure an error.
func Catch(format string, err *error) {
	switch p := recover().(type) {
	case nil:
	case runtime.Error:
		*err = Damaged(format, p)
	default:
		panic(p)
	}
}

// Damaged returns the error for a file that breaks its format.
func Damaged(format string, cause error) error {
	return record.Errorf(record.ErrFormat, "the %s file is damaged or cut short: %v", format, cause)
}

// ReadAt returns so many bytes of file, in buffer if there is room.
func ReadAt(file *io.SectionReader, format string, buffer []byte, offset, size int64) ([]byte, error) {
	if offset < 0 || size < 0 || size > file.Size()-offset {
		return nil, Damaged(format, errors.New("a part of it lies beyond its end"))
	}
	buffer = slices.Grow(buffer[:0], int(size))[:size:size]
	switch n, err := file.ReadAt(buffer, offset); {
	case n == len(buffer):
		return buffer, nil
	case err == io.EOF:
		return nil, Damaged(format, io.ErrUnexpectedEOF)
	default:
		return nil, err
	}
}
