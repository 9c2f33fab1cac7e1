package kerneltest

import (
	"runtime/debug"
	"sync"
	"testing"
)

// Allocations counts what use allocates once it has run before. The count is of the
// whole process, so the collector and the scavenger first finish the work that the
// first run left them. The runtime may still allocate now and then, so it is the least
// of three counts: what use allocates in every run is in all of them.
func Allocations(use func()) float64 {
	settle := sync.OnceFunc(debug.FreeOSMemory)
	count := func() float64 {
		return testing.AllocsPerRun(1, func() {
			use()
			settle()
		})
	}
	least := count()
	for try := 1; try < 3 && least > 0; try++ {
		least = min(least, count())
	}
	return least
}
