// Package failure has the errors of the layers below package engine, which
// documents and exports them.
package failure

import (
	"errors"
	"fmt"
	"sync/atomic"

	"github.com/hdcd-go/hdcd/internal/memory"
)

// The causes of failure.
var (
	ErrShape    = errors.New("wrong shape")
	ErrInfinite = errors.New("infinite value")
	ErrRange    = errors.New("too far from the rest of its series for float64 sums")
	ErrCount    = errors.New("not a count: Poisson data must be whole numbers from 0")
	ErrOption   = errors.New("invalid option")
)

// ErrNotInBaseline is a series of the data that the baseline lacks. The command then
// names the baseline's file.
var ErrNotInBaseline = errors.New("is not among the baseline's")

// A DataError becomes an engine.DataError.
type DataError struct {
	Row, Series int
	Value       float64
	Err         error
}

func (e *DataError) Error() string {
	return fmt.Sprintf("row %d, series %d: %v: %v", e.Row, e.Series, e.Value, e.Err)
}

// A MemoryError becomes an engine.MemoryError.
type MemoryError struct {
	Work       string
	Need, Have int64
}

func (e *MemoryError) Error() string {
	return fmt.Sprintf("%s needs %v of memory, and the budget is %v", e.Work, memory.Size(e.Need), memory.Size(e.Have))
}

// First keeps the first error that any goroutine notes.
type First struct{ err atomic.Pointer[error] }

// Note keeps err, unless it is nil or another came before it.
func (f *First) Note(err error) {
	if err != nil {
		kept := err // so that only a failure allocates
		f.err.CompareAndSwap(nil, &kept)
	}
}

// Err returns the error that was kept, or nil.
func (f *First) Err() error {
	if err := f.err.Load(); err != nil {
		return *err
	}
	return nil
}

// Clear forgets it.
func (f *First) Clear() { f.err.Store(nil) }
