package dataset

import (
	"bytes"
	"math"
	"slices"
	"unicode"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// furniture is a rowReader's account of the records among the data that are not
// rows of it: blank lines, comments, repeated headers, totals and footers.
//
// Two sorts can be judged only by what follows. An empty row is a gap, and
// words are an error, unless the table turns out to have ended.
type furniture struct {
	comments, headers, summaries, gaps, untimed tally

	blanks       tally // awaiting a row
	footers      tally // likewise
	footerErr    error // of the first footer
	due          int   // gaps to return before held
	held         *record.Record
	doubleSpaced bool
}

func (f *furniture) awaiting() bool { return f.blanks.count > 0 || f.footerErr != nil }

// isBlank deals with a record that has nothing in it, unless it is to be read
// as a row of missing values at once.
func (r *rowReader) isBlank(rec *record.Record) bool {
	switch {
	case r.labelled != unlabelled || r.in.opts.SeriesInRows: // a gap would have had its label
		return true
	case r.in.array != nil || r.in.names() != nil:
		return false
	case r.width == 1 && rec.Len() == 0 && (r.doubleSpaced || r.in.delimited == nil && !r.in.ragged):
		return true
	case r.width > 1 && rec.Len() < r.required && !r.in.ragged:
		return true
	case r.in.live() && rec.Len() > 0:
		return false
	}
	r.blanks.add(rec.Line)
	return true
}

// isDoubleSpaced reports whether a blank line follows every row.
func isDoubleSpaced(rows []*sampled) bool {
	for i := 1; i < len(rows); i++ {
		if rows[i-1].Len() > 0 && rows[i].Len() > 0 {
			return false
		}
	}
	return len(rows) > 1
}

// release deals with what was awaiting a row, now that rec is one.
func (r *rowReader) release(rec *record.Record) error {
	err := r.footerErr
	r.held, r.due, r.line = rec, r.blanks.count, r.blanks.first-1
	r.blanks, r.footers, r.footerErr = tally{}, tally{}, nil
	return err
}

// emitGap makes the current row one of missing values, if one is due.
func (r *rowReader) emitGap() bool {
	if r.due == 0 {
		return false
	}
	for k := range r.values {
		r.values[k] = math.NaN()
	}
	r.due, r.count, r.line = r.due-1, r.count+1, r.line+1
	r.gaps.add(r.line)
	return true
}

func (r *rowReader) isFurniture(rec *record.Record) bool {
	return r.repeatsHeader(rec) || isSummary(rec) && !r.in.opts.SeriesInRows || r.isFooter(rec)
}

// excuse returns err, which rec caused, unless rec is furniture.
func (r *rowReader) excuse(rec *record.Record, err error) error {
	switch {
	case r.repeatsHeader(rec):
		r.headers.add(rec.Line)
	case isSummary(rec) && !r.in.opts.SeriesInRows:
		r.summaries.add(rec.Line)
	case r.isFooter(rec):
		if r.footers.add(rec.Line); r.footerErr == nil {
			r.footerErr = err
		}
	default:
		return err
	}
	return nil
}

func (r *rowReader) repeatsHeader(rec *record.Record) bool {
	if r.header == nil || rec.Filled() != r.header.Filled() {
		return false
	}
	for j := range rec.Filled() {
		if !bytes.Equal(bytes.TrimPrefix(rec.Text(j), []byte("\ufeff")), r.header.Text(j)) {
			return false
		}
	}
	return true
}

var summaryWords = [...]string{
	"total", "totals", "grand total", "subtotal", "sum", "mean", "average", "avg", "median", "min", "max",
	"minimum", "maximum", "std", "stdev", "count", "summe", "gesamt", "mittelwert", "somme", "moyenne", "totale", "totaal",
}

// isSummary reports whether the first text in rec is a word such as "Total".
func isSummary(rec *record.Record) bool {
	for j := range rec.Len() {
		if !rec.Empty(j) {
			first := bytes.TrimRight(rec.Text(j), ":. ")
			return slices.ContainsFunc(summaryWords[:], func(w string) bool {
				return len(first) == len(w) && bytes.EqualFold(first, []byte(w))
			})
		}
	}
	return false
}

// isFooter reports whether rec is words that do not fill the table's width,
// such as "Source: …". In a single column they would be a bad value.
func (r *rowReader) isFooter(rec *record.Record) bool {
	if r.in.live() || r.width == 1 || r.in.delimited == nil && !r.in.ragged {
		return false
	}
	row := classify(rec, r.in.opts.Missing)
	first := slices.IndexFunc(row.kinds, func(k kind) bool { return k != empty })
	if first < 0 || row.kinds[first] != word || !bytes.ContainsFunc(rec.Text(first), unicode.IsLetter) && r.delimiter() != ' ' ||
		rec.Text(first)[0]-'0' <= 9 && !bytes.ContainsRune(rec.Text(first), ' ') {
		return false
	}
	if r.delimiter() == ' ' {
		return row.words >= 2 && row.words > row.numbers
	}
	return row.numbers == 0 && rec.Filled() != r.required
}

func (r *rowReader) noteFurniture(n *notes) {
	unit := r.in.unit
	if source, ok := r.in.source.(record.Annotated); ok {
		*n = append(*n, source.Remarks()...)
	}
	n.addTally("skipped %s", r.comments, "comment", unit)
	n.addTally("skipped %s", r.headers, "repeated header", unit)
	n.addTally("skipped %s, such as a total", r.summaries, "summary row", unit)
	n.addTally("skipped %s of text below the data", r.footers, unit, unit)
	n.addTally("counted %s as missing values", r.gaps, "empty row", unit)
	n.addTally("kept %s without a readable time", r.untimed, "row", unit)
}
