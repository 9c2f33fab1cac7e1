// Package process measures a run of another command. Only a process of its own can
// show a peak of memory that is its own.
package process

import (
	"bytes"
	"context"
	"crypto/sha256"
	"fmt"
	"io"
	"os"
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
	output := sha256.New()
	state, seconds, err := run(ctx, nil, command, args, output)
	if err != nil {
		return Outcome{}, err
	}
	return Outcome{seconds, peakBytes(state), [sha256.Size]byte(output.Sum(nil))}, nil
}

// Output is like Run, with more variables in the environment, and returns what was printed.
func Output(ctx context.Context, env []string, command string, args []string) (printed []byte, seconds float64, err error) {
	var output bytes.Buffer
	_, seconds, err = run(ctx, env, command, args, &output)
	return output.Bytes(), seconds, err
}

func run(ctx context.Context, env []string, command string, args []string, output io.Writer) (*os.ProcessState, float64, error) {
	var complaints strings.Builder
	process := exec.CommandContext(ctx, command, args...)
	process.Env, process.Stdout, process.Stderr = append(os.Environ(), env...), output, &complaints
	start := time.Now()
	if err := process.Run(); err != nil {
		if ctx.Err() != nil {
			return nil, 0, ctx.Err()
		}
		return nil, 0, fmt.Errorf("%s %s: %w: %s", command, args[0], err, strings.TrimSpace(complaints.String()))
	}
	return process.ProcessState, time.Since(start).Seconds(), nil
}
