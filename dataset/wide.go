package dataset

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
	"github.com/hdcd-go/hdcd/engine"
)

// A sink takes rows in the file's order. A row is valid only during the call,
// and may be wider than the last if a JSON key has appeared.
type sink interface {
	add(row []float64) error
}

// drain reads the remaining rows into s and returns their labels. What must then
// be done to them is known only at the end: see provenSeries and isReversed.
func drain(ctx context.Context, r *rowReader, s sink) (labels, error) {
	var l labels
	err := r.each(ctx.Err, func() error {
		if r.labelled != unlabelled {
			l.add(r.text)
			if err := l.limit(r.in.opts); err != nil {
				return err
			}
		}
		return s.add(r.values)
	})
	if err == nil && (r.count == 0 || len(r.unproven) == len(r.series)) {
		err = record.Errorf(ErrFormat, "every value is missing")
	}
	return l, err
}

// readRows stores the remaining rows, and lends them to build with their labels.
func readRows(ctx context.Context, r *rowReader, build func(context.Context, *store, labels) (*Table, error)) (t *Table, err error) {
	s := &store{opts: r.in.opts}
	defer s.free()
	if err := s.expect(r.in.expectedRows(len(r.series)), len(r.series)); err != nil {
		return nil, err
	}
	l, err := drain(ctx, r, s)
	if err == nil {
		t, err = build(ctx, s, l)
	}
	if err != nil || t.times.shelf != l.shelf {
		l.close()
	}
	return t, err
}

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
		if t.reversed, err = order.arrange(r.in.opts.Dates, "column", "column", &r.notes); err != nil {
			return nil, err
		}
	}
	if t.Notes = r.notes; s.disk != nil {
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

// timeOf reads a label that may be a stamp or a number.
func timeOf(label []byte) (stamp.Stamp, bool) {
	var cell record.Record
	cell.SetText(0, label)
	if v := anyNumber(&cell, 0); !math.IsNaN(v) {
		return numberStamp(v), true
	}
	return stamp.Parse(label)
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
