//go:build !cgo

package memory

// Without the C library, a thread lives on Go's heap.
const threadStack, threadArena = 0, 0
