package engine

import (
	"errors"

	"github.com/hdcd-go/hdcd/internal/failure"
)

// The causes of failure, for errors.Is.
var (
	// ErrShape is a matrix with too few rows, no series, or another shape than
	// the detector's.
	ErrShape = failure.ErrShape
	// ErrInfinite is an infinity in the data.
	ErrInfinite = failure.ErrInfinite
	// ErrRange is a value so far from the rest of its series that float64 sums
	// would lose the others.
	ErrRange = failure.ErrRange
	// ErrCount is a negative or fractional value where counts were expected.
	ErrCount = failure.ErrCount
	// ErrOption is an option outside its range, or two that conflict.
	ErrOption = failure.ErrOption
	// ErrCalibration is a calibration that is damaged or was made for something else.
	ErrCalibration = errors.New("unusable calibration")
)

// A DataError names the value that a detector could not accept.
type DataError struct {
	Row, Series int // both from 0
	Value       float64
	Err         error // the cause, such as ErrInfinite
}

func (e *DataError) Error() string { return (*failure.DataError)(e).Error() }

func (e *DataError) Unwrap() error { return e.Err }

// A MemoryError is a budget that is too small.
type MemoryError struct {
	Work       string // what needs the memory
	Need, Have int64  // in bytes
}

func (e *MemoryError) Error() string { return (*failure.MemoryError)(e).Error() }

// exported gives an error from the layers below its public type.
func exported(err error) error {
	switch e := err.(type) {
	case *failure.DataError:
		return (*DataError)(e)
	case *failure.MemoryError:
		return (*MemoryError)(e)
	}
	return err
}
