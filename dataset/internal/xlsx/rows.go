package xlsx

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/hdcd-go/hdcd/dataset/internal/number"
	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// The size of a sheet in Excel.
const (
	maxRows    = 1 << 20
	maxColumns = 1 << 14
)

// Rows is the record.Source of a sheet. A record ends at its last filled cell.
type Rows struct {
	book    *Workbook
	in      *decoder
	rec     record.Record
	pending int  // the number of the row whose start has been read, or 0
	hidden  bool // that row is
	cell    content

	sheet       Sheet
	calculated  map[int]bool // by column, once it is needed
	totals      []area
	sharedTotal place // the number and the row of the last formula that was a total
	totalled    bool  // this row has one

	totalRows, hiddenRows tally
	hiddenColumns         bool
}

// Rows starts to read a sheet.
func (w *Workbook) Rows(sheet Sheet) (*Rows, error) {
	file := findPart(w.archive, sheet.part)
	if file == nil {
		return nil, record.Errorf(record.ErrFormat, "the workbook is damaged: sheet %.60q is not in it", sheet.Name)
	}
	totals, err := w.totalsOf(sheet)
	if err != nil {
		return nil, err
	}
	in, err := newDecoder(file)
	return &Rows{book: w, in: in, sheet: sheet, totals: totals}, err
}

// Next returns the next row, be it empty.
func (r *Rows) Next() (*record.Record, error) {
	for {
		if rec, err := r.readRow(); err != nil || !r.endRow() {
			return rec, err
		}
	}
}

func (r *Rows) readRow() (*record.Record, error) {
	r.rec.Reset(r.rec.Line + 1)
	for r.pending == 0 {
		e, err := r.in.element()
		if err != nil {
			return nil, err
		}
		r.hidden = isSet(e, "hidden")
		r.hiddenColumns = r.hiddenColumns || r.hidden && e.Name.Local == "col"
		if e.Name.Local != "row" {
			continue
		}
		r.pending, err = strconv.Atoi(attribute(e, "r"))
		if err != nil {
			r.pending = r.rec.Line
		} else if r.pending < r.rec.Line || r.pending > maxRows {
			return nil, record.Errorf(record.ErrFormat, "the workbook is damaged: row %d follows row %d", r.pending, r.rec.Line-1)
		}
	}
	if r.pending > r.rec.Line {
		return &r.rec, nil
	}
	r.pending = 0
	for depth, j := r.in.depth, 0; r.in.depth >= depth; {
		token, err := r.in.token()
		if e, ok := token.(xml.StartElement); ok && e.Name.Local == "c" {
			j = column(e, j)
			err = r.readCell(e, j)
			j++
		}
		if err != nil {
			return nil, err
		}
	}
	return &r.rec, nil
}

// column returns that of a cell, or next if it does not say.
func column(cell xml.StartElement, next int) int {
	if j := placeOf(attribute(cell, "r")).column; j >= 0 {
		return j
	}
	return next
}

func (r *Rows) readCell(e xml.StartElement, j int) error {
	if j >= maxColumns {
		return record.Errorf(record.ErrLimit, "row %d has more than a sheet's limit of %d columns", r.rec.Line, maxColumns)
	}
	c, kind := &r.cell, attribute(e, "t")
	if err := c.read(r.in); err != nil {
		return err
	}
	if r.isTotal(place{j, r.rec.Line}) {
		r.totalled = true
		return nil
	}
	uncalculated, err := r.isUncalculated(kind, j)
	text := c.value
	switch {
	case err != nil:
		return err
	case uncalculated:
		text = append(text[:0], record.Uncalculated...)
	case c.hasText && (kind == "inlineStr" || len(text) == 0):
		text = c.text
	case len(text) == 0:
	case kind == "e" && !number.Missing(text):
		text = append(text[:0], "#N/A"...)
	case kind == "s":
		i, err := strconv.Atoi(string(text))
		if err != nil || i < 0 || i >= len(r.book.strings) {
			return record.Errorf(record.ErrFormat, "the workbook is damaged: row %d refers to text that is not in it", r.rec.Line)
		}
		text = append(text[:0], r.book.strings[i]...)
	case kind == "" || kind == "n" || kind == "b":
		v, err := strconv.ParseFloat(string(text), 64)
		if err != nil {
			break
		}
		const lastDay = 3e6 // in the year 10113
		style, _ := strconv.Atoi(attribute(e, "s"))
		if style < 0 || style >= len(r.book.styles) || r.book.styles[style] == plain || !(v >= 0 && v < lastDay) {
			r.rec.SetNumber(j, v)
			return nil
		}
		c.value = r.book.appendTime(text[:0], v, r.book.styles[style])
		text = c.value
	}
	if len(r.rec.Bytes)+len(text) > record.MaxLine {
		return errLongCell
	}
	if len(text) > 0 {
		r.rec.SetText(j, bytes.TrimSpace(text))
	}
	return nil
}

// endRow reports whether the row is to be skipped, as it has no number but totals.
func (r *Rows) endRow() (skip bool) {
	if r.totalled {
		r.totalRows.add(r.rec.Line)
		r.totalled, skip = false, !slices.ContainsFunc(r.rec.Values, func(v float64) bool { return !math.IsNaN(v) })
	}
	if r.hidden && !skip && r.rec.Len() > 0 {
		r.hiddenRows.add(r.rec.Line)
	}
	return skip
}

type tally struct{ count, first int }

func (t *tally) add(row int) {
	t.count, t.first = t.count+1, cmp.Or(t.first, row)
}

// Remarks says what a person who looks at the sheet would see otherwise.
func (r *Rows) Remarks() (remarks []string) {
	if t := r.totalRows; t.count > 0 {
		remarks = append(remarks, fmt.Sprintf("left out rows of totals: %d, from row %d", t.count, t.first))
	}
	if t := r.hiddenRows; t.count > 0 {
		remarks = append(remarks, fmt.Sprintf("read hidden rows like any other: %d, from row %d", t.count, t.first))
	}
	if r.hiddenColumns {
		remarks = append(remarks, "read hidden columns like any other; --exclude leaves them out")
	}
	return remarks
}
