package kerneltest

import (
	"testing"
	"unsafe"
)

// A Fence hands out slices that touch an inaccessible page, so that a kernel
// which steps outside one faults.
type Fence struct {
	t       testing.TB
	atStart bool
}

// EachFence runs test twice: with the guard page just after every slice, and
// with it just before.
func EachFence(t *testing.T, test func(t *testing.T, f Fence)) {
	t.Helper()
	t.Run("guard-after", func(t *testing.T) { test(t, Fence{t: t}) })
	t.Run("guard-before", func(t *testing.T) { test(t, Fence{t: t, atStart: true}) })
}

// Guarded returns a copy of values against a guard page. It lasts until the
// test ends. T must hold no pointers.
func Guarded[T any](f Fence, values []T) []T {
	if len(values) == 0 {
		return []T{}
	}
	size := len(values) * int(unsafe.Sizeof(values[0]))
	room := fencedPages(f.t, size)
	if !f.atStart {
		room = room[len(room)-size:]
	}
	guarded := unsafe.Slice((*T)(unsafe.Pointer(&room[0])), len(values))
	copy(guarded, values)
	return guarded
}
