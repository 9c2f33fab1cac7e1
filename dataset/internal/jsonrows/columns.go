package jsonrows

import (
	"cmp"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// cursorBytes is how much of an array a cursor reads at a time.
const cursorBytes = 16 << 10

// useColumns makes the table a single group of rows.
func (d *document) useColumns(names []string, group columnar.Group) error {
	if group.Rows == 0 {
		return record.Errorf(record.ErrFormat, "it is empty: there are no rows of data")
	}
	given := false
	d.Rows, d.Source = group.Rows, &columnar.Rows{Format: "JSON", Columns: names, Budget: d.budget, NextGroup: func() (columnar.Group, error) {
		if given {
			return columnar.Group{}, io.EOF
		}
		given = true
		return group, nil
	}}
	return nil
}

// final makes the fault of one value end the reading, as the columns are then out of step.
func final(err error) error {
	if fault, ok := errors.AsType[*record.Fault](err); ok {
		return record.Final(fault.Line, fault.Err)
	}
	return err
}

// cursor yields the items of an array, which it parses in cell.
func (d *document) cursor(array member, cell *row) columnar.Cursor {
	s, first := d.scan(array, cursorBytes), true
	cell.maxCells = record.MaxColumns
	return func(rec *record.Record, j int) error {
		more, err := s.more(first, ']')
		if !more {
			return cmp.Or(err, s.expected("a value"))
		}
		first = false
		if v, length, ok := scanNumber(s.in.Bytes()); ok {
			rec.SetNumber(j, v)
			s.in.Discard(length)
			return nil
		}
		v, err := s.take()
		if err != nil {
			return err
		}
		if v.isContainer() { // such as a label of pandas' with several levels
			rec.SetText(j, v.data)
			return nil
		}
		cell.restart(v.line)
		err = parsePortably(v.data, v.line, cell)
		rec.SetCell(j, &cell.rec, 0)
		return final(err)
	}
}

// openColumns reads {"a": [1, 2], "b": [3, 4]}.
func (d *document) openColumns(arrays []member) error {
	longest := slices.MaxFunc(arrays, func(a, b member) int { return cmp.Compare(a.items, b.items) })
	var kept []member
	var names []string
	var cell row
	group := columnar.Group{Rows: longest.items, Open: func(j int) (columnar.Cursor, error) { return d.cursor(kept[j], &cell), nil }}
	for _, array := range arrays {
		if array.items == longest.items {
			kept, names = append(kept, array), append(names, array.key)
			group.Bytes += min(array.size(), cursorBytes)
			continue
		}
		var rec record.Record
		for next, i := d.cursor(array, &cell), int64(0); i < array.items; i++ {
			rec.Reset(0)
			if err := next(&rec, 0); err != nil {
				return err
			}
			if !math.IsNaN(rec.Values[0]) {
				return record.Final(array.line, record.Errorf(record.ErrFormat,
					"%.60q has %d values, but %.60q has %d", array.key, array.items, longest.key, longest.items))
			}
		}
		d.notef("left out %.60q, which is shorter than the columns and has no numbers", array.key)
	}
	return d.useColumns(names, group)
}
