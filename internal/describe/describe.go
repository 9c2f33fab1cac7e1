// Package describe prunes the changes that a method found, locates them, and names
// their series.
package describe

import (
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/noise"
	"github.com/hdcd-go/hdcd/internal/store"
)

// Settings are the hdcd.Options that bear on a description.
type Settings struct {
	Single                 bool
	MinSegment, MaxChanges int
	Executor               method.Executor
}

// A Change is what becomes an hdcd.Change.
type Change struct {
	method.Change
	Confidence [2]int
}

// A Series is the part that one series has in a change.
type Series struct {
	Column int
	Shift  float64 // in the data's units
}

// A view is the data as the method saw it.
type view struct {
	data   engine.Matrix
	scales []float64       // the noise deviations in data
	margin float64         // how much dependence across series inflates evidence
	white  *noise.Whitened // under a noise model
	own    *noise.Whitened // the original series, if data is not in their units
}

func viewOf(model *noise.Model, found method.Finding) view {
	seen := view{data: model.Data, scales: found.Scaling.Scales, margin: 1, white: model.White, own: model.Own}
	if white := model.White; white != nil {
		seen.scales, seen.margin = white.Scales, white.Margin
		if model.Drifted {
			seen.scales = white.Scaling.Scales
		}
	}
	return seen
}

// Changes hands each of a method's changes that stands to report, in order, with the
// series that moved. That list is valid only during the call.
func Changes(ctx context.Context, model *noise.Model, found method.Finding, opts Settings, report func(Change, []Series)) error {
	if len(found.Changes) == 0 {
		return nil
	}
	seen, changes := viewOf(model, found), make([]Change, len(found.Changes))
	for k, c := range found.Changes {
		changes[k].Change = c
	}
	if err := checkRoom(seen.data, len(changes)); err != nil {
		return err
	}
	rows := newTallier(seen.data, seen.scales)
	parts, err := measureSegments(ctx, rows, changes, opts.Executor)
	if err != nil {
		return err
	}
	if seen.white != nil && !opts.Single {
		changes, parts = dropUnsupported(changes, parts)
	}
	changes, parts = prune(changes, parts, opts.MinSegment, opts.MaxChanges)
	if len(changes) == 0 {
		return nil
	}
	if err := locate(ctx, changes, seen, rows, parts, opts); err != nil {
		return err
	}
	return nameSeries(ctx, changes, seen, parts, report)
}

// checkRoom refuses more changes than the budget can hold the means of.
func checkRoom(x engine.Matrix, changes int) error {
	_, p := x.Dims()
	const vectors = 28 // eight rows, the locator and the lists of series
	bytes := store.Bytes(2*(changes+1)+vectors, p)
	// The rows that are being read take an eighth.
	return x.Budget().Check(fmt.Sprintf("describing %d changes", changes), bytes+bytes/7)
}

func indices(changes []Change) []int {
	indices := make([]int, len(changes))
	for k, c := range changes {
		indices[k] = c.Index
	}
	return indices
}
