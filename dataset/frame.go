package dataset

import (
	"bytes"
	"math"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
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
			if afterBlank = true; (row.Len() > 1 || row.Len() == 1 && f.width == 1) && (headed || !titled) {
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

// fitsAsHeader allows one name too few: R gives its row names none, and some
// programs end only their data rows with a delimiter.
func (f *frame) fitsAsHeader(row *sampled) bool {
	return f.fits(row) || row.Len() == f.width-1 && (f.columns[f.width-1] == empty || row.Len() > 1 || row.Spans[0].Start > 0)
}

// headed reports whether a row so far names most of the columns, as a title
// padded with delimiters does not.
func (f *frame) headed() bool {
	return slices.ContainsFunc(f.headers, func(row *sampled) bool {
		filled := 0
		for _, k := range row.kinds {
			if k != empty {
				filled++
			}
		}
		return 2*filled > f.used || 2*filled == f.used && row.kind(f.lead) == empty || filled == f.width-1 && filled == row.Len()
	})
}

func (f *frame) isAllWords(row *sampled) bool {
	return row.readable() && row.words > 0 && row.numbers == 0 && f.fits(row)
}

// headerFollows reports whether one of the next rows has a word for every column.
func (f *frame) headerFollows(below []*sampled) bool {
	return f.used > 1 && f.in.opts.Header != NoHeader && slices.ContainsFunc(below[:min(len(below), 2*fewRows)], func(row *sampled) bool {
		return f.isAllWords(row) && row.words >= f.used
	})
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

// isHeader reports whether row is a header or a title, given the rows below it.
func (f *frame) isHeader(row *sampled, below []*sampled) bool {
	headed := f.headed()
	switch f.in.opts.Header {
	case WithHeader:
		if !headed {
			return true
		}
	case NoHeader:
		return row.numbers == 0 && row.words > 0 && row.Filled() < f.width
	}
	numbers, texts, stamped, misdated := f.againstColumns(row)
	switch {
	case !f.fits(row):
		return row.words > 0 && (row.numbers == 0 || !headed && row.words > row.numbers) || row.stamps > 1 && row.numbers == 0
	case stamped:
		return false
	case numbers == 0 && headed && f.width == 1: // a unit, or else a bad value
		return isRule(row) || row.words > 0 && (bytes.ContainsAny(row.Text(0)[:1], "[(") || !bytes.ContainsAny(row.Text(0), "0123456789"))
	case numbers == 0:
		return texts > 0 || misdated || headed && isRule(row) || !headed && row.words > 0
	case headed:
		return isCaption(row) && f.columns[0] != word || misdated && allIntegers(f.numbersIn(row))
	}
	first := row.kind(f.lead)
	return texts > numbers || misdated ||
		first == word && timeLikeness(string(row.Text(f.lead))) >= calendarName ||
		f.isNumberedHeader(row, f.dataIn(below))
}

// isCaption reports whether row starts like "Multiplier:".
func isCaption(row *sampled) bool {
	return row.kind(0) == word && bytes.HasSuffix(row.Text(0), []byte(":"))
}

// isRule reports whether row is dashes, as under a header or for "no unit".
func isRule(row *sampled) bool {
	for j := range row.Len() {
		if len(bytes.Trim(row.Text(j), "-")) > 0 {
			return false
		}
	}
	return true
}

// isNumberedHeader recognises names that are numbers: the 0, 1, 2 of a data
// frame, channel numbers, years or wavelengths.
func (f *frame) isNumberedHeader(row *sampled, below []*sampled) bool {
	if len(below) == 0 {
		return false
	}
	names, next := f.numbersIn(row), f.numbersIn(below[0])
	cornered := row.kind(f.lead) == word || row.kind(f.lead) == empty && below[0].kind(f.lead) != empty
	fromZero := names[0] == 0 && (len(names) == 1 || step(names) == 1)
	counts := len(names) >= fewRows || len(names) >= 4 && fromZero && len(below) >= 4 ||
		cornered && (len(names) >= 4 || names[0] >= 1000 && len(names) >= 3)
	if counts && step(names) > 0 && step(next) == 0 {
		return true
	}
	if row.kind(f.lead) == empty && cornered && fromZero && (f.columns[f.lead] != numeric || anyNumber(below[0].Record, f.lead) == 0) {
		return true
	}
	var values []float64
	for _, other := range below[:min(len(below), fewRows)] {
		values = append(values, f.numbersIn(other)...)
	}
	if all := len(values); !allIntegers(names) || len(names) < 2 || 2*len(slices.DeleteFunc(values, isInteger)) < all {
		return false // it is not a row of integers above fractions
	}
	if cornered {
		return distinctValues(names)
	}
	return len(below) >= 4 && (fromZero || len(names) >= 5 && slices.IsSorted(names) && distinctValues(names))
}

func (f *frame) numbersIn(row *sampled) []float64 {
	var values []float64
	for j, column := range f.columns {
		if column == numeric && row.kind(j) == numeric {
			values = append(values, anyNumber(row.Record, j))
		}
	}
	return values
}

func isInteger(v float64) bool { return v == math.Trunc(v) }

func allIntegers(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return !isInteger(v) })
}

// step returns the constant difference between values, or 0 if there is none.
func step(values []float64) float64 {
	if len(values) < 2 {
		return 0
	}
	d := (values[len(values)-1] - values[0]) / float64(len(values)-1)
	for i, v := range values {
		if !(math.Abs(v-values[0]-float64(i)*d) <= 0.01*math.Abs(d)) {
			return 0
		}
	}
	return d
}

// adoptComment takes the names from a comment just above the data, which is
// where NumPy and gnuplot put them.
func (f *frame) adoptComment(comment *sampled) {
	if comment != nil && !f.headed() && f.in.opts.Header != NoHeader && comment.Len() == f.width &&
		comment.words > 0 && comment.numbers+comment.stamps == 0 && !bytes.Contains(comment.Text(0), []byte(":")) {
		f.headers, f.misfit = []*sampled{comment}, nil
	}
}

// checkMisfit refuses names that do not match the data. Between spaces a title
// looks the same, so there it is only skipped.
func (f *frame) checkMisfit() error {
	if f.misfit == nil || f.headed() || f.misfit.Filled() < 2 || f.in.opts.Header == NoHeader ||
		f.in.delimited != nil && f.in.delimited.Delimiter() == text.Spaces {
		return nil
	}
	return f.raggedHeader(f.misfit)
}

func (f *frame) raggedHeader(header *sampled) error {
	return &RowError{Line: header.Line, unit: f.in.unit, Err: record.Errorf(ErrFormat,
		"the header has %s but the rows below have %s; give --header no if it is a title, or --delimiter",
		counted(header.Len(), "name"), counted(f.width, "field"))}
}

func noNumbers(rows []*sampled) error {
	var filled []*sampled
	for _, row := range rows {
		if row.fault != nil {
			return row.fault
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
