//go:build race

package race

import (
	"runtime"
	"unsafe"
)

// Enabled says that the race detector is on.
const Enabled = true

// Reads notes that s is read.
func Reads[T any](s []T) {
	if len(s) > 0 {
		runtime.RaceReadRange(address(s), len(s)*int(unsafe.Sizeof(s[0])))
	}
}

// Writes notes that s is written.
func Writes[T any](s []T) {
	if len(s) > 0 {
		runtime.RaceWriteRange(address(s), len(s)*int(unsafe.Sizeof(s[0])))
	}
}

// address hides the slice from escape analysis, since the detector keeps no pointer.
// Code that does not allocate must not start to under the race detector.
func address[T any](s []T) unsafe.Pointer {
	place := uintptr(unsafe.Pointer(&s[0]))
	return *(*unsafe.Pointer)(unsafe.Pointer(&place))
}
