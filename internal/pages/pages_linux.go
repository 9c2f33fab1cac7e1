package pages

import (
	"syscall"
	"unsafe"
)

// Slice asks for huge pages. Faulting a fresh slice in 4 KiB at a time can
// cost a third of a detection, and its strided rows then miss the TLB.
func Slice(length int) []float64 {
	const hugePage = 2 << 20
	s := make([]float64, length)
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), 8*length)
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(s))) % hugePage)
	if whole := (len(bytes) - skip) / hugePage; whole > 0 {
		_ = syscall.Madvise(bytes[skip:skip+whole*hugePage], syscall.MADV_HUGEPAGE) // only a hint
	}
	return s
}
