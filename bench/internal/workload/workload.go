// Package workload lists the calls that hdcd-bench times, each with its input and
// its peer: the same call in its authors' R package, or in a scalar transcription.
package workload

import (
	"context"
	"errors"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/plain"
	"github.com/hdcd-go/hdcd/sim"
)

// ErrSkipped is a workload that cannot run here, or has nothing to compare with.
var ErrSkipped = errors.New("skipped")

// Skip returns ErrSkipped with its reason.
func Skip(reason string) error { return fmt.Errorf("%w: %s", ErrSkipped, reason) }

// A Workload is one call on one input.
type Workload struct {
	// Group names the cases that are summarised together, such as esac-hard.
	Group string
	// Case names the input, such as 500x1000/5-changes.
	Case string

	Input Input
	// Call is the whole call, as a user would make it once.
	Call func(ctx context.Context, data sim.Data, threads int) (answer []int, err error)
	// Reuse, if not nil, builds a detector and returns one use of it.
	Reuse func(data sim.Data, threads int) (use func(context.Context) error, release func(), err error)
	// Command, if not nil, stands in place of Call.
	Command *Command
	// R is the same call in R. Where that is not installed, Plain stands in.
	R     *RCall
	Plain func(ctx context.Context, data sim.Data) (answer []int, err error)
	// OwnAnswer says that the call does more than its peer, so their answers may differ.
	OwnAnswer bool
}

// Name returns Group/Case.
func (w Workload) Name() string { return w.Group + "/" + w.Case }

// on returns w for one named input.
func (w Workload) on(name string, in Input) Workload {
	w.Case, w.Input = name, in
	return w
}

// onShapes returns w for each shape, with no change and with five.
func (w Workload) onShapes(shapes ...Shape) []Workload {
	var list []Workload
	for _, shape := range shapes {
		list = append(list,
			w.on(shape.String()+"/no-change", Planted(shape, 0, nil)),
			w.on(shape.String()+"/5-changes", Planted(shape, 5, nil)))
	}
	return list
}

// onGaps returns w for a wide shape and a long one with values missing, with no
// change and with five. The R package HDCD takes no NA, so it cannot be their peer.
func (w Workload) onGaps() []Workload {
	w.R = nil
	list := w.onShapes(Shape{500, 1000}, Shape{10000, 100})
	for i := range list {
		list[i].Input = withGaps(list[i].Input)
	}
	return list
}

// onDetector returns a workload that builds a detector and uses it. Its whole call
// uses it once, as a package's Detect does.
func onDetector[D interface{ Close() }, R any](group string, build func(n, p, threads int) (D, error), use func(D, context.Context, engine.Matrix) (R, error), indices func(R) []int) Workload {
	return Workload{
		Group: group,
		Call: func(ctx context.Context, data sim.Data, threads int) ([]int, error) {
			d, err := build(data.N, data.P, threads)
			if err != nil {
				return nil, err
			}
			defer d.Close()
			result, err := use(d, ctx, data.Matrix())
			return indices(result), err
		},
		Reuse: func(data sim.Data, threads int) (func(context.Context) error, func(), error) {
			d, err := build(data.N, data.P, threads)
			return func(ctx context.Context) error {
				_, err := use(d, ctx, data.Matrix())
				return err
			}, func() { d.Close() }, err
		},
	}
}

// transcribed returns a workload's Plain.
func transcribed(find func(sim.Data) []plain.Change) func(context.Context, sim.Data) ([]int, error) {
	return func(_ context.Context, data sim.Data) (indices []int, _ error) {
		for _, c := range find(data) {
			indices = append(indices, c.Index)
		}
		return indices, nil
	}
}
