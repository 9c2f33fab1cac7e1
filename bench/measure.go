package bench

import (
	"context"
	"runtime"

	"github.com/hdcd-go/hdcd/kernels"
)

// minForTail is the fewest calls from which a 99th percentile is reported.
const minForTail = 100

// A Measurement is the cost of one workload on one kernel set.
type Measurement struct {
	Workload string `json:"workload"`
	Kernels  string `json:"kernels"`
	Threads  int    `json:"threads"`
	N        int    `json:"n"`
	P        int    `json:"p"`
	// Seconds is the median time of the whole call.
	Seconds float64 `json:"seconds"`
	// Changes is how many the call found.
	Changes int `json:"changes"`
	// Bytes is all that a first call allocates, so at least its peak beyond the
	// input. InputBytes is the size of that input.
	Bytes      uint64 `json:"bytes"`
	InputBytes uint64 `json:"input_bytes"`
	// Reused is nil if the workload has no reusable detector.
	Reused *Latency `json:"reused,omitempty"`
}

// Latency is the cost of a call on a detector that has been used before.
type Latency struct {
	Calls         int     `json:"calls"`
	MedianSeconds float64 `json:"median_seconds"`
	// P99Seconds is the 99th percentile, or 0 after fewer than 100 calls.
	P99Seconds float64 `json:"p99_seconds,omitempty"`
	// Allocations is the number in one call.
	Allocations uint64 `json:"allocations"`
}

// Measure times a workload on one kernel set.
func Measure(ctx context.Context, w Workload, set kernels.Set, s Settings) (Measurement, error) {
	s = s.withDefaults()
	data, err := w.input(ctx)
	if err != nil {
		return Measurement{}, err
	}
	m := Measurement{Workload: w.Name(), Kernels: set.String(), Threads: s.Threads, N: data.N, P: data.P, InputBytes: 8 * uint64(data.N) * uint64(data.P)}
	whole := timed(set, func(ctx context.Context) error {
		answer, err := w.call(ctx, data, s.Threads)
		m.Changes = len(answer)
		return err
	})
	runtime.GC()
	runtime.GC() // the second empties every sync.Pool
	if m.Bytes, _, err = allocated(ctx, whole); err != nil {
		return m, err
	}
	times, err := race(ctx, s, whole)
	if err != nil {
		return m, err
	}
	m.Seconds = median(times[0])
	if w.reuse == nil {
		return m, nil
	}
	again, err := w.reuse(data, s.Threads)
	if err != nil {
		return m, err
	}
	m.Reused, err = latency(ctx, s, timed(set, again))
	return m, err
}

func latency(ctx context.Context, s Settings, run contestant) (*Latency, error) {
	if _, err := run(ctx); err != nil { // the first call sizes the buffers
		return nil, err
	}
	times, err := race(ctx, s, run)
	if err != nil {
		return nil, err
	}
	sorted := times[0]
	l := &Latency{Calls: len(sorted), MedianSeconds: median(sorted)}
	if len(sorted) >= minForTail {
		l.P99Seconds = sorted[(len(sorted)*99+99)/100-1]
	}
	// The runtime's own goroutines allocate now and then: take the least of a few.
	for i := range 3 {
		_, count, err := allocated(ctx, run)
		if err != nil {
			return nil, err
		}
		if i == 0 || count < l.Allocations {
			l.Allocations = count
		}
	}
	return l, nil
}

func allocated(ctx context.Context, run contestant) (bytes, count uint64, err error) {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err = run(ctx)
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc, after.Mallocs - before.Mallocs, err
}
