package jsonrows

import (
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A document is a file that is one object, or one array of plain values.
type document struct {
	parser row // of arrays
	notes  []string
}

var timeKeys = []string{"time", "times", "timestamp", "timestamps", "date", "dates", "index"}

// open finds the table in v. Its largest member decides the layout.
func (d *document) open(v value) (record.Named, error) {
	if v.data[0] == '[' {
		return d.openColumns([]value{v})
	}
	members, err := v.items()
	if err != nil {
		return nil, err
	}
	containers := slices.DeleteFunc(slices.Clone(members), func(m value) bool { return !m.isContainer() })
	if len(containers) == 0 {
		return newRows(v.scanner().sequence), nil
	}
	if series, ok := find(members, "series"); ok && series.holdsContainers() {
		if columns, ok := seriesColumns(series); ok {
			return d.openColumns(append(timeColumn(members), columns...))
		}
	}
	body, ok := find(containers, "data")
	if !ok || body.data[0] == '[' && !body.holdsContainers() {
		body = slices.MaxFunc(containers, func(a, b value) int { return len(a.data) - len(b.data) })
	}
	switch {
	case body.data[0] == '[' && body.holdsContainers():
		d.noteBody(body, members)
		return d.openRows(body, members)
	case body.data[0] == '[':
		return d.openColumns(slices.DeleteFunc(containers, func(m value) bool { return m.data[0] != '[' || m.holdsContainers() }))
	case nested(body.data):
		d.noteBody(body, members)
		return d.open(body)
	}
	return d.openGrid(slices.DeleteFunc(containers, func(m value) bool { return m.data[0] != '{' }))
}

func (d *document) noteBody(body value, members []value) {
	if len(members) > 1 {
		d.notes = append(d.notes, fmt.Sprintf("read the table under the key %.60q", body.key))
	}
}

// find returns the member with the first of keys that there is.
func find(members []value, keys ...string) (value, bool) {
	for _, key := range keys {
		if i := slices.IndexFunc(members, func(m value) bool { return m.key == key }); i >= 0 {
			return members[i], true
		}
	}
	return value{}, false
}

// holdsContainers reports whether v is an array that starts with an array or object.
func (v value) holdsContainers() bool {
	c, _ := v.scanner().significant(1)
	return v.data[0] == '[' && (c == '[' || c == '{')
}

// seriesColumns reads [{"label": "a", "raw": [1, 2]}, …], as in the Turing
// Change Point Dataset.
func seriesColumns(series value) ([]value, bool) {
	columns, err := series.items()
	for j, item := range columns {
		if item.data[0] != '{' {
			return nil, false
		}
		members, _ := item.items()
		column, ok := find(members, "raw", "values", "data")
		if !ok || column.data[0] != '[' || column.holdsContainers() {
			return nil, false
		}
		if label, ok := find(members, "label", "name"); !ok || json.Unmarshal(label.data, &column.key) != nil {
			column.key = fmt.Sprint("series", j)
		}
		columns[j] = column
	}
	return columns, err == nil
}

// timeColumn returns the array of labels among members, if there is one.
func timeColumn(members []value) []value {
	column, ok := find(members, timeKeys...)
	key := column.key
	if ok && column.data[0] == '{' {
		inner, _ := column.items()
		column, ok = find(inner, "raw", "index")
	}
	if !ok || column.data[0] != '[' {
		return nil
	}
	column.key = key
	return []value{column}
}

// openRows reads an array of rows, beside which may be their labels and the
// names of their columns, as in pandas' "split" layout.
func (d *document) openRows(body value, members []value) (record.Named, error) {
	rows := newRows(body.scanner().elements(false))
	if c, _ := body.scanner().significant(1); c == '{' {
		return rows, nil
	}
	t := &labelledRows{rows: rows, width: -1}
	if names, ok := find(members, "columns", "names", "header"); ok && names.data[0] == '[' && !names.holdsContainers() {
		rec, err := d.parse(names)
		if err != nil {
			return nil, err
		}
		for j := range rec.Len() {
			t.names = append(t.names, string(rec.AppendCell(nil, j)))
		}
		t.width = rec.Len()
	}
	for _, column := range timeColumn(members) {
		var err error
		if t.labels, err = d.parse(column); err != nil {
			return nil, err
		}
		if t.names != nil {
			t.names = slices.Insert(t.names, 0, column.key)
		}
	}
	return t, nil
}

func (d *document) parse(v value) (*record.Record, error) {
	d.parser.maxCells = math.MaxInt32
	if err := d.parser.parse(v.data, v.line); err != nil {
		return nil, err
	}
	return d.parser.rec.Clone(), nil
}
