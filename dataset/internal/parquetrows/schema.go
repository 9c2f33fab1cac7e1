package parquetrows

import (
	"time"

	"github.com/parquet-go/parquet-go/deprecated"
	"github.com/parquet-go/parquet-go/format"

	"github.com/hdcd-go/hdcd/dataset/internal/arrowrows"
	"github.com/hdcd-go/hdcd/dataset/internal/columnar"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

type column struct {
	set   columnar.Setter // nil if it cannot be read
	kind  format.Type
	width int // of a value in bytes, or 0 if it varies
	level int // the definition level of a value that is not null
}

// A schemaWalk finds the columns, which are the leaves of a tree stored depth first.
type schemaWalk struct {
	elements []format.SchemaElement
	refined  []arrowrows.Refinement // for the children of the root
	rows     *columnar.Rows
	columns  []column
}

// A branch is what an element takes over from those above it.
type branch struct {
	top, path    string
	depth, level int
	repeated     bool
}

func (w *schemaWalk) children(parent format.SchemaElement, above branch) error {
	if above.depth > record.MaxDepth {
		return record.ErrDepth
	}
	for i := range int(parent.NumChildren.V) {
		e, b := w.elements[0], above
		w.elements = w.elements[1:]
		b.path, b.depth = above.path+"."+e.Name, above.depth+1
		var refined arrowrows.Refinement
		if above.depth == 0 {
			b.top, b.path = e.Name, e.Name
			if len(w.refined) == int(parent.NumChildren.V) && e.Type.V == format.Int64 {
				refined = w.refined[i]
			}
		}
		if e.RepetitionType.V != format.Required {
			b.level, b.repeated = b.level+1, b.repeated || e.RepetitionType.V == format.Repeated
		}
		if e.NumChildren.V == 0 && e.Type.Valid {
			w.leaf(e, b, refined)
		} else if err := w.children(e, b); err != nil {
			return err
		}
		if len(w.columns) > record.MaxColumns {
			return record.ErrColumns
		}
	}
	return nil
}

func (w *schemaWalk) leaf(e format.SchemaElement, b branch, refined arrowrows.Refinement) {
	widths := [...]int{format.Boolean: 1, format.Int32: 4, format.Int64: 8, format.Int96: 12, format.Float: 4, format.Double: 8,
		format.FixedLenByteArray: int(e.TypeLength.V)}
	c := column{set: refined.Set, kind: e.Type.V, width: widths[e.Type.V], level: b.level}
	switch {
	case b.repeated:
		c.set = nil
		w.rows.AddUnreadable(b.top, "lists")
	case e.ConvertedType.V == deprecated.Interval:
		w.rows.AddUnreadable(b.path, "intervals")
	default:
		if c.set == nil {
			c.set = setterFor(e, refined.Zone)
		}
		w.rows.Columns = append(w.rows.Columns, b.path)
	}
	w.columns = append(w.columns, c)
}

func setterFor(e format.SchemaElement, zone string) columnar.Setter {
	inBytes := e.Type.V == format.ByteArray || e.Type.V == format.FixedLenByteArray
	switch logical := e.LogicalType.Value.(type) {
	case *format.DateType:
		return columnar.Instant(columnar.Day, "")
	case *format.TimestampType:
		return columnar.Instant(unitOf(logical.Unit), zone)
	case *format.TimeType:
		return columnar.Clock(unitOf(logical.Unit))
	case *format.DecimalType:
		return columnar.Decimal(int(logical.Scale), inBytes)
	case *format.Float16Type:
		return columnar.SetFloat
	case *format.IntType:
		if !logical.IsSigned {
			return columnar.SetUnsigned
		}
	}
	switch e.ConvertedType.V { // all that older writers give
	case deprecated.Date:
		return columnar.Instant(columnar.Day, "")
	case deprecated.TimestampMillis:
		return columnar.Instant(time.Millisecond, "")
	case deprecated.TimestampMicros:
		return columnar.Instant(time.Microsecond, "")
	case deprecated.TimeMillis:
		return columnar.Clock(time.Millisecond)
	case deprecated.TimeMicros:
		return columnar.Clock(time.Microsecond)
	case deprecated.Decimal:
		return columnar.Decimal(int(e.Scale.V), inBytes)
	case deprecated.Uint8, deprecated.Uint16, deprecated.Uint32, deprecated.Uint64:
		return columnar.SetUnsigned
	}
	switch e.Type.V {
	case format.Float, format.Double:
		return columnar.SetFloat
	case format.Boolean, format.Int32, format.Int64:
		return columnar.SetSigned
	case format.Int96:
		return setSparkTime
	}
	return columnar.SetText
}

func unitOf(unit format.TimeUnit) time.Duration {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.Millisecond
	case *format.MicroSeconds:
		return time.Microsecond
	}
	return time.Nanosecond
}

// setSparkTime reads nanoseconds and a Julian day.
func setSparkTime(rec *record.Record, j int, raw []byte) {
	const julian1970 = 2440588
	when := time.Unix(86400*(columnar.Int(raw[8:])-julian1970), columnar.Int(raw[:8]))
	var text [40]byte
	rec.SetText(j, stamp.Append(text[:0], when.UTC()))
}
