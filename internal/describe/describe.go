// Package describe prunes the changes that a method found, locates them, tells
// bursts from changes, and names their series.
package describe

import (
	"context"
	"fmt"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/prepare"
	"github.com/hdcd-go/hdcd/internal/store"
)

// Settings are the hdcd.Options that bear on a description.
type Settings struct {
	Single                 bool
	MinSegment, MaxChanges int
	Executor               method.Executor
	Rate                   float64 // of false alarms, at which the changes were found
}

// A Change is what becomes an hdcd.Change, or if it has an End an hdcd.Burst.
type Change struct {
	method.Change
	End        int
	Confidence [2]int
	PValue     float64
}

// A Series is the part that one series has in a change.
type Series struct {
	Column               int
	Before, After, Shift float64 // in the data's units
	Relative             bool    // Before is far enough from 0 for a percentage
}

// A view is the data as the method saw it.
type view struct {
	data   engine.Matrix
	scales []float64    // the noise deviations in data
	margin float64      // how much dependence across series inflates evidence
	model  *model.Model // under a noise model
	own    *model.Model // the original series, if data is not in their units
}

func viewOf(data *prepare.Data, found method.Finding) view {
	seen := view{data: data.Searched, scales: found.Scaling.Scales, margin: 1, model: data.Model, own: data.Own}
	if data.Model != nil && !data.Drifted {
		seen.scales, seen.margin = data.Model.InUse, data.Model.Margin
	}
	return seen
}

// Changes hands each change that stands to report, in order and with the series that
// moved, and then each burst. The list of series is valid only during the call.
func Changes(ctx context.Context, data *prepare.Data, found method.Finding, opts Settings, report func(Change, []Series)) error {
	seen := viewOf(data, found)
	d := description{view: seen, opts: opts, changes: make([]Change, len(found.Changes))}
	for k, c := range found.Changes {
		d.changes[k].Change = c
	}
	if seen.model != nil {
		d.bursts = append(d.bursts, seen.model.Bursts...)
	}
	if len(d.changes) > 0 {
		if err := d.settle(ctx); err != nil {
			return err
		}
	}
	if len(d.changes)+len(d.bursts) == 0 {
		return nil
	}
	return d.nameSeries(ctx, found.Doubtful, report)
}

// A description is changes on their way to being reported. Change k lies between parts[k] and parts[k+1].
type description struct {
	view
	opts    Settings
	rows    *tallier
	changes []Change
	parts   []segment
	bursts  []model.Event
}

// settle decides which changes stand, and where.
func (d *description) settle(ctx context.Context) (err error) {
	if err := checkRoom(d.data, len(d.changes)); err != nil {
		return err
	}
	d.rows = newTallier(d.data, d.scales)
	d.parts, err = measureSegments(ctx, d.rows, d.changes, d.opts.Executor)
	if err != nil {
		return err
	}
	located := -1 // how many changes there were when they were last placed
	if d.model != nil && !d.opts.Single {
		located, err = d.vet(ctx)
		if err != nil {
			return err
		}
		d.keepStrongest()
	}
	d.changes, d.parts = prune(d.changes, d.parts, d.opts.MinSegment, d.opts.MaxChanges)
	if len(d.changes) == 0 || len(d.changes) == located && d.opts.MinSegment <= 1 {
		return nil
	}
	return locate(ctx, d.changes, d.view, d.rows, d.parts, d.opts)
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
