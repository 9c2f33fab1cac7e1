// Package process measures a run of another command. Only a process of its own can
// show a peak of memory that is its own.
package process

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os/exec"
	"strings"
	"time"
)

// An Outcome is what a run cost, and what it printed.
type Outcome struct {
	Seconds float64
	// PeakBytes is its peak resident memory, or 0 where the system does not say.
	PeakBytes int64
	// Output is a digest of its standard output.
	Output [sha256.Size]byte
}

// Run runs a command, whose first argument names its subcommand, to its end.
func Run(ctx context.Context, command string, args []string) (Outcome, error) {
	var complaints strings.Builder
	output := sha256.New()
	process := exec.CommandContext(ctx, command, args...)
	process.Stdout, process.Stderr = output, &complaints
	start := time.Now()
	if err := process.Run(); err != nil {
		if ctx.Err() != nil {
			return Outcome{}, ctx.Err()
		}
		return Outcome{}, fmt.Errorf("%s %s: %w: %s", command, args[0], err, strings.TrimSpace(complaints.String()))
	}
	return Outcome{time.Since(start).Seconds(), peakBytes(process.ProcessState), [sha256.Size]byte(output.Sum(nil))}, nil
}
