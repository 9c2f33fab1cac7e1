//go:build cgo

package memory

// The C library gives each thread a stack, and address space for its own allocations.
const threadStack, threadArena = 8 * MiB, 64 * MiB
