package store

import (
	"math"

	"github.com/hdcd-go/hdcd/internal/failure"
	"github.com/hdcd-go/hdcd/internal/memory"
)

// A Budget is what an engine.Budget is made of, and converts to and from one.
type Budget struct {
	Memory     int64 // 0 for no limit
	ScratchDir string
}

const defaultMemory = 256 * memory.MiB

// Bytes returns the size of so many vectors of float64, each of the given length.
func Bytes(vectors, length int) int64 { return 8 * int64(vectors) * int64(length) }

// Check returns a *failure.MemoryError unless the budget allows so many bytes for the work.
func (b Budget) Check(work string, bytes int64) error {
	if b.Memory > 0 && bytes > b.Memory {
		return &failure.MemoryError{Work: work, Need: bytes, Have: b.Memory}
	}
	return nil
}

// Less returns what the budget leaves after so many bytes.
func (b Budget) Less(bytes int64) Budget {
	if b.Memory > 0 {
		b.Memory = max(1, b.Memory-bytes)
	}
	return b
}

// A Need is the bytes that a stage holds.
type Need struct{ Shared, PerThread int64 }

// Least returns those of one thread.
func (n Need) Least() int64 { return n.Shared + n.PerThread }

// Threads returns the most threads that the budget allows a stage, and at least 1.
func (b Budget) Threads(n Need) int64 {
	if b.Memory == 0 {
		return math.MaxInt32
	}
	return max(1, min((b.Memory-n.Shared)/n.PerThread, math.MaxInt32))
}
