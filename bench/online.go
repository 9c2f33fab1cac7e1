package bench

import (
	"context"
	"regexp"

	"github.com/hdcd-go/hdcd/bench/internal/workload"
	"github.com/hdcd-go/hdcd/kernels"
)

// OnlineOptions configure [Online].
type OnlineOptions struct {
	// Case picks workloads by name, such as online/1000x100/ocd. Nil means all.
	Case *regexp.Regexp
	// Kernels are the sets to time. Empty means the active one.
	Kernels []kernels.Set
	Timing  Timing
	// Report, if set, is handed each result as soon as it is known.
	Report func(Throughput)
}

// Cases returns the names of the workloads that the options pick.
func (o OnlineOptions) Cases() []string { return choose(workload.Online(), o.Case).names() }

// Throughput is the speed of an online detector on one kernel set.
type Throughput struct {
	Workload string `json:"workload"`
	Kernels  string `json:"kernels"`
	P        int    `json:"p"`
	// RowsPerSecond is for a whole stream, from its first row.
	RowsPerSecond float64 `json:"rows_per_second"`
	// Latency is that of one update, on a detector that has taken 5000 rows of noise.
	Latency
}

// Online times the detectors of package ocd.
func Online(ctx context.Context, opts OnlineOptions) ([]Throughput, error) {
	results := []Throughput{}
	err := MethodsOptions{Case: opts.Case, Kernels: opts.Kernels, Timing: opts.Timing}.measureEach(ctx, workload.Online(), func(m Measurement) {
		results = keep(results, opts.Report, Throughput{m.Workload, m.Kernels, m.P, float64(m.N) / m.Seconds, *m.Reused})
	})
	return results, err
}
