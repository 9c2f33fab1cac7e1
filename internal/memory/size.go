// Package memory finds how much memory a process has and may take.
package memory

import (
	"fmt"
	"math"
)

// A Size is a number of bytes.
type Size int64

// The binary units.
const (
	KiB = 1 << 10
	MiB = 1 << 20
	GiB = 1 << 30
)

// String rounds up, so that a size that is needed is enough when it is typed back.
func (s Size) String() string {
	switch {
	case s < MiB:
		return fmt.Sprintf("%.0fKiB", math.Ceil(float64(s)/KiB))
	case s < 10*GiB:
		return fmt.Sprintf("%.0fMiB", math.Ceil(float64(s)/MiB))
	}
	return fmt.Sprintf("%.0fGiB", math.Ceil(float64(s)/GiB))
}
