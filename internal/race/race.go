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
		runtime.RaceReadRange(unsafe.Pointer(&s[0]), len(s)*int(unsafe.Sizeof(s[0])))
	}
}

// Writes notes that s is written.
func Writes[T any](s []T) {
	if len(s) > 0 {
		runtime.RaceWriteRange(unsafe.Pointer(&s[0]), len(s)*int(unsafe.Sizeof(s[0])))
	}
}
