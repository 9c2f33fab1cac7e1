//go:build race

package grid

import (
	"runtime"
	"unsafe"
)

// The race detector cannot see into assembly, so the wrappers tell it.

func reads(vectors ...[]float64) {
	for _, v := range vectors {
		runtime.RaceReadRange(unsafe.Pointer(unsafe.SliceData(v)), 8*len(v))
	}
}

func writes(vectors ...[]float64) {
	for _, v := range vectors {
		runtime.RaceWriteRange(unsafe.Pointer(unsafe.SliceData(v)), 8*len(v))
	}
}
