package jsonrows

import (
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// An axis is the outer or the inner keys of an object of objects.
type axis struct {
	keys   []string
	stamps []stamp.Stamp // nil unless every key is a time or a number
	rank   rank
	// Writers sort keys as text, and leave out those without a value. So if every
	// object has its keys in order of text or of time, they go in order of time.
	sortable bool
}

// A rank is how much keys look like the labels of rows.
type rank int

const (
	words rank = iota
	numbers
	times
)

func newAxis(keys []string) *axis {
	const leastEpochs = 4
	a := &axis{keys: keys, sortable: true}
	stamps, dates, epochs := make([]stamp.Stamp, len(keys)), 0, 0
	for i, key := range keys {
		if v, err := strconv.ParseFloat(key, 64); err == nil && v-v == 0 {
			stamps[i] = stamp.OfNumber(v, []byte(key))
			// pandas counts milliseconds, and most times are whole seconds.
			if stamp.IsEpoch(v) || v == 0 || math.Abs(v) >= 1e3*stamp.Day && math.Mod(v, 1000) == 0 {
				epochs++
			}
		} else if s, ok := stamp.Parse([]byte(key)); ok {
			stamps[i], dates = s, dates+1
			a.sortable = a.sortable && !s.Ambiguous() && s.Cycle == 0
		} else {
			return a
		}
	}
	a.stamps, a.rank = stamps, numbers
	if dates > 0 || epochs == len(keys) && epochs >= leastEpochs {
		a.rank = times
	}
	return a
}

func (a *axis) compare(i, j int) int { return stamp.Compare(&a.stamps[i], &a.stamps[j], 0) }

// meet takes note of the order of one object's keys.
func (a *axis) meet(order []int) {
	a.sortable = a.sortable && a.stamps != nil &&
		(slices.IsSortedFunc(order, a.compare) || slices.IsSortedFunc(order, func(i, j int) int { return strings.Compare(a.keys[i], a.keys[j]) }))
}

func (a *axis) asWritten() []int {
	order := make([]int, len(a.keys))
	for i := range order {
		order[i] = i
	}
	return order
}

// openGrid reads an object of objects: {"a": {"0": 1, "1": 2}, …}, which pandas
// writes by default, or {"2024-01-01": {"a": 1}, …}.
func (d *document) openGrid(objects []member) error {
	const keyBytes, cellBytes = 200, 16
	parser := &row{maxCells: record.MaxColumns, listsKeys: true}
	var outerKeys []string
	var orders [][]int // the different ones of the inner keys
	var size, held int64
	rows := &objectRows{document: d, parser: parser, objects: objects}
	for _, object := range objects {
		if err := d.parse(object, parser); err != nil {
			return err
		}
		outerKeys, size = append(outerKeys, object.key), size+object.size()
		if len(orders) == 0 || !slices.Equal(parser.met, orders[len(orders)-1]) {
			orders, held = append(orders, slices.Clone(parser.met)), held+8*int64(len(parser.met))
		}
		if cells := int64(parser.rec.Len()); rows.keptBytes < d.budget.Memory/4 {
			rows.kept = append(rows.kept, parser.rec.Clone())
			rows.keptBytes += keyBytes + cellBytes*cells + int64(len(parser.rec.Bytes))
		}
		// Objects that share no keys would make a table quadratic in the file's size.
		if int64(len(outerKeys))*int64(len(parser.names)) > 1<<20+16*size {
			return record.Final(object.line, record.Errorf(record.ErrLimit, "the objects share too few keys to be a table"))
		}
		if err := d.budget.Check("the list of its keys", held+keyBytes*int64(len(parser.names))); err != nil {
			return err
		}
	}
	outer, inner := newAxis(outerKeys), newAxis(parser.names)
	outer.meet(outer.asWritten())
	for _, order := range orders {
		inner.meet(order)
	}
	d.Index = []string{"index"}
	if d.rowsAreOuter(outer, inner) {
		order := d.rowOrder(outer)
		rows.order = order
		d.Rows, d.Source = int64(len(order)), &labelledRows{
			rows: rows, labels: outer.cursor(order),
			names: slices.Concat([]string{"index"}, inner.keys), width: len(inner.keys),
		}
		return nil
	}
	order := d.rowOrder(inner)
	return d.useColumns(slices.Concat([]string{"index"}, outer.keys), columnar.Group{
		Rows: int64(len(order)), Bytes: size + cellBytes*int64(len(order))*int64(len(objects)),
		Open: func(j int) (columnar.Cursor, error) {
			if j == 0 {
				return inner.cursor(order), nil
			}
			column, err := rows.object(j - 1)
			rest := order
			return func(rec *record.Record, j int) error {
				rec.SetCell(j, column, rest[0])
				rest = rest[1:]
				return nil
			}, err
		},
	})
}

// rowsAreOuter prefers the keys that are more like times. Between equals it takes
// pandas' default, unless that leaves very few rows.
func (d *document) rowsAreOuter(outer, inner *axis) bool {
	const fewRows = 30
	if outer.rank != inner.rank {
		return outer.rank > inner.rank
	}
	isOuter := len(inner.keys) < fewRows && len(outer.keys) > 2*len(inner.keys)
	rows, series := inner, outer
	if isOuter {
		rows, series = outer, inner
	}
	d.notef("the keys do not say which are times, so the guess is %d time points of %d series; --series-in rows turns that round", len(rows.keys), len(series.keys))
	return isOuter
}

func (d *document) rowOrder(a *axis) []int {
	order := a.asWritten()
	if a.sortable && !slices.IsSortedFunc(order, a.compare) {
		slices.SortStableFunc(order, a.compare)
		d.notef("put the rows in the order of their keys")
	}
	return order
}

func (a *axis) cursor(order []int) columnar.Cursor {
	return func(rec *record.Record, j int) error {
		rec.SetText(j, []byte(a.keys[order[0]]))
		order = order[1:]
		return nil
	}
}

// objectRows yields objects as rows.
type objectRows struct {
	document  *document
	parser    *row
	objects   []member
	kept      []*record.Record // the first of them, parsed
	keptBytes int64
	order     []int
	taken     int
}

func (o *objectRows) object(i int) (*record.Record, error) {
	if i < len(o.kept) {
		o.kept[i].Pad(len(o.parser.names))
		return o.kept[i], nil
	}
	err := o.document.parse(o.objects[i], o.parser)
	return o.parser.rec.Clone(), final(err)
}

func (o *objectRows) Next() (*record.Record, error) {
	if o.taken == len(o.order) {
		return nil, io.EOF
	}
	rec, err := o.object(o.order[o.taken])
	o.taken++
	rec.Line = o.taken
	return rec, err
}
