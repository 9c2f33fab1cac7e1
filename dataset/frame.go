package dataset

import (
	"bytes"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// A frame is where the table lies among the first records of a file that does
// not name its columns apart: below any titles, comments and header rows.
type frame struct {
	in      *input
	width   int
	columns []kind // a first estimate, which header rows may have swayed
	lead    int    // the first column that is in use
	used    int    // how many are

	headers []*sampled // the last run of rows that could name the columns
	misfit  *sampled   // text just above the data that does not fit them
	start   int        // the index of the first record of data
}

func findFrame(in *input, rows []*sampled) (*frame, error) {
	f := &frame{in: in, width: tableWidth(rows, in.ragged), start: -1}
	f.columns = columnKinds(f.dataIn(rows), f.width)
	for j, k := range slices.Backward(f.columns) {
		if k != empty {
			f.lead, f.used = j, f.used+1
		}
	}
	if f.used == 0 {
		return nil, noNumbers(rows)
	}
	var comment *sampled
	titled, afterBlank := false, false
	propose := func(i int) {
		if f.start < 0 {
			f.start = i
		}
	}
	for i, row := range rows {
		headed := f.headed()
		switch {
		case row.fault != nil:
			if headed || in.delimited == nil || i > 0 && rows[i-1].numbers > 0 || !slices.ContainsFunc(rows[i:], f.isAllWords) {
				propose(i)
			}
		case row.Comment:
			comment = row
		case row.Filled() == 0:
			afterBlank = true
			if (row.Len() > 1 || row.Len() == 1 && f.width == 1) && (headed || !titled) {
				propose(i)
			}
		case f.isHeader(row, rows[i+1:]):
			if f.fitsAsHeader(row) {
				if afterBlank {
					f.headers = nil
				}
				f.headers, f.misfit, f.start = append(f.headers, row), nil, -1
			} else if headed {
				propose(i) // a bad row, which will be reported
			} else {
				f.misfit, f.start = row, -1
			}
			titled, afterBlank, comment = true, false, nil
		case !headed && (row.numbers == 0 || row.kind(f.lead) == word) && f.headerFollows(rows[i+1:]):
			titled = true
		case f.isData(row):
			propose(i)
			f.adoptComment(comment)
			return f, nil
		case headed || row.words == 0 || row.Filled() == f.width && !isCaption(row):
			propose(i)
		default:
			titled = true
		}
	}
	if f.start < 0 {
		return nil, noNumbers(rows)
	}
	return f, nil
}

// tableWidth returns the width that holds the most numbers, a header's vote included.
func tableWidth(rows []*sampled, ragged bool) int {
	votes, width := map[int]int{}, 0
	for _, row := range rows {
		if !row.readable() || row.Len() == 0 {
			continue
		}
		if ragged {
			width = max(width, row.Len())
			continue
		}
		if row.numbers == 0 {
			votes[row.Len()] += row.words
		} else if votes[row.Len()] += row.numbers + row.stamps; votes[row.Len()] > votes[width] || width == 0 {
			width = row.Len()
		}
	}
	return width
}

// dataIn returns the rows that have numbers and fit the table.
func (f *frame) dataIn(rows []*sampled) []*sampled {
	return slices.DeleteFunc(slices.Clone(rows), func(row *sampled) bool {
		return !row.readable() || row.numbers == 0 || !f.fits(row)
	})
}

func (f *frame) fits(row *sampled) bool {
	return row.Filled() <= f.width && (row.Len() >= f.width || f.in.ragged)
}

// againstColumns counts the numbers and the texts in the numeric columns of
// row, and reports whether a column of stamps has a stamp or a word.
func (f *frame) againstColumns(row *sampled) (numbers, texts int, stamped, misdated bool) {
	for j, column := range f.columns {
		switch k := row.kind(j); {
		case column == numeric && k == numeric:
			numbers++
		case column == numeric && k >= date:
			texts++
		case column.isStamp():
			stamped, misdated = stamped || k.isStamp(), misdated || k == word
		}
	}
	return numbers, texts, stamped, misdated
}

// isData reports whether row is, beyond doubt, a row of the table.
func (f *frame) isData(row *sampled) bool {
	numbers, texts, stamped, misdated := f.againstColumns(row)
	sparse := row.words > 0 && 2*(numbers+row.words) <= f.used+1 && f.used > 2
	return f.fits(row) && (stamped || numbers > 0 && texts == 0 && !misdated && (f.headed() || !sparse))
}

func noNumbers(rows []*sampled) error {
	var filled []*sampled
	for _, row := range rows {
		if row.fault != nil {
			return row.fault
		}
		if bytes.Contains(row.Bytes, []byte(record.Uncalculated)) {
			return &RowError{Line: row.Line, unit: "row", Err: errUncalculated}
		}
		if !row.Comment && row.Filled() > 0 {
			filled = append(filled, row)
		}
	}
	switch len(filled) {
	case 0:
		return record.Errorf(ErrFormat, "it is empty: there are no rows of data")
	case 1:
		return record.Errorf(ErrFormat, "it has a header but no rows of data")
	}
	last := filled[len(filled)-1]
	return record.Errorf(ErrFormat, "no column of numbers in %s; the last starts with %.40q", counted(len(filled), "row"), last.AppendCell(nil, 0))
}
