package bench

import (
	"context"
	"os"
	"path/filepath"
	"slices"

	"github.com/hdcd-go/hdcd/bench/internal/build"
	"github.com/hdcd-go/hdcd/bench/internal/timing"
	"github.com/hdcd-go/hdcd/bench/internal/workload"
	"github.com/hdcd-go/hdcd/kernels"
)

// A buildRace times one build of hdcd against another. Both run as processes of their
// own, so that neither has the advantage of a warm heap.
type buildRace struct {
	ours, theirs build.Build
	known        []string // the workloads that the other build's hdcd-bench has
	opts         PeersOptions
}

func (o PeersOptions) newBuildRace(ctx context.Context) (*buildRace, error) {
	folder := o.Build
	if folder == "" {
		self, err := os.Executable()
		if err != nil {
			return nil, err
		}
		folder = filepath.Dir(self)
	}
	ours, err := build.In(folder)
	if err != nil {
		return nil, err
	}
	theirs, err := build.In(o.Against)
	if err != nil {
		return nil, err
	}
	known, err := theirs.Workloads(ctx)
	return &buildRace{ours, theirs, known, o}, err
}

func (r *buildRace) compare(ctx context.Context, w workload.Workload) ([]Comparison, error) {
	if w.Command != nil {
		return r.compareCommands(ctx, w)
	}
	if !slices.Contains(r.known, w.Name()) {
		return nil, workload.Skip("the other build does not have it")
	}
	// One process makes a whole turn.
	plan := r.opts.Timing.plan()
	return r.race(ctx, w, timing.Plan{Rounds: plan.Rounds}, func(b build.Build, set kernels.Set, _ *[]int) timing.Contestant {
		return func(ctx context.Context) (float64, error) {
			return b.TimeWorkload(ctx, w.Name(), set, r.opts.Timing.threads(), plan.Turn)
		}
	})
}

func (r *buildRace) compareCommands(ctx context.Context, w workload.Workload) ([]Comparison, error) {
	folder, err := os.MkdirTemp("", "hdcd-bench-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(folder)
	file, err := w.WriteInput(ctx, folder)
	if err != nil {
		return nil, err
	}
	return r.race(ctx, w, r.opts.Timing.plan(), func(b build.Build, set kernels.Set, answer *[]int) timing.Contestant {
		return func(ctx context.Context) (seconds float64, err error) {
			seconds, *answer, err = b.TimeDetect(ctx, file, w.Command.Flags, set, r.opts.Timing.threads())
			return seconds, err
		}
	})
}

// race lets both builds take turns on each kernel set. A contestant may leave its answer.
func (r *buildRace) race(ctx context.Context, w workload.Workload, plan timing.Plan, enter func(build.Build, kernels.Set, *[]int) timing.Contestant) (rows []Comparison, _ error) {
	for _, set := range orElse(r.opts.Kernels, kernels.Available()...) {
		var got, want []int
		times, err := plan.Race(ctx, enter(r.theirs, set, &want), enter(r.ours, set, &got))
		if err != nil {
			return rows, err
		}
		row := r.opts.comparison(w, set, "the build in "+r.opts.Against, times[1], times[0])
		if w.Command != nil && !w.OwnAnswer {
			row.Same = new(slices.Equal(got, want))
		}
		rows = append(rows, row)
	}
	return rows, nil
}
