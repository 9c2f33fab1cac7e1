package record

import (
	"errors"
	"fmt"
)

// Package dataset exports and documents these causes.
var (
	ErrFormat    = errors.New("malformed input")
	ErrAmbiguous = errors.New("ambiguous input")
	ErrLimit     = errors.New("input beyond a limit")
)

// Errorf returns an error that matches cause without repeating its text.
func Errorf(cause error, format string, args ...any) error {
	return &causedError{cause, fmt.Sprintf(format, args...)}
}

type causedError struct {
	cause   error
	message string
}

func (e *causedError) Error() string { return e.message }
func (e *causedError) Unwrap() error { return e.cause }

// A Fault spoils one record and leaves the rest readable.
type Fault struct {
	Line int
	Err  error
}

func (f *Fault) Error() string { return fmt.Sprintf("line %d: %v", f.Line, f.Err) }
func (f *Fault) Unwrap() error { return f.Err }

// Final places an error after which nothing more can be read.
func Final(line int, err error) error { return fmt.Errorf("line %d: %w", line, err) }
