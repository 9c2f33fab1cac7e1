package engine

import (
	"errors"
	"fmt"
)

// The causes of failure, for errors.Is.
var (
	// ErrShape is a matrix with too few rows, no series, or another shape than
	// the detector's.
	ErrShape = errors.New("wrong shape")
	// ErrInfinite is an infinity in the data.
	ErrInfinite = errors.New("infinite value")
	// ErrRange is a value so far from the rest of its series that float64 sums
	// would lose the others.
	ErrRange = errors.New("too far from the rest of its series for float64 sums")
	// ErrOption is an option outside its range, or two that conflict.
	ErrOption = errors.New("invalid option")
	// ErrCalibration is a calibration that is damaged or was made for something else.
	ErrCalibration = errors.New("unusable calibration")
)

// A DataError names the value that a detector could not accept.
type DataError struct {
	Row, Series int // both from 0
	Value       float64
	Err         error // the cause, such as ErrInfinite
}

func (e *DataError) Error() string {
	return fmt.Sprintf("row %d, series %d: %v: %v", e.Row, e.Series, e.Value, e.Err)
}

func (e *DataError) Unwrap() error { return e.Err }
