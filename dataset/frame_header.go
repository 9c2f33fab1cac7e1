package dataset

import (
	"bytes"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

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
