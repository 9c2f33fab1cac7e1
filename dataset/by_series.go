package dataset

import (
	"cmp"
	"context"
	"slices"

	"github.com/hdcd-go/hdcd/engine"
)

// tableBySeries builds a table with a row for each series: the labels of the
// rows are the names, and the names of the columns are the times.
func (r *rowReader) tableBySeries(ctx context.Context, s *store, rowLabels labels) (*Table, error) {
	names := make([]string, r.count)
	for i := range names {
		if i < rowLabels.count {
			names[i] = cleanName(rowLabels.at(i), &r.notes)
		}
		if names[i] == "" {
			names[i] = defaultRowName(i)
		}
	}
	names = uniqueNames(names, &r.notes)
	kept, err := directory{noun: "row", names: names}.keep(r.in.opts)
	if err = cmp.Or(rowLabels.shelf.failure(), err); err != nil {
		return nil, err
	}
	width := len(r.series)
	if last := width - 1; r.given == nil && r.in.delimited != nil && r.status[last].unproven && r.kinds[r.series[last]] == empty {
		r.series = r.series[:last] // a trailing delimiter
	}
	n := len(r.series)
	t := &Table{Names: pick(names, kept), Columns: kept}
	if r.given != nil {
		var order chronology
		for _, j := range r.series {
			name := []byte(r.columns.names[j])
			if j < len(r.given) {
				name = []byte(r.given[j])
			}
			t.times.add(name)
			if s, ok := timeOf(name); ok {
				order.add(s, j)
			}
		}
		if 2*order.readings[0].count < n && !order.ambiguous {
			r.notes.add(asItStands)
			order = chronology{}
		}
		t.reversed, err = order.arrange(r.in.opts.Dates, "column", "column", &r.notes)
		if err != nil {
			return nil, err
		}
	}
	t.Notes = r.notes
	if s.disk != nil {
		return t, s.fill(ctx, t, selection{count: len(kept), kept: kept}, selection{count: n, reversed: t.reversed}, false)
	}
	data := s.join(width)
	for i, row := range kept {
		series := data[i*n : (i+1)*n]
		if copy(series, data[row*width:]); t.reversed {
			slices.Reverse(series)
		}
	}
	t.Matrix = engine.TimeInColumns(data[:len(kept)*n], n, len(kept))
	return t, nil
}
