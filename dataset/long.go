package dataset

import (
	"cmp"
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
	c.numbers[text] = i
	if text != string(raw) {
		c.numbers[string(raw)] = i
	}
	return i
}

// A longTable gathers values that come one at a time, in any order.
type longTable struct {
	times, series catalogue
	entries       entries
	notes         *notes
	unit          string // what the entries' lines count
}

func newLongTable(opts *Options, n *notes, unit string) *longTable {
	return &longTable{entries: entries{opts: opts}, notes: n, unit: unit}
}

func (l *longTable) close() { l.entries.disk.close() }

func (l *longTable) add(time, series []byte, line int, value float64) error {
	// The search has not begun, so the catalogues may take twice a format's budget.
	const textBytes, shares = 180, 2
	err := l.entries.add(entry{l.times.number(time, l.notes), l.series.number(series, l.notes), line, value})
	texts := int64(len(l.times.texts) + len(l.series.texts))
	return cmp.Or(err, l.entries.opts.budget().Check("the list of its times and series", textBytes*texts/shares))
}

// readLong reads a table with one value in each row.
func readLong(ctx context.Context, r *rowReader) (*Table, error) {
	l := newLongTable(r.in.opts, &r.notes, r.in.unit)
	defer l.close()
	var name []byte
	err := r.each(ctx.Err, func() error {
		name = r.appendSeriesName(name[:0], r.rec)
		if len(name) == 0 {
			return r.fault(r.columns.names[r.long], record.Errorf(ErrFormat, "the series has no name"))
		}
		if number.Missing(r.text) || r.untimed.count > 0 {
			return r.fault(r.columns.names[r.label[0]], record.Errorf(ErrFormat, "%.40q is not a time, so the row has no place", r.text))
		}
		return l.add(r.text, name, r.line, r.values[0])
	})
	if err != nil {
		return nil, err
	}
	if l.entries.count == 0 {
		return nil, record.Errorf(ErrFormat, "there are no rows of data")
	}
	l.times.numbers = nil
	t := &Table{TimeName: r.timeName()}
	rowOf, err := r.placeTimes(l, &t.times)
	if err == nil {
		err = l.spread(ctx, t, rowOf, r.in.opts.Repeats)
	}
	if err != nil {
		t.Close()
		return nil, err
	}
	noteLookAlikes(t.Names, &r.notes)
	t.Notes = r.notes
	return t, nil
}

// appendSeriesName joins the cells that name a series in long format. It appends
// nothing if they are all empty.
func (l *layout) appendSeriesName(dst []byte, rec *record.Record) []byte {
	start := len(dst)
	dst = rec.AppendCell(dst, l.long)
	for _, j := range l.longToo {
		dst = rec.AppendCell(append(dst, '/'), j)
	}
	if len(dst)-start == len(l.longToo) {
		return dst[:start]
	}
	return dst
}

// spread gives t, which has its labels, the series that the options leave.
func (l *longTable) spread(ctx context.Context, t *Table, rowOf []int, repeats Repeats) error {
	entries := &l.entries
	kept, err := directory{noun: "series", names: l.series.texts}.keep(entries.opts)
	if err != nil {
		return err
	}
	t.Names, t.Columns = pick(l.series.texts, kept), kept
	n, p := t.times.count, len(kept)
	if isTooSparse(n, p, entries.count) {
		return record.Errorf(ErrLimit, "%d rows would spread over %d times of %d series, beyond the limit of 100 cells for each; are the columns of --long right?", entries.count, n, p)
	}
	columnOf := slices.Repeat([]int{-1}, len(l.series.texts))
	for column, j := range kept {
		columnOf[j] = column
	}
	filled, rowValues := 0, p
	if repeats != NoRepeats {
		rowValues += repeatValues * entries.count / n
	}
	err = entries.fillInBands(ctx, t, n, rowValues, func(band []float64, firstRow int) error {
		var further []repeat
		for e := range entries.all {
			row := rowOf[e.time] - firstRow
			if row < 0 || row >= len(band)/p || columnOf[e.series] < 0 || math.IsNaN(e.value) {
				continue
			}
			switch cell := row*p + columnOf[e.series]; {
			case math.IsNaN(band[cell]):
				band[cell], filled = e.value, filled+1
			case repeats != NoRepeats:
				further = append(further, repeat{cell, e.value})
			case band[cell] != e.value:
				return &RowError{Line: e.line, unit: l.unit, Err: record.Errorf(ErrFormat,
					"series %.60q already has another value at %.40q, from %s %d; --repeats median makes them one",
					l.series.texts[e.series], l.times.texts[e.time], l.unit, entries.firstLike(e, rowOf))}
			}
		}
		return repeats.reduce(band, further)
	})
	if filled < n*p {
		l.notes.add("%d of the %d × %d pairs of a time and a series have no value", n*p-filled, n, p)
	}
	return err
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
