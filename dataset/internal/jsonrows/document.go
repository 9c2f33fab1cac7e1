package jsonrows

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// A document is a file that is one object, or one array of plain values. It is
// read a member at a time, and some members more than once.
type document struct {
	Table
	file   *io.SectionReader
	budget record.Budget
	loaded []byte
}

var timeKeys = []string{"time", "times", "timestamp", "timestamps", "date", "dates", "index"}

// scan returns a scanner of m that reads so many bytes at a time.
func (d *document) scan(m member, readSize int64) *scanner {
	in := text.NewSmallBuffer(io.NewSectionReader(d.file, m.start, m.size()), int(min(readSize, m.size(), math.MaxInt32)))
	in.MaxLine = int(min(record.MaxLine, d.budget.Memory/2))
	return &scanner{in: in, line: m.line, base: m.start}
}

func (d *document) members(m member) ([]member, error) { return d.scan(m, m.size()).members(d.budget) }

// load returns the text of m, which is valid until the next call.
func (d *document) load(m member) (_ []byte, err error) {
	const parsedShare = 4 // with its cells and its keys
	if err := d.budget.Check(fmt.Sprintf("the JSON value at line %d", m.line), parsedShare*m.size()); err != nil {
		return nil, err
	}
	if m.size() > math.MaxInt32 {
		return nil, record.Final(m.line, record.Errorf(record.ErrLimit, "a JSON value is longer than the limit of 2 GiB"))
	}
	d.loaded, err = columnar.ReadAt(d.file, "JSON", d.loaded, m.start, m.size())
	return d.loaded, err
}

// parse flattens m into r.
func (d *document) parse(m member, r *row) error {
	data, err := d.load(m)
	if err != nil {
		return err
	}
	return r.parse(data, m.line)
}

// decode reports whether one of members has the key, and a value that fits into.
func decode[T any](d *document, members []member, into *T, keys ...string) bool {
	m, ok := find(members, keys...)
	if !ok {
		return false
	}
	data, err := d.load(m)
	return err == nil && json.Unmarshal(text.AppendUTF8(nil, data), into) == nil
}

func (d *document) notef(format string, args ...any) {
	d.Notes = append(d.Notes, fmt.Sprintf(format, args...))
}

func (d *document) openFile() error {
	s := d.scan(member{end: d.file.Size(), line: 1}, d.file.Size())
	whole := member{opener: s.skip(), start: s.in.Place(), end: d.file.Size(), line: s.line}
	var members []member
	var err error
	if whole.opener == '{' {
		members, err = s.members(d.budget)
	} else {
		whole, err = s.pass()
	}
	switch {
	case err != nil:
		return err
	case s.skip() != 0:
		return s.expected("the end of the file")
	case whole.isRows():
		return d.openMetrics(whole)
	case whole.opener == '[':
		return d.openColumns([]member{whole})
	}
	return d.open(whole, members)
}

// open finds the table in an object. Its largest member decides the layout.
func (d *document) open(object member, members []member) error {
	if isReply, err := d.openReply(members); isReply {
		return err
	}
	containers := slices.DeleteFunc(slices.Clone(members), func(m member) bool { return !m.isContainer() })
	if len(containers) == 0 {
		d.Source = newRows(d.scan(object, object.size()).sequence)
		return nil
	}
	if series, ok := find(members, "series"); ok && series.isRows() {
		if columns, ok := d.seriesColumns(series); ok {
			return d.openColumns(append(d.timeColumn(members), columns...))
		}
	}
	body, ok := find(containers, "data")
	if !ok || body.isColumn() {
		body = slices.MaxFunc(containers, func(a, b member) int { return cmp.Compare(a.size(), b.size()) })
	}
	switch {
	case body.isColumn():
		return d.openColumns(slices.DeleteFunc(containers, func(m member) bool { return !m.isColumn() }))
	case !body.nested:
		return d.openGrid(slices.DeleteFunc(containers, func(m member) bool { return m.opener != '{' }))
	case len(members) > 1:
		d.notef("read the table under the key %.60q", body.key)
	}
	if body.isRows() {
		return d.openRows(body, members)
	}
	inner, err := d.members(body)
	if err != nil {
		return err
	}
	return d.open(body, inner)
}

