package timing

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

// Allocated returns the bytes and the number of objects that one call allocates.
func Allocated(ctx context.Context, run Contestant) (bytes, count uint64, err error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err = run(ctx)
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc, after.Mallocs - before.Mallocs, err
}

// LongestPause stops the world several times, as the collector does, while
// another goroutine repeats the call.
func LongestPause(call func()) float64 {
	var done atomic.Bool
	var running sync.WaitGroup
	running.Go(func() {
		for !done.Load() {
			call()
		}
	})
	var longest time.Duration
	var stats runtime.MemStats
	for range 10 {
		time.Sleep(time.Millisecond)
		start := time.Now()
		runtime.ReadMemStats(&stats)
		longest = max(longest, time.Since(start))
	}
	done.Store(true)
	running.Wait()
	return longest.Seconds()
}
