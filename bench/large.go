package bench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/hdcd-go/hdcd/bench/internal/process"
	"github.com/hdcd-go/hdcd/bench/internal/workload"
)

// LargeOptions configure [Large].
type LargeOptions struct {
	// Case picks files by their shapes, which are 2500x50000, 1250000x100, 5000x100000
	// and 5000000x100. Nil means all.
	Case *regexp.Regexp
	// With holds the flags of hdcd detect for each comparison. Empty means
	// "--noise gaussian" and "--noise auto".
	With []string
	// Command is the hdcd command. Empty means the one on the PATH.
	Command string
	// Dir holds the data and the scratch files meanwhile, and should be on a disk.
	// Empty means the current folder.
	Dir string
	// Report, if set, is handed each result as soon as it is known.
	Report func(Footprint)
}

// A Footprint compares detecting within a limit on memory with detecting without one.
type Footprint struct {
	N        int     `json:"n"`
	P        int     `json:"p"`
	Flags    string  `json:"flags"`
	Limit    int64   `json:"limit_bytes"`
	InMemory Process `json:"in_memory"`
	InBlocks Process `json:"in_blocks"`
	// SameAnswer says that both printed the same bytes.
	SameAnswer bool `json:"same_answer"`
}

// A Process is the cost of one run of a command.
type Process struct {
	Seconds float64 `json:"seconds"`
	// PeakBytes is its peak resident memory, or 0 where the system does not say.
	PeakBytes int64 `json:"peak_bytes"`
}

// A largeCase is a float64 file, and the bytes of memory to detect its changes in.
type largeCase struct {
	workload.Shape
	limit int64
}

var largeCases = []largeCase{
	{workload.Shape{N: 2500, P: 50_000}, 128 << 20}, {workload.Shape{N: 1_250_000, P: 100}, 128 << 20},
	{workload.Shape{N: 5000, P: 100_000}, 512 << 20}, {workload.Shape{N: 5_000_000, P: 100}, 512 << 20},
}

// Large has the hdcd command simulate files of 1 GB and 4 GB, wide and long, and detect
// their changes with and without --max-memory. The larger ones take 12 GB of disk, and
// 12 GB of memory.
func Large(ctx context.Context, opts LargeOptions) ([]Footprint, error) {
	results := []Footprint{}
	for _, c := range largeCases {
		if !matches(opts.Case, c.String()) {
			continue
		}
		if err := c.measure(ctx, opts, func(f Footprint) { results = keep(results, opts.Report, f) }); err != nil {
			return results, err
		}
	}
	if len(results) == 0 {
		return results, errNoCase(opts.Case)
	}
	return results, nil
}

func (c largeCase) measure(ctx context.Context, opts LargeOptions, done func(Footprint)) error {
	dir, err := os.MkdirTemp(cmp.Or(opts.Dir, "."), "hdcd-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	command, file := cmp.Or(opts.Command, "hdcd"), filepath.Join(dir, "data.npy")
	simulate := []string{"simulate", "-n", fmt.Sprint(c.N), "-p", fmt.Sprint(c.P), "-o", file, "--seed", "1"}
	if _, err := process.Run(ctx, command, append(simulate, plantedFlags(c.Shape)...)); err != nil {
		return err
	}
	for _, flags := range orElse(opts.With, "--noise gaussian", "--noise auto") {
		within := func(limit int64) (process.Outcome, error) {
			detect := []string{"detect", file, "--json", "--scratch", dir, "--max-memory", fmt.Sprint(limit)}
			return process.Run(ctx, command, append(detect, strings.Fields(flags)...))
		}
		inMemory, err := within(math.MaxInt64 / 1024)
		if err != nil {
			return err
		}
		inBlocks, err := within(c.limit)
		if err != nil {
			return err
		}
		done(Footprint{
			N: c.N, P: c.P, Flags: flags, Limit: c.limit, SameAnswer: inMemory.Output == inBlocks.Output,
			InMemory: Process{inMemory.Seconds, inMemory.PeakBytes}, InBlocks: Process{inBlocks.Seconds, inBlocks.PeakBytes},
		})
	}
	return nil
}

// plantedFlags asks hdcd simulate for the five changes of the other workloads.
func plantedFlags(shape workload.Shape) []string {
	var sparsities, sizes []string
	for _, c := range workload.PlantedChanges(shape, 5) {
		sparsities, sizes = append(sparsities, fmt.Sprint(c.Sparsity)), append(sizes, fmt.Sprint(c.Size))
	}
	return []string{"--changes", "5", "--sparsity", strings.Join(sparsities, ","), "--size", strings.Join(sizes, ",")}
}
