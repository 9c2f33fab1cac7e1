package dataset

import (
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// wideTable builds a table with a row for each time point.
func (r *rowReader) wideTable(ctx context.Context, s *store, times labels) (*Table, error) {
	reversed, err := r.isReversed()
	if err != nil {
		return nil, err
	}
	kept := r.provenSeries()
	columns := pick(r.series, kept)
	t := &Table{
		Names: pick(r.columns.names, columns), Columns: columns,
		TimeName: r.timeName(), Notes: r.notes, times: times, reversed: reversed,
	}
	if s.disk != nil {
		return t, s.fill(ctx, t, selection{count: r.count, reversed: reversed}, selection{count: len(kept), kept: kept}, true)
	}
	data := keepColumns(s.join(len(r.series)), len(r.series), kept)
	if reversed {
		reverseRows(data, len(kept))
	}
	t.Matrix = engine.TimeInRows(data, r.count, len(kept))
	return t, nil
}

// provenSeries returns the series that had a number, and notes the others.
func (r *rowReader) provenSeries() []int {
	var kept []int
	var dropped []string
	for k, status := range r.status {
		if j := r.series[k]; !status.unproven {
			kept = append(kept, k)
		} else if j >= len(r.given) || r.given[j] != "" {
			dropped = append(dropped, r.columns.names[j])
		}
	}
	r.notes.addColumns("left out %s: no numbers", dropped)
	return kept
}

// isReversed reports whether the rows were newest first.
func (r *rowReader) isReversed() (bool, error) {
	d, err := r.order.direction(r.in.opts.Dates, r.in.unit)
	if err != nil {
		return false, err
	}
	if r.labelled == byIndex {
		if d.backwards() {
			r.notes.add("the index counts down, and the rows stayed in that order; --time %.60q reverses them", r.columns.names[r.label[0]])
		}
		return false, nil
	}
	if d.restarts > 0 && r.order.dated && r.in.opts.Time == "" && 4*d.restarts < d.count && d.against().count <= 2*d.restarts {
		if names := slices.Index(r.kinds, word); names >= 0 {
			return false, r.looksLong(r.label[0], names, r.series)
		}
	}
	return r.order.arrange(r.in.opts.Dates, "row", r.in.unit, &r.notes)
}

// keepColumns removes, in place, all but the kept columns of rows of this width.
func keepColumns(data []float64, width int, kept []int) []float64 {
	if len(kept) == width {
		return data
	}
	out := data[:0]
	for row := range slices.Chunk(data, width) {
		for _, j := range kept {
			out = append(out, row[j])
		}
	}
	return out
}

func reverseRows(data []float64, width int) {
	slices.Reverse(data)
	for row := range slices.Chunk(data, width) {
		slices.Reverse(row)
	}
}
