//go:build race

package kernels

import (
	"runtime"
	"unsafe"
)

// The race detector cannot see into assembly, so the wrappers tell it.

const raceEnabled = true

func reads[T float32 | float64](s []T) {
	if len(s) > 0 {
		runtime.RaceReadRange(unsafe.Pointer(&s[0]), len(s)*int(unsafe.Sizeof(s[0])))
	}
}

func writes[T float32 | float64](s []T) {
	if len(s) > 0 {
		runtime.RaceWriteRange(unsafe.Pointer(&s[0]), len(s)*int(unsafe.Sizeof(s[0])))
	}
}
