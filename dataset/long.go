package dataset

import (
	"context"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// An entry is one row of a file in long format.
type entry struct {
	time, series int32
	line         int
	value        float64
}

// A catalogue numbers texts in the order in which they first appear.
type catalogue struct {
	texts   []string
	numbers map[string]int32
}

// number returns the number of raw, which it shares with other spellings that
// are the same once cleaned.
func (c *catalogue) number(raw []byte, n *notes) int32 {
	if i, ok := c.numbers[string(raw)]; ok {
		return i
	}
	if c.numbers == nil {
		c.numbers = map[string]int32{}
	}
	text := cleanName(raw, n)
	i, ok := c.numbers[text]
	if !ok {
		i, c.texts = int32(len(c.texts)), append(c.texts, text)
	}
	c.numbers[text], c.numbers[string(raw)] = i, i
	return i
}

// readLong reads a table with one value in each row, in any order.
func readLong(ctx context.Context, r *rowReader) (*Table, error) {
	var times, series catalogue
	entries := &entries{opts: r.in.opts}
	defer func() { entries.disk.close() }()
	var name []byte
	err := r.each(ctx.Err, func() error {
		if name = r.rec.AppendCell(name[:0], r.long); len(name) == 0 {
			return r.fault(r.columns.names[r.long], record.Errorf(ErrFormat, "the series has no name"))
		}
		if number.Missing(r.text) || r.untimed.count > 0 {
			return r.fault(r.columns.names[r.label[0]], record.Errorf(ErrFormat, "%.40q is not a time, so the row has no place", r.text))
		}
		return entries.add(entry{times.number(r.text, &r.notes), series.number(name, &r.notes), r.line, r.values[0]})
	})
	if err != nil {
		return nil, err
	}
	if entries.count == 0 {
		return nil, record.Errorf(ErrFormat, "there are no rows of data")
	}
	kept, err := directory{noun: "series", names: series.texts}.keep(r.in.opts)
	if err != nil {
		return nil, err
	}
	t := &Table{Names: pick(series.texts, kept), Columns: kept, TimeName: r.timeName()}
	rowOf, err := r.placeTimes(times.texts, entries, len(series.texts), &t.times)
	if err != nil {
		return nil, err
	}
	n, p := t.times.count, len(kept)
	if isTooSparse(n, p, entries.count) {
		return nil, record.Errorf(ErrLimit, "%d rows would spread over %d times of %d series, beyond the limit of 100 cells for each; are the columns of --long right?", entries.count, n, p)
	}

	columnOf := slices.Repeat([]int{-1}, len(series.texts))
	for column, j := range kept {
		columnOf[j] = column
	}
	filled := 0
	err = entries.fillInBands(ctx, t, n, func(band []float64, firstRow int) error {
		for e := range entries.all {
			row := rowOf[e.time] - firstRow
			if row < 0 || row >= len(band)/p || columnOf[e.series] < 0 || math.IsNaN(e.value) {
				continue
			}
			cell := &band[row*p+columnOf[e.series]]
			if math.IsNaN(*cell) {
				*cell, filled = e.value, filled+1
			} else if *cell != e.value {
				return &RowError{Line: e.line, unit: r.in.unit, Err: record.Errorf(ErrFormat,
					"series %.60q already has another value at %.40q, from %s %d", series.texts[e.series], times.texts[e.time], r.in.unit, entries.firstLike(e, rowOf))}
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if filled < n*p {
		r.notes.add("%d of the %d × %d pairs of a time and a series have no value", n*p-filled, n, p)
	}
	noteLookAlikes(t.Names, &r.notes)
	t.Notes = r.notes
	return t, nil
}

// firstLike returns the line of the first entry for the same series and row.
func (e *entries) firstLike(like entry, rowOf []int) int {
	for other := range e.all {
		if other.series == like.series && rowOf[other.time] == rowOf[like.time] {
			return other.line
		}
	}
	return like.line
}

// noteLookAlikes points out a series that may have been split by a slip in its name.
func noteLookAlikes(names []string, n *notes) {
	seen := map[string]string{}
	for _, name := range names {
		folded := fold(name)
		if other, ok := seen[folded]; ok {
			n.add("%.60q and %.60q differ only in case or punctuation, and were kept as two series", other, name)
			return
		}
		seen[folded] = name
	}
}
