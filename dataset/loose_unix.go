//go:build unix

package dataset

import (
	"syscall"
	"unsafe"
)

// loosePages returns room for n values that release hands straight back to the
// system. Memory from make would stay resident until well after a collection.
func loosePages(n int) (values []float64, release func()) {
	pages, err := syscall.Mmap(-1, 0, 8*n, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		return make([]float64, 0, n), func() {}
	}
	return unsafe.Slice((*float64)(unsafe.Pointer(&pages[0])), n)[:0], func() { _ = syscall.Munmap(pages) }
}
