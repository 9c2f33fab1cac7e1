package bench

import (
	"context"
	"regexp"
	"runtime"
	"slices"

	"github.com/hdcd-go/hdcd/bench/internal/roofline"
	"github.com/hdcd-go/hdcd/bench/internal/timing"
	"github.com/hdcd-go/hdcd/kernels"
)

// KernelsOptions configure [Kernels].
type KernelsOptions struct {
	// Case picks kernels by name. Nil means all.
	Case *regexp.Regexp
	// Kernels are the sets to time. Empty means all that the CPU has.
	Kernels []kernels.Set
	// Levels are where the data is to sit: "L1", "L2", "L3" or "memory". Empty means each.
	Levels []string
	Timing Timing
	// Report, if set, is handed each result as soon as it is known.
	Report func(Roofline)
}

// Cases returns the names of the kernels that the options pick.
func (o KernelsOptions) Cases() []string {
	return slices.DeleteFunc(roofline.Names(), func(name string) bool { return !matches(o.Case, name) })
}

// A CacheLevel is a size of data that stays in one level of the memory system.
type CacheLevel struct {
	Name  string `json:"name"`
	Bytes int    `json:"bytes"`
}

// A Roofline holds one kernel set's timings at one cache level, with the two
// ceilings that were measured beside them. Operations count float32 lanes, and a
// fused multiply-add once. A vector holds half as many float64.
type Roofline struct {
	Kernels             string         `json:"kernels"`
	Level               CacheLevel     `json:"level"`
	OperationsPerSecond float64        `json:"peak_operations_per_second"`
	BytesPerSecond      float64        `json:"peak_bytes_per_second"`
	Timings             []KernelTiming `json:"timings"`
}

// A KernelTiming is one kernel against the lower of the two ceilings.
type KernelTiming struct {
	Kernel            string  `json:"kernel"`
	SecondsPerElement float64 `json:"seconds_per_element"`
	// Bound is the ceiling that allows the least speed: arithmetic or memory.
	Bound string `json:"bound"`
	// Share is the kernel's speed over that ceiling's. The memory ceiling is for
	// reading alone, and stores that go alongside can take a kernel past it.
	Share float64 `json:"share"`
	// PauseSeconds is the longest that stopping the world took while the kernel
	// ran. It is measured on the largest data only, and needs two threads.
	PauseSeconds float64 `json:"pause_seconds,omitempty"`
}

// Kernels times each kernel, on each kernel set and at each cache level, against the
// peaks of arithmetic and of reading that it measures in the same run.
func Kernels(ctx context.Context, opts KernelsOptions) ([]Roofline, error) {
	results, names := []Roofline{}, opts.Cases()
	if len(names) == 0 {
		return results, errNoCase(opts.Case)
	}
	if err := checkChoices("Levels", opts.Levels, "L1", "L2", "L3", roofline.Memory); err != nil {
		return results, err
	}
	defer kernels.Use(kernels.Active())
	for _, set := range orElse(opts.Kernels, kernels.Available()...) {
		if err := kernels.Use(set); err != nil {
			return results, err
		}
		for _, level := range roofline.Levels() {
			if !slices.Contains(orElse(opts.Levels, level.Name), level.Name) {
				continue
			}
			r, err := timeKernels(ctx, names, level, opts.Timing.plan())
			if err != nil {
				return results, err
			}
			results = keep(results, opts.Report, r)
		}
	}
	return results, nil
}

func timeKernels(ctx context.Context, names []string, level roofline.Level, plan timing.Plan) (Roofline, error) {
	roof := roofline.Measure(level, plan)
	r := Roofline{Kernels: kernels.Active().String(), Level: CacheLevel(level), OperationsPerSecond: roof.OperationsPerSecond, BytesPerSecond: roof.BytesPerSecond}
	for _, name := range names {
		if err := ctx.Err(); err != nil {
			return r, err
		}
		t := roof.Time(name)
		result := KernelTiming{Kernel: name, SecondsPerElement: t.Seconds, Bound: t.Bound, Share: t.Floor / t.Seconds}
		if level.Name == roofline.Memory && runtime.GOMAXPROCS(0) > 1 {
			result.PauseSeconds = timing.LongestPause(t.Call)
		}
		r.Timings = append(r.Timings, result)
	}
	return r, nil
}
