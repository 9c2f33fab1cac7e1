// Package build times the commands of any build of hdcd, through the flags and the JSON
// that every release keeps.
package build

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/bench/internal/process"
	"github.com/hdcd-go/hdcd/bench/internal/workload"
	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/kernels"
)

// A Build is the paths of the commands hdcd and hdcd-bench.
type Build struct{ detect, bench string }

// In finds the build in a folder. The error wraps [engine.ErrOption].
func In(folder string) (Build, error) {
	var paths [2]string
	for i, name := range []string{"hdcd", "hdcd-bench"} {
		path, err := filepath.Abs(filepath.Join(folder, name))
		if err == nil {
			paths[i], err = exec.LookPath(path)
		}
		if err != nil {
			return Build{}, fmt.Errorf("%w: %s has no %s; run go build -o %s/ ./cmd/... in that build's source", engine.ErrOption, folder, name, folder)
		}
	}
	return Build{paths[0], paths[1]}, nil
}

// Workloads returns the names of the library calls that the build can time.
func (b Build) Workloads(ctx context.Context) ([]string, error) {
	printed, _, err := process.Output(ctx, nil, b.bench, []string{"methods", "--list"})
	return strings.Fields(string(printed)), err
}

// TimeWorkload returns the median seconds of a library call that is repeated for a turn.
func (b Build) TimeWorkload(ctx context.Context, name string, set kernels.Set, threads int, turn time.Duration) (float64, error) {
	printed, _, err := process.Output(ctx, nil, b.bench, []string{
		"methods", "--json", "--case", "^" + regexp.QuoteMeta(name) + "$", "--kernels", set.String(),
		"--threads", strconv.Itoa(threads), "--rounds", "1", "--turn", turn.String(),
	})
	if err != nil {
		return 0, err
	}
	var listing struct{ Results []struct{ Seconds float64 } }
	if err := json.Unmarshal(printed, &listing); err != nil {
		return 0, fmt.Errorf("%s: %w", b.bench, err)
	}
	if len(listing.Results) == 0 {
		return 0, workload.Skip(b.bench + " cannot run it here; it may need HDCD_DATA")
	}
	return listing.Results[0].Seconds, nil
}

// TimeDetect returns the seconds of one run of hdcd detect, from start to exit, and the
// changes that it found.
func (b Build) TimeDetect(ctx context.Context, file string, flags []string, set kernels.Set, threads int) (float64, []int, error) {
	args := append([]string{"detect", file, "--json", "--threads", strconv.Itoa(threads)}, flags...)
	printed, seconds, err := process.Output(ctx, []string{"HDCD_KERNELS=" + set.String()}, b.detect, args)
	if err != nil {
		return 0, nil, err
	}
	var result hdcd.Result
	if err := json.Unmarshal(printed, &result); err != nil {
		return 0, nil, fmt.Errorf("%s: %w", b.detect, err)
	}
	return seconds, result.Indices(), nil
}
