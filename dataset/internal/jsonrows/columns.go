package jsonrows

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// columns is the source of a layout with one array or object for each column.
// Its records are numbered by row, since they have no line.
type columns struct {
	names   []string
	columns []*record.Record
	rows    int
	rec     record.Record
}

func (c *columns) Names() []string { return c.names }

func (c *columns) Next() (*record.Record, error) {
	row := c.rec.Line
	if row == c.rows {
		return nil, io.EOF
	}
	c.rec.Reset(row + 1)
	for j, column := range c.columns {
		c.rec.SetCell(j, column, row)
	}
	return &c.rec, nil
}

// HasLines reports whether the records of src are numbered by line.
func HasLines(src record.Source) bool {
	_, byRow := src.(*columns)
	return !byRow
}

// openColumns reads {"a": [1, 2], "b": [3, 4]}.
func (d *document) openColumns(arrays []value) (record.Named, error) {
	parsed := make([]*record.Record, len(arrays))
	longest := 0
	for j, array := range arrays {
		var err error
		if parsed[j], err = d.parse(array); err != nil {
			return nil, err
		}
		if parsed[j].Len() > parsed[longest].Len() {
			longest = j
		}
	}
	c := &columns{rows: parsed[longest].Len()}
	for j, column := range parsed {
		switch key := arrays[j].key; {
		case column.Len() == c.rows:
			c.names, c.columns = append(c.names, key), append(c.columns, column)
		case slices.ContainsFunc(column.Values, func(v float64) bool { return !math.IsNaN(v) }):
			return nil, record.Final(arrays[j].line, record.Errorf(record.ErrFormat,
				"%.60q has %d values, but %.60q has %d", key, column.Len(), arrays[longest].key, c.rows))
		default:
			d.notes = append(d.notes, fmt.Sprintf("left out %.60q, which is shorter than the columns and has no numbers", key))
		}
	}
	return c, nil
}

// openGrid reads an object of objects: {"a": {"0": 1, "1": 2}, …}, which pandas
// writes by default, or {"2024-01-01": {"a": 1}, …}.
func (d *document) openGrid(objects []value) (record.Named, error) {
	inner := row{maxCells: record.MaxColumns}
	var outer []string
	var parsed []*record.Record
	cells, size := 0, 0
	for _, object := range objects {
		if err := inner.parse(object.data, object.line); err != nil {
			return nil, err
		}
		outer, parsed = append(outer, object.key), append(parsed, inner.rec.Clone())
		// Objects that share no keys would make a table quadratic in the file's size.
		cells, size = cells+inner.rec.Len(), size+len(object.data)
		if cells > 1<<20+16*size {
			return nil, record.Final(object.line, record.Errorf(record.ErrLimit, "the objects share too few keys to be a table"))
		}
	}
	keysOf := func(keys []string) *record.Record {
		var rec record.Record
		for j, key := range keys {
			rec.SetText(j, []byte(key))
		}
		return &rec
	}
	if timeLikeness(outer) <= timeLikeness(inner.names) {
		return &columns{
			names:   slices.Insert(outer, 0, "index"),
			columns: slices.Insert(parsed, 0, keysOf(inner.names)),
			rows:    len(inner.names),
		}, nil
	}
	return &labelledRows{
		rows:   &heldRows{parsed, len(inner.names)},
		labels: keysOf(outer),
		names:  slices.Insert(inner.names, 0, "index"),
		width:  len(inner.names),
	}, nil
}

// timeLikeness ranks keys as labels of rows: dates above numbers above words.
func timeLikeness(keys []string) int {
	if len(keys) == 0 {
		return 0
	}
	if v, ok := number.Parse([]byte(keys[0]), '.'); ok && v < 1e8 {
		return 1
	} else if _, isStamp := stamp.Parse([]byte(keys[0])); ok || isStamp {
		return 2
	}
	return 0
}

type heldRows struct {
	rows  []*record.Record
	width int
}

func (h *heldRows) Next() (*record.Record, error) {
	if len(h.rows) == 0 {
		return nil, io.EOF
	}
	rec := h.rows[0]
	h.rows = h.rows[1:]
	rec.Pad(h.width)
	return rec, nil
}

// labelledRows gives rows the names and labels that were stored apart from them.
type labelledRows struct {
	rows   record.Source
	names  []string
	width  int            // of a row without its label, or -1 if unknown
	labels *record.Record // or nil
	count  int
	rec    record.Record
}

func (t *labelledRows) Names() []string { return t.names }

func (t *labelledRows) Next() (*record.Record, error) {
	rec, err := t.rows.Next()
	if err == io.EOF && t.labels != nil && t.count != t.labels.Len() {
		return nil, record.Errorf(record.ErrFormat, "there are %d rows but %d labels for them", t.count, t.labels.Len())
	}
	if err != io.EOF {
		t.count++
	}
	switch {
	case err != nil:
		return nil, err
	case t.width >= 0 && rec.Len() != t.width:
		return nil, &record.Fault{Line: rec.Line, Err: record.Errorf(record.ErrFormat, "%d values for %d columns", rec.Len(), t.width)}
	case t.labels == nil:
		return rec, nil
	}
	t.rec.Reset(rec.Line)
	t.rec.SetCell(0, t.labels, t.count-1)
	for j := range rec.Len() {
		t.rec.SetCell(j+1, rec, j)
	}
	return &t.rec, nil
}
