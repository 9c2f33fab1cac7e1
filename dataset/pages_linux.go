package dataset

import (
	"syscall"
	"unsafe"
)

// preferHugePages asks for the room in values to be backed by huge pages.
// Faulting a large matrix in 4 KiB at a time takes longer than parsing it.
func preferHugePages(values []float64) {
	const hugePage = 2 << 20
	room := unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*cap(values))
	if len(room) < 2*hugePage {
		return
	}
	room = room[-uintptr(unsafe.Pointer(&room[0]))%hugePage:]
	_ = syscall.Madvise(room[:len(room)&^(hugePage-1)], syscall.MADV_HUGEPAGE) // only advice
}
