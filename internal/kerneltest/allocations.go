package kerneltest

import (
	"runtime/debug"
	"sync"
	"testing"
)

// Allocations runs use twice, and counts what the second run allocates. The count
// is of the whole process, so the collector and the scavenger first finish the
// work that the first run left them, which can itself allocate.
func Allocations(use func()) float64 {
	settle := sync.OnceFunc(debug.FreeOSMemory)
	return testing.AllocsPerRun(1, func() {
		use()
		settle()
	})
}
