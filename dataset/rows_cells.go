package dataset

import (
	"bytes"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
	"github.com/hdcd-go/hdcd/engine"
)

func (r *rowReader) convert(rec *record.Record) error {
	values := r.values[:len(r.series)]
	copied := min(r.trailing, rec.Finite)
	if rec.Len() != r.width || r.grown {
		copied = 0
	}
	copy(values[len(values)-copied:], rec.Values[rec.Len()-copied:])
	for k, j := range r.series[:len(values)-copied] {
		v := rec.Values[j]
		if v-v != 0 { // not a plain finite number
			var err error
			v, err = r.cell(rec, j, k)
			if err != nil {
				return r.fault(r.columns.names[j], err)
			}
		}
		values[k] = v
	}
	for j := r.required; j < min(r.width, len(r.kinds)); j++ {
		if kindOf(rec, j, r.in.opts.Missing) == numeric {
			return r.fault("", record.Errorf(ErrFormat, "it has a number beyond the table's %s", counted(r.required, "column")))
		}
	}
	for _, sentinel := range r.sentinels {
		for k, v := range values {
			if v == sentinel {
				values[k] = math.NaN()
			}
		}
	}
	if len(r.unproven) > 0 {
		return r.prove()
	}
	return nil
}

var errUncalculated = record.Errorf(ErrFormat,
	"a formula was never calculated, so the file does not hold its value; open the workbook in a spreadsheet program and save it")

// cell reads column j, which is series k, the slow way.
func (r *rowReader) cell(rec *record.Record, j, k int) (float64, error) {
	v, text := rec.Values[j], rec.Text(j)
	if math.IsNaN(v) {
		if isMissing(text, r.in.opts.Missing) {
			r.absent++
			return v, nil
		}
		if string(text) == record.Uncalculated {
			return 0, errUncalculated
		}
		var ok bool
		v, ok = r.parse(text)
		if !ok {
			if s, ok := stamp.Parse(text); ok && j < len(r.kinds) && r.kinds[j] == clock { // durations, chosen by name
				return s.Seconds[0] + s.Rest, nil
			}
			if status := &r.status[k]; status.unproven && math.IsNaN(anyNumber(rec, j)) {
				r.absent++
				if status.remark == 0 {
					status.remark = rec.Line
				}
				return math.NaN(), nil
			}
			return 0, r.notNumber(text)
		}
	}
	if math.IsInf(v, 0) && !slices.Contains(r.sentinels, v) {
		return 0, record.Errorf(engine.ErrInfinite, "infinite value %.40q; --missing=inf,-inf makes infinities missing values", rec.AppendCell(nil, j))
	}
	return v, nil
}

// prove notes the series that have just had their first number.
func (r *rowReader) prove() (err error) {
	r.unproven = slices.DeleteFunc(r.unproven, func(k int) bool {
		if math.IsNaN(r.values[k]) {
			return false
		}
		r.status[k].unproven = false
		switch {
		case r.status[k].remark == 0:
		case r.handsOn: // that row is gone, and this one is good
			r.notes.add("took the text in column %.60q as missing values (first at %s %d)", r.columns.names[r.series[k]], r.in.unit, r.status[k].remark)
		default:
			err = &RowError{Line: r.status[k].remark, unit: r.in.unit, Column: r.columns.names[r.series[k]], Err: record.Errorf(ErrFormat,
				"it is text, but %s %d has a number there; --missing makes it a missing value, and --exclude drops the column", r.in.unit, r.line)}
		}
		return true
	})
	return err
}

// readLabel reads the label and its place in time.
func (r *rowReader) readLabel(rec *record.Record) error {
	r.text = appendLabel(r.text[:0], rec, r.label)
	switch r.labelled {
	case byStamp:
		if s, ok := stamp.Parse(r.text); ok {
			r.order.add(s, rec.Line)
			return nil
		}
	case byTime, byIndex:
		if v := anyNumber(rec, r.label[0]); !math.IsNaN(v) {
			r.order.add(stamp.OfNumber(v, r.text), rec.Line)
			return nil
		}
	}
	name := r.columns.names[r.label[0]]
	switch {
	case r.in.opts.SeriesInRows:
	case isSummary(rec) && r.long < 0:
		return r.fault(name, record.Errorf(ErrFormat, "it is a summary"))
	case string(r.text) == record.Uncalculated:
		return r.fault(name, errUncalculated)
	case r.labelled == byWords:
	case number.Missing(r.text) || bytes.ContainsAny(r.text, "0123456789"):
		r.untimed.add(rec.Line)
	default:
		return r.fault(name, record.Errorf(ErrFormat, "%.40q is not a time like those of the other rows", r.text))
	}
	return nil
}