// seriesColumns reads [{"label": "a", "raw": [1, 2]}, …], as in the Turing
// Change Point Dataset.
func (d *document) seriesColumns(series member) ([]member, bool) {
	columns, err := d.members(series)
	for j, item := range columns {
		if item.opener != '{' {
			return nil, false
		}
		members, _ := d.members(item)
		column, ok := find(members, "raw", "values", "data")
		if !ok || !column.isColumn() {
			return nil, false
		}
		if !decode(d, members, &column.key, "label", "name") {
			column.key = fmt.Sprint("series", j)
		}
		columns[j] = column
	}
	return columns, err == nil
}

// timeColumn returns the array of labels among members, if there is one.
func (d *document) timeColumn(members []member) []member {
	column, ok := find(members, timeKeys...)
	key := column.key
	if ok && column.opener == '{' {
		inner, _ := d.members(column)
		column, ok = find(inner, "raw", "index")
	}
	if !ok || column.opener != '[' {
		return nil
	}
	column.key = key
	return []member{column}
}

// openRows reads an array of rows. Beside it may be their labels and the names of
// their columns, as in pandas' "split" layout, or a schema, as in its "table".
func (d *document) openRows(body member, members []member) error {
	rows := newRows(d.scan(body, body.size()).elements(false))
	if body.first == '{' {
		if schema, ok := find(members, "schema"); ok && schema.opener == '{' {
			inner, _ := d.members(schema)
			d.Index = make([]string, 1)
			if !decode(d, inner, &d.Index[0], "primaryKey") && !decode(d, inner, &d.Index, "primaryKey") {
				d.Index = nil
			}
		}
		d.Source = rows
		return nil
	}
	t := &labelledRows{rows: rows, width: -1}
	if names, ok := find(members, "columns", "names", "header"); ok && names.isColumn() {
		parsed := row{maxCells: record.MaxColumns}
		if err := d.parse(names, &parsed); err != nil {
			return err
		}
		for j := range parsed.rec.Len() {
			t.names = append(t.names, string(parsed.rec.AppendCell(nil, j)))
		}
		t.width = parsed.rec.Len()
	}
	for _, column := range d.timeColumn(members) {
		if column.items != body.items {
			return record.Errorf(record.ErrFormat, "there are %d rows but %d labels for them", body.items, column.items)
		}
		t.labels = d.cursor(column, new(row))
		if t.names != nil {
			t.names, d.Index = slices.Insert(t.names, 0, column.key), []string{column.key}
		}
	}
	d.Source = t
	return nil
}

// labelledRows gives rows the names and labels that were stored apart from them.
type labelledRows struct {
	rows   record.Source
	names  []string
	width  int             // of a row without its label, or -1 if unknown
	labels columnar.Cursor // or nil
	rec    record.Record
}

func (t *labelledRows) Names() []string { return t.names }

func (t *labelledRows) Next() (*record.Record, error) {
	rec, err := t.rows.Next()
	if _, isFault := err.(*record.Fault); t.labels != nil && (err == nil || isFault) {
		t.rec.Reset(0)
		t.rec.Pad(1)
		err = cmp.Or(t.labels(&t.rec, 0), err)
	}
	switch {
	case err != nil:
		return nil, err
	case t.width >= 0 && rec.Len() != t.width:
		return nil, &record.Fault{Line: rec.Line, Err: record.Errorf(record.ErrFormat, "%d values for %d columns", rec.Len(), t.width)}
	case t.labels == nil:
		return rec, nil
	}
	t.rec.Line = rec.Line
	for j := range rec.Len() {
		t.rec.SetCell(j+1, rec, j)
	}
	return &t.rec, nil
}
