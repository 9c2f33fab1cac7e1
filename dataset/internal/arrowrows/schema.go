package arrowrows

import (
	"encoding/json"
	"time"

	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// The fields of the tables in Arrow's Schema.fbs.
const (
	schemaEndianness, schemaFields, schemaMetadata = 0, 1, 2

	fieldName, fieldKind, fieldType, fieldDictionary, fieldChildren, fieldMetadata = 0, 2, 3, 4, 5, 6

	dictionaryID, dictionaryIndexType = 0, 1
)

// A kind is a member of its union Type.
type kind int64

const (
	null kind = iota + 1
	integer
	float
	binaryText
	utf8Text
	boolean
	decimal
	date
	timeOfDay
	timestamp
	interval
	list
	structure
	union
	fixedBinary
	fixedList
	keyedMap
	duration
	largeBinary
	largeUTF8
	largeList
	runEnds
	binaryView
	utf8View
	listView
	largeListView
)

// An array is a node of the schema, and says how its values lie in their buffers.
type array struct {
	kind    kind
	buffers int             // not counting a view's further ones
	width   int             // of a value or an offset
	set     columnar.Setter // nil if it is not read

	parent     int    // the struct that it is in, or -1
	dictionary *array // the values that its own are indices of
	id         int64  // of that dictionary
}

func (a *array) isView() bool { return a.kind == binaryView || a.kind == utf8View }

var units = [...]time.Duration{time.Second, time.Millisecond, time.Microsecond, time.Nanosecond}

// arrayOf describes the values of a field. An absent number has the format's default.
func arrayOf(field table) array {
	a, t := array{kind: kind(field.integer(fieldKind, 1, 0)), buffers: 2}, field.table(fieldType)
	switch a.kind {
	case integer:
		a.width, a.set = int(t.integer(0, 4, 0)/8), columnar.SetUnsigned
		if field.lookUp(fieldMetadata, "ARROW:extension:name") == "pandas.period" {
			var period struct{ Freq string }
			_ = json.Unmarshal([]byte(field.lookUp(fieldMetadata, "ARROW:extension:metadata")), &period) // else it is not known
			a.set = columnar.Period(period.Freq)
		} else if t.integer(1, 1, 0) != 0 {
			a.set = columnar.SetSigned
		}
	case float:
		a.width, a.set = 2<<t.integer(0, 2, 0), columnar.SetFloat
	case boolean:
		a.set = columnar.SetUnsigned
	case decimal:
		a.width, a.set = int(t.integer(2, 4, 128)/8), columnar.Decimal(int(t.integer(1, 4, 0)), false)
	case date:
		a.width, a.set = 8, columnar.Instant(time.Millisecond, "")
		if t.integer(0, 2, 1) == 0 {
			a.width, a.set = 4, columnar.Instant(columnar.Day, "")
		}
	case timeOfDay:
		a.width, a.set = int(t.integer(1, 4, 32)/8), columnar.Clock(units[t.integer(0, 2, 1)])
	case duration:
		a.width, a.set = 8, columnar.Duration(units[t.integer(0, 2, 1)])
	case timestamp:
		a.width, a.set = 8, columnar.Instant(units[t.integer(0, 2, 0)], t.text(1))
	case fixedBinary:
		a.width, a.set = int(t.integer(0, 4, 0)), columnar.SetText
	case binaryText, utf8Text:
		a.buffers, a.width, a.set = 3, 4, columnar.SetText
	case largeBinary, largeUTF8:
		a.buffers, a.width, a.set = 3, 8, columnar.SetText
	case binaryView, utf8View:
		a.width, a.set = 16, columnar.SetText
	case null, runEnds:
		a.buffers = 0
	case structure, fixedList:
		a.buffers = 1
	case union:
		a.buffers = 1 + int(t.integer(0, 2, 0))
	case listView, largeListView:
		a.buffers = 3
	}
	return a
}

// addField adds the arrays of a field, depth first as in a batch, and a column
// for each leaf that is in nothing but structs.
func (f *file) addField(field table, prefix string, parent, depth int, inTable bool) error {
	switch {
	case depth > record.MaxDepth:
		return record.ErrDepth
	case len(f.arrays) > min(record.MaxColumns, len(field.data)/8): // fields may share their bytes
		return record.ErrColumns
	}
	a, path := arrayOf(field), prefix+field.text(fieldName)
	if a.kind < null || a.kind > largeListView {
		return record.Errorf(record.ErrFormat, "column %.60q has an Arrow type that is not known", path)
	}
	encoding := field.table(fieldDictionary)
	if encoding.data != nil {
		values := a
		width := encoding.table(dictionaryIndexType).integer(0, 4, 32) / 8
		a = array{kind: integer, buffers: 2, width: int(width), set: a.set, dictionary: &values, id: encoding.integer(dictionaryID, 8, 0)}
	}
	index := len(f.arrays)
	a.parent = parent
	f.arrays = append(f.arrays, a)
	if inTable && a.kind != structure {
		f.columns = append(f.columns, index)
		switch {
		case a.set != nil || a.kind == null:
			f.rows.Columns = append(f.rows.Columns, path)
		case len(field.vector(fieldChildren, 4)) > 0 && a.kind != runEnds && a.kind != union:
			f.rows.AddUnreadable(path, "lists")
		default:
			f.rows.AddUnreadable(path, "another type than numbers, times or text")
		}
	}
	if encoding.data != nil {
		return nil
	}
	for child := range field.tables(fieldChildren) {
		if err := f.addField(child, path+".", index, depth+1, inTable && a.kind == structure); err != nil {
			return err
		}
	}
	return nil
}

// A Refinement is what Parquet's own types do not say of a column of 64-bit integers.
type Refinement struct {
	Zone string          // of a time stamp
	Set  columnar.Setter // of a duration or a period
}

// Refinements reads the schema that Arrow stores in a Parquet file. It returns
// one for each field at the top, or none if the schema cannot be read.
func Refinements(message []byte) []Refinement {
	defer columnar.Catch(name, new(error))
	var found []Refinement
	for field := range rootOf(message[8:]).table(messageHeader).tables(schemaFields) {
		var r Refinement
		switch a := arrayOf(field); {
		case a.kind == timestamp:
			r.Zone = field.table(fieldType).text(1)
		case a.kind == duration, a.kind == integer && field.lookUp(fieldMetadata, "ARROW:extension:name") == "pandas.period":
			r.Set = a.set
		}
		found = append(found, r)
	}
	return found
}
