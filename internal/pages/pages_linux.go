package pages

import (
	"os"
	"syscall"
	"unsafe"
)

func preferHuge(s []float64) {
	const hugePage = 2 << 20
	advise(s, hugePage, syscall.MADV_HUGEPAGE)
}

// Release hands the pages inside s back to the system now, rather than some time
// after a collection. s stays valid, but loses its contents.
func Release(s []float64) { advise(s, os.Getpagesize(), syscall.MADV_DONTNEED) }

// advise covers the whole pages of the given size that lie inside s.
func advise(s []float64, page, advice int) {
	bytes := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), 8*len(s))
	skip := int(-uintptr(unsafe.Pointer(unsafe.SliceData(s))) % uintptr(page))
	if whole := (len(bytes) - skip) / page; whole > 0 {
		_ = syscall.Madvise(bytes[skip:skip+whole*page], advice) // only a hint
	}
}
