//go:build unix

package pages

import (
	"syscall"
	"unsafe"
)

// Loose returns room for n values that release hands straight back to the
// system. Memory from make would stay resident until well after a collection.
func Loose(n int) (values []float64, release func()) {
	mapped, err := syscall.Mmap(-1, 0, 8*n, syscall.PROT_READ|syscall.PROT_WRITE, syscall.MAP_ANON|syscall.MAP_PRIVATE)
	if err != nil {
		return make([]float64, 0, n), func() {}
	}
	values = unsafe.Slice((*float64)(unsafe.Pointer(&mapped[0])), n)
	preferHuge(values)
	return values[:0], func() { _ = syscall.Munmap(mapped) }
}
