package xlsx

import (
	"bytes"
	"encoding/xml"
	"math"
	"strconv"
	"time"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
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
	pending int // the number of the row whose start has been read, or 0
	text    []byte
}

// Rows starts to read a sheet.
func (w *Workbook) Rows(sheet Sheet) (*Rows, error) {
	file := findPart(w.archive, sheet.part)
	if file == nil {
		return nil, record.Errorf(record.ErrFormat, "the workbook is damaged: sheet %.60q is not in it", sheet.Name)
	}
	in, err := newDecoder(file)
	return &Rows{book: w, in: in}, err
}

// Next returns the next row, be it empty.
func (r *Rows) Next() (*record.Record, error) {
	r.rec.Reset(r.rec.Line + 1)
	for r.pending == 0 {
		e, err := r.in.element()
		if err != nil {
			return nil, err
		}
		if e.Name.Local != "row" {
			continue
		}
		if r.pending, err = strconv.Atoi(attribute(e, "r")); err != nil {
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
			j = column(attribute(e, "r"), j)
			err = r.readCell(e, j)
			j++
		}
		if err != nil {
			return nil, err
		}
	}
	return &r.rec, nil
}

// column returns the column of a reference such as AB12, or next if it has none.
func column(reference string, next int) int {
	j := 0
	for i := 0; i < len(reference) && reference[i] >= 'A' && j <= maxColumns; i++ {
		j = 26*j + int(reference[i]&31)
	}
	if j == 0 {
		return next
	}
	return j - 1
}

func (r *Rows) readCell(e xml.StartElement, j int) (err error) {
	if j >= maxColumns {
		return record.Errorf(record.ErrLimit, "row %d has more than a sheet's limit of %d columns", r.rec.Line, maxColumns)
	}
	if r.text, err = r.in.text(r.text[:0]); err != nil || len(r.text) == 0 {
		return err
	}
	switch attribute(e, "t") {
	case "s":
		i, err := strconv.Atoi(string(r.text))
		if err != nil || i < 0 || i >= len(r.book.strings) {
			return record.Errorf(record.ErrFormat, "the workbook is damaged: row %d refers to text that is not in it", r.rec.Line)
		}
		r.text = append(r.text[:0], r.book.strings[i]...)
	case "", "n", "b":
		v, err := strconv.ParseFloat(string(r.text), 64)
		if err != nil {
			break
		}
		style, _ := strconv.Atoi(attribute(e, "s"))
		if style < 0 || style >= len(r.book.dateStyles) || !r.book.dateStyles[style] || !(v >= 0 && v < 3e6) {
			r.rec.SetNumber(j, v)
			return nil
		}
		r.text = r.book.appendDate(r.text[:0], v)
	}
	if len(r.rec.Bytes)+len(r.text) > record.MaxLine {
		return errLongCell
	}
	r.rec.SetText(j, bytes.TrimSpace(r.text))
	return nil
}

// appendDate appends the date or time that a count of days stands for.
func (w *Workbook) appendDate(dst []byte, days float64) []byte {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if w.from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < 60 { // Excel counts a 29 February 1900
		epoch = epoch.AddDate(0, 0, 1)
	}
	t := time.UnixMilli(epoch.UnixMilli() + int64(math.Round(days*86400e3))).UTC()
	if days < 1 {
		return t.AppendFormat(dst, "15:04:05.999")
	}
	return stamp.Append(dst, t)
}
