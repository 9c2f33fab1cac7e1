package dataset

import (
	"cmp"
	"io"
	"math"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A rowReader turns records into rows of numbers, following a layout. It holds
// one row, and allocates nothing for a good one.
type rowReader struct {
	*layout

	// The row that next last read.
	values []float64
	text   []byte // its label
	rec    *record.Record
	line   int

	trailing  int       // how many of the last series are the last columns, in order
	replayed  int       // records of the sample
	sentinels []float64 // numbers that stand for a missing value
	order     chronology
	count     int // rows
	absent    int // missing values in them
	grown     bool
	handsOn   bool // each row goes to the caller at once

	// A series is unproven until it has had a number, and until then text in it
	// is taken for remarks.
	unproven []int
	status   []seriesStatus

	guesses guesses
	furniture
}

type seriesStatus struct {
	unproven bool
	remark   int // the line of its first text, or 0
}

func newRowReader(l *layout) *rowReader {
	r := &rowReader{layout: l, guesses: l.newGuesses()}
	l.followMark()
	for _, spelling := range l.in.opts.Missing {
		if v, ok := number.Parse([]byte(spelling), '.'); ok {
			// The file may hold it in single precision.
			r.sentinels = append(r.sentinels, v, float64(float32(v)))
		}
	}
	for _, j := range l.series {
		r.addSeries(l.kinds[j] <= missing && l.long < 0)
	}
	for r.trailing < len(l.series) && l.series[len(l.series)-1-r.trailing] == l.width-1-r.trailing {
		r.trailing++
	}
	r.doubleSpaced = isDoubleSpaced(l.rows)
	return r
}

func (r *rowReader) addSeries(unproven bool) {
	if unproven {
		r.unproven = append(r.unproven, len(r.values))
	}
	r.values, r.status = append(r.values, 0), append(r.status, seriesStatus{unproven: unproven})
}

// next reads the next row. It may be called again after a *RowError.
func (r *rowReader) next() error {
	for {
		if r.emitGap() {
			return nil
		}
		rec, err := r.pull()
		if err == io.EOF {
			return cmp.Or(r.checkGuesses(), err)
		} else if err != nil {
			return err
		}
		if isRow, err := r.take(rec); isRow || err != nil {
			return err
		}
	}
}

func (r *rowReader) pull() (*record.Record, error) {
	var rec *record.Record
	var err error
	switch {
	case r.held != nil:
		rec, r.held = r.held, nil
	case r.replayed < len(r.rows):
		row := r.rows[r.replayed]
		rec, r.replayed = row.Record, r.replayed+1
		if row.fault != nil {
			err = row.fault
		}
	default:
		rec, err = r.in.source.Next()
	}
	if fault, ok := err.(*record.Fault); ok {
		return nil, &RowError{Line: fault.Line, unit: r.in.unit, Err: fault.Err}
	}
	return rec, err
}

// take converts rec, unless it is not a row of the table.
func (r *rowReader) take(rec *record.Record) (isRow bool, err error) {
	if rec.Comment {
		r.comments.add(rec.Line)
		return false, nil
	}
	if (rec.Len() == 0 || rec.Empty(0)) && rec.Filled() == 0 && r.isBlank(rec) {
		return false, nil
	}
	if r.awaiting() && !r.isFurniture(rec) {
		return false, r.release(rec)
	}
	r.rec, r.line = rec, rec.Line
	if rec.Len() != r.width {
		err = r.fit(rec)
	}
	if err == nil {
		err = r.convert(rec)
	}
	if err == nil && r.labelled != unlabelled {
		err = r.readLabel(rec)
	}
	if err == nil && r.grown && !r.handsOn && isTooSparse(r.count, len(r.values), r.count*len(r.values)-r.absent) {
		return false, record.Errorf(ErrLimit, "the rows share too few keys to be a table")
	}
	if err != nil {
		return false, r.excuse(rec, err)
	}
	r.count++
	return true, r.watch(rec)
}

// isTooSparse refuses a table that would be vastly larger than its file.
func isTooSparse(n, p, values int) bool {
	cells := float64(n) * float64(p)
	return cells > 1<<24 && cells > 100*float64(values)
}

// fit accepts a record of another width if it differs only in empty cells.
func (r *rowReader) fit(rec *record.Record) error {
	if names := r.in.names(); names != nil {
		r.grow(names)
	}
	filled := rec.Filled()
	for r.in.ragged && filled > r.width && math.IsNaN(rec.Values[filled-1]) { // a remark beside the table
		filled--
	}
	if filled > r.width || rec.Len() < r.required && !r.in.ragged {
		return r.fault("", record.Errorf(ErrFormat, "it has %s, but the table has %s", counted(rec.Len(), "field"), counted(r.required, "column")))
	}
	rec.Pad(r.width)
	return nil
}

// grow adds the columns of keys that first appear after the sample.
func (r *rowReader) grow(names []string) {
	for ; r.width < len(names); r.width++ {
		r.columns.names = append(r.columns.names, cleanName([]byte(names[r.width]), &r.notes))
		r.grown = true
		if len(r.in.opts.Columns) == 0 && r.long < 0 {
			r.series, r.absent = append(r.series, r.width), r.absent+r.count
			r.addSeries(true)
		}
	}
}

func (r *rowReader) fault(column string, err error) error {
	return &RowError{Line: r.line, unit: r.in.unit, Column: column, Err: err}
}

// each calls visit after reading each of the remaining rows.
func (r *rowReader) each(cancelled func() error, visit func() error) error {
	for i := 0; ; i++ {
		err := r.next()
		if err == io.EOF {
			r.noteFurniture(&r.notes)
			return nil
		}
		if err == nil {
			err = visit()
		}
		if err == nil && i%256 == 0 {
			err = cancelled()
		}
		if err != nil {
			return err
		}
	}
}

func (r *rowReader) timeName() string {
	if r.given == nil || r.label == nil {
		return ""
	}
	return r.given[r.label[0]]
}
