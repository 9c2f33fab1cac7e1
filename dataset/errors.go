package dataset

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// The causes of failure, for errors.Is. An infinity is engine.ErrInfinite, and
// an option that does not fit the file is engine.ErrOption.
var (
	// ErrFormat is input that is empty, damaged or not a table of numbers.
	ErrFormat = record.ErrFormat
	// ErrAmbiguous is input with two readings. The message names the flag that
	// chooses one.
	ErrAmbiguous = record.ErrAmbiguous
	// ErrLimit is input beyond one of the documented limits.
	ErrLimit = record.ErrLimit
)

// A RowError is a fault in one row. A Stream can go on after it.
type RowError struct {
	File   string
	Line   int    // from 1; where there are no lines, the row that Error names
	Column string // empty if the fault is in the row as a whole
	Err    error

	unit string // what Line counts, if not lines
}

func (e *RowError) Error() string {
	var b strings.Builder
	if e.File != "" {
		b.WriteString(e.File + ": ")
	}
	fmt.Fprintf(&b, "%s %d", cmp.Or(e.unit, "line"), e.Line)
	if e.Column != "" {
		fmt.Fprintf(&b, ", column %.60q", e.Column)
	}
	fmt.Fprintf(&b, ": %v", e.Err)
	return b.String()
}

func (e *RowError) Unwrap() error { return e.Err }

// inFile puts the name of the input on an error.
func inFile(name string, err error) error {
	var fault *record.Fault
	if rowErr, ok := err.(*RowError); ok {
		rowErr.File = name
		return rowErr
	} else if errors.As(err, &fault) {
		return &RowError{File: name, Line: fault.Line, Err: fault.Err}
	}
	if name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", name, err)
}
