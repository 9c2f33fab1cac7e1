package bench

import (
	"context"
	"math"
	"regexp"
	"runtime"

	"github.com/hdcd-go/hdcd/bench/internal/timing"
	"github.com/hdcd-go/hdcd/bench/internal/workload"
	"github.com/hdcd-go/hdcd/kernels"
)

// MethodsOptions configure [Methods].
type MethodsOptions struct {
	// Case picks workloads by name, such as esac/500x1000/5-changes. Nil means all.
	Case *regexp.Regexp
	// Kernels are the sets to time. Empty means the active one.
	Kernels []kernels.Set
	Timing  Timing
	// Report, if set, is handed each result as soon as it is known.
	Report func(Measurement)
	// Skipped, if set, is told of each workload that cannot run here, such as one whose
	// file is not in the folder that HDCD_DATA names.
	Skipped func(workload string, reason error)
}

// Cases returns the names of the workloads that the options pick.
func (o MethodsOptions) Cases() []string { return choose(workload.All(), o.Case).names() }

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

// Methods times each workload's whole call, with the memory that it takes and its
// latency on a reused detector.
func Methods(ctx context.Context, opts MethodsOptions) ([]Measurement, error) {
	results := []Measurement{}
	err := opts.measureEach(ctx, workload.All(), func(m Measurement) { results = keep(results, opts.Report, m) })
	return results, err
}

func (o MethodsOptions) measureEach(ctx context.Context, list []workload.Workload, done func(Measurement)) error {
	return choose(list, o.Case).each(o.Skipped, func(w workload.Workload) error {
		for _, set := range orElse(o.Kernels, kernels.Active()) {
			m, err := measure(ctx, w, set, o.Timing)
			if err != nil {
				return err
			}
			done(m)
		}
		return nil
	})
}

func measure(ctx context.Context, w workload.Workload, set kernels.Set, t Timing) (Measurement, error) {
	data, err := w.Input(ctx)
	if err != nil {
		return Measurement{}, err
	}
	m := Measurement{Workload: w.Name(), Kernels: set.String(), Threads: t.threads(), N: data.N, P: data.P, InputBytes: 8 * uint64(data.N) * uint64(data.P)}
	whole := timing.Timed(set, func(ctx context.Context) error {
		answer, err := w.Call(ctx, data, m.Threads)
		m.Changes = len(answer)
		return err
	})
	runtime.GC()
	runtime.GC() // the second empties every sync.Pool
	if m.Bytes, _, err = timing.Allocated(ctx, whole); err != nil {
		return m, err
	}
	times, err := t.plan().Race(ctx, whole)
	if err != nil {
		return m, err
	}
	m.Seconds = times[0].Median()
	if w.Reuse == nil {
		return m, nil
	}
	again, release, err := w.Reuse(data, m.Threads)
	if err != nil {
		return m, err
	}
	defer release()
	m.Reused, err = latency(ctx, t.plan(), timing.Timed(set, again))
	return m, err
}

func latency(ctx context.Context, plan timing.Plan, run timing.Contestant) (*Latency, error) {
	if _, err := run(ctx); err != nil { // the first call sizes the buffers
		return nil, err
	}
	times, err := plan.Race(ctx, run)
	if err != nil {
		return nil, err
	}
	l := &Latency{Calls: len(times[0]), MedianSeconds: times[0].Median(), P99Seconds: times[0].P99(), Allocations: math.MaxUint64}
	// The runtime's own goroutines allocate now and then: take the least of a few.
	for range 3 {
		_, count, err := timing.Allocated(ctx, run)
		if err != nil {
			return nil, err
		}
		l.Allocations = min(l.Allocations, count)
	}
	return l, nil
}
