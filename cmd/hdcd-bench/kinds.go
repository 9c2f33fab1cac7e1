package main

import (
	"context"
	_ "embed"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"time"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/internal/cli"
	"github.com/hdcd-go/hdcd/internal/report"
	"github.com/hdcd-go/hdcd/sim"
)

type kindsCommand struct {
	N      int         `short:"n" default:"2000" help:"Time points."`
	P      int         `short:"p" default:"50" help:"Series."`
	Runs   int         `default:"10" help:"Data sets of each case."`
	Python string      `placeholder:"PATH" help:"A Python that has ruptures. Without it there is no peer."`
	Report reportFlags `embed:""`
}

func (*kindsCommand) Help() string {
	return `docs/kinds.md describes the cases and the measures.

Example:

	hdcd-bench kinds --python python3`
}

// A kindScore is how one detector did on one case.
type kindScore struct {
	Kind     sim.ChangeKind `json:"kind"`
	Sparsity int            `json:"sparsity"`
	Detector string         `json:"detector"`
	// Found is the share of the changes that had a report within a hundredth of the rows, and
	// Extra the number of other reports in a data set.
	Found   float64 `json:"found"`
	Extra   float64 `json:"extra"`
	Seconds float64 `json:"seconds"` // the median
}

// An attempt is what a detector made of one data set.
type attempt struct {
	Rows    []int   `json:"rows"`
	Seconds float64 `json:"seconds"`
}

type kindDetector struct {
	name   string
	detect func(context.Context, sim.Data) (attempt, error)
}

const changesOfAKind = 3

func (c *kindsCommand) Run(ctx context.Context, env *cli.Env) error {
	if c.P < 1 || c.Runs < 1 || c.N < 100 || c.N/c.P < 4*changesOfAKind {
		return cli.Usagef("-p and --runs must be at least 1, and -n at least 100 and %d times -p", 4*changesOfAKind)
	}
	return measureList(env, c.Report, func(table io.Writer) (scores []kindScore, err error) {
		fmt.Fprintf(table, "%-9s %7s  %-18s %6s %6s %10s\n", "kind", "series", "detector", "found", "extra", "time")
		few := min(c.P, 3)
		bend := 100 / float64(c.N) // in deviations a row
		for _, change := range []sim.Change{
			{Kind: sim.Variance, Sparsity: few, Size: 2}, {Kind: sim.Variance, Sparsity: c.P, Size: 1.3},
			{Kind: sim.Slope, Sparsity: few, Size: bend}, {Kind: sim.Slope, Sparsity: c.P, Size: bend},
		} {
			for _, d := range c.detectors(change.Kind) {
				s, err := c.score(ctx, change, d)
				if err != nil {
					return scores, err
				}
				fmt.Fprintf(table, "%-9s %7d  %-18s %5.0f%% %6.1f %10s\n", s.Kind, s.Sparsity, s.Detector, 100*s.Found, s.Extra, duration(s.Seconds))
				scores = append(scores, s)
			}
		}
		return scores, nil
	})
}

func (c *kindsCommand) detectors(kind sim.ChangeKind) []kindDetector {
	detectors := []kindDetector{{"hdcd --find all", findAll}}
	if c.Python == "" {
		return detectors
	}
	cost := map[sim.ChangeKind]string{sim.Variance: "normal", sim.Slope: "clinear"}[kind]
	return append(detectors, kindDetector{"ruptures, " + cost, func(ctx context.Context, data sim.Data) (attempt, error) {
		return runRuptures(ctx, c.Python, cost, data)
	}})
}

func (c *kindsCommand) score(ctx context.Context, change sim.Change, d kindDetector) (kindScore, error) {
	changes := sim.Evenly(c.N, changesOfAKind, change.Sparsity, change.Size)
	for k := range changes {
		changes[k].Kind = change.Kind
	}
	var seconds []float64
	found, reports := 0, 0
	for seed := range c.Runs {
		data, err := sim.Spec{N: c.N, P: c.P, Changes: changes, Seed: uint64(seed)}.Generate()
		if err != nil {
			return kindScore{}, err
		}
		got, err := d.detect(ctx, data)
		if err != nil {
			return kindScore{}, err
		}
		seconds, reports = append(seconds, got.Seconds), reports+len(got.Rows)
		for _, truth := range data.Indices() {
			if slices.ContainsFunc(got.Rows, func(row int) bool { return max(row-truth, truth-row) <= c.N/100 }) {
				found++
			}
		}
	}
	slices.Sort(seconds)
	runs := float64(c.Runs)
	return kindScore{change.Kind, change.Sparsity, d.name, float64(found) / (changesOfAKind * runs), float64(reports-found) / runs, seconds[c.Runs/2]}, nil
}

// findAll takes the least of a few times, which are too short to trust alone.
func findAll(ctx context.Context, data sim.Data) (attempt, error) {
	const repeats = 3
	best := attempt{Seconds: math.Inf(1)}
	for range repeats {
		start := time.Now()
		result, err := hdcd.Detect(ctx, data.Matrix(), hdcd.Options{Find: hdcd.Kinds(), Threads: 1})
		if err != nil {
			return best, err
		}
		best = attempt{result.Indices(), min(best.Seconds, time.Since(start).Seconds())}
	}
	return best, nil
}

//go:embed kinds.py
var rupturesProgram string

func runRuptures(ctx context.Context, python, cost string, data sim.Data) (got attempt, err error) {
	folder, err := os.MkdirTemp("", "hdcd-bench")
	if err != nil {
		return got, err
	}
	defer os.RemoveAll(folder)
	path := filepath.Join(folder, "data.npy")
	if err := writeNPY(path, data); err != nil {
		return got, err
	}
	command := exec.CommandContext(ctx, python, "-W", "ignore", "-c", rupturesProgram, path, cost, strconv.Itoa(changesOfAKind))
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1")
	printed, err := command.Output()
	if failed, ok := errors.AsType[*exec.ExitError](err); ok {
		return got, fmt.Errorf("%s: %w: %s", python, err, failed.Stderr)
	}
	if err == nil {
		err = json.Unmarshal(printed, &got)
	}
	return got, err
}

func writeNPY(path string, data sim.Data) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := report.NewNPYWriter(file, data.N, data.P)
	for row := range slices.Chunk(data.Values, data.P) {
		if err := w.WriteRow(row); err != nil {
			return errors.Join(err, file.Close())
		}
	}
	return errors.Join(w.Flush(), file.Close())
}
