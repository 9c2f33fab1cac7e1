package pages

import (
	"syscall"
	"unsafe"
)

func preferHuge(s []float64) {
	const hugePage = 2 << 20
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), 8*len(s))
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(s))) % hugePage)
	if whole := (len(bytes) - skip) / hugePage; whole > 0 {
		_ = syscall.Madvise(bytes[skip:skip+whole*hugePage], syscall.MADV_HUGEPAGE) // only a hint
	}
}
