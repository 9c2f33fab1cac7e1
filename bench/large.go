package bench

import (
	"context"
	"crypto/sha256"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"
)

// A LargeCase is a float64 file, and the memory to detect its changes in.
type LargeCase struct {
	Shape
	Limit int64 // in bytes
}

// LargeCases returns 1 GB and 4 GB of values, each wide and long.
func LargeCases() []LargeCase {
	return []LargeCase{
		{Shape{2500, 50_000}, 128 << 20}, {Shape{1_250_000, 100}, 128 << 20},
		{Shape{5000, 100_000}, 512 << 20}, {Shape{5_000_000, 100}, 512 << 20},
	}
}

// A Process is the cost of one run of a command.
type Process struct {
	Seconds float64 `json:"seconds"`
	// PeakBytes is its peak resident memory, or 0 where the system does not say.
	PeakBytes int64 `json:"peak_bytes"`

	output [sha256.Size]byte
}

// A LargeMeasurement compares detecting in blocks with detecting in memory.
type LargeMeasurement struct {
	N        int     `json:"n"`
	P        int     `json:"p"`
	Flags    string  `json:"flags"`
	Limit    int64   `json:"limit_bytes"`
	InMemory Process `json:"in_memory"`
	InBlocks Process `json:"in_blocks"`
	// SameAnswer says that both printed the same bytes.
	SameAnswer bool `json:"same_answer"`
}

// MeasureLarge has the hdcd command at the given path simulate the case in dir,
// and detect its changes with and without the limit, under each set of flags.
// Only another process can show a peak of its own.
func MeasureLarge(ctx context.Context, command, dir string, c LargeCase, flagSets []string, report func(LargeMeasurement)) error {
	dir, err := os.MkdirTemp(dir, "hdcd-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	file := filepath.Join(dir, "data.npy")
	simulate := []string{"simulate", "-n", fmt.Sprint(c.N), "-p", fmt.Sprint(c.P), "-o", file, "--seed", "1"}
	if _, err := runProcess(ctx, command, append(simulate, plantedFlags(c.Shape)...)); err != nil {
		return err
	}
	for _, flags := range flagSets {
		within := func(limit int64) (Process, error) {
			detect := []string{"detect", file, "--json", "--scratch", dir, "--max-memory", fmt.Sprint(limit)}
			return runProcess(ctx, command, append(detect, strings.Fields(flags)...))
		}
		m := LargeMeasurement{N: c.N, P: c.P, Flags: flags, Limit: c.Limit}
		if m.InMemory, err = within(math.MaxInt64 / 1024); err != nil {
			return err
		}
		if m.InBlocks, err = within(c.Limit); err != nil {
			return err
		}
		m.SameAnswer = m.InMemory.output == m.InBlocks.output
		report(m)
	}
	return nil
}

// plantedFlags asks hdcd simulate for the five changes of the other workloads.
func plantedFlags(shape Shape) []string {
	var sparsities, sizes []string
	for _, c := range plantedChanges(shape, 5) {
		sparsities, sizes = append(sparsities, fmt.Sprint(c.Sparsity)), append(sizes, fmt.Sprint(c.Size))
	}
	return []string{"--changes", "5", "--sparsity", strings.Join(sparsities, ","), "--size", strings.Join(sizes, ",")}
}

func runProcess(ctx context.Context, command string, args []string) (Process, error) {
	var complaints strings.Builder
	output := sha256.New()
	process := exec.CommandContext(ctx, command, args...)
	process.Stdout, process.Stderr = output, &complaints
	start := time.Now()
	if err := process.Run(); err != nil {
		if ctx.Err() != nil {
			return Process{}, ctx.Err()
		}
		return Process{}, fmt.Errorf("%s %s: %w: %s", command, args[0], err, strings.TrimSpace(complaints.String()))
	}
	return Process{time.Since(start).Seconds(), peakBytes(process.ProcessState), [sha256.Size]byte(output.Sum(nil))}, nil
}
