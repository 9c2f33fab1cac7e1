package dataset

import (
	"fmt"
	"slices"
)

// A layout says what each column of a table is for.
type layout struct {
	in    *input
	notes notes
	rows  []*sampled // the sample, from the first record of data on
	body  []*sampled // those of them that have numbers and fit

	width    int
	required int      // a record may stop short of columns that have no name and no values
	given    []string // the names in the file, or nil if it has none
	header   *sampled
	columns  directory
	kinds    []kind
	lead     int // the first column in use

	label    []int // the columns that together label a row
	labelled labelKind
	series   []int
	long     int   // the column that names the series in long format, or -1
	longToo  []int // further ones
	marks    marks

	texts, counters []int // left out for what the sample has in them: see guesses

	doubtful bool // a few more rows could change the layout
}

func newLayout(in *input, rows []*sampled) (*layout, error) {
	l := &layout{in: in, notes: slices.Clone(in.notes), long: -1}
	if err := l.findColumns(rows); err != nil {
		return nil, err
	}
	l.kinds = columnKinds(l.body, l.width)
	l.lead = max(0, slices.IndexFunc(l.kinds, func(k kind) bool { return k != empty }))
	l.required = l.width
	for l.required > 1 && l.isPadding(l.required-1) {
		l.required--
	}
	l.doubtful = l.doubtful || l.mayStartWithHeader()
	var err error
	if in.opts.isLong() {
		err = l.assignLong(in.opts.Long)
	} else {
		err = l.assign()
	}
	if err != nil {
		return nil, err
	}
	if l.long < 0 && in.opts.Repeats != NoRepeats {
		return nil, errRepeatsNeedLong
	}
	l.settleMarks()
	return l, nil
}

// mayStartWithHeader reports whether more rows could show that the first is not
// data: it is like "Multiplier:,1,1" or "0,1,2".
func (l *layout) mayStartWithHeader() bool {
	if len(l.body) == 0 || len(l.body) > 4 || l.in.delimited == nil {
		return false
	}
	first := l.body[0]
	return len(l.body) == 1 && isCaption(first) || l.given == nil && l.width > 2 && first.Values[0] == 0 && step(first.Values) == 1
}

// findColumns finds the rows of data and the names of their columns.
func (l *layout) findColumns(rows []*sampled) error {
	f := &frame{in: l.in}
	switch names := l.in.names(); {
	case l.in.array != nil:
		f.width = l.in.array.p
	case names != nil:
		f.width = len(names)
		for _, name := range names {
			l.given = append(l.given, cleanName([]byte(name), &l.notes))
		}
		for _, key := range l.in.keys {
			if j := slices.Index(names, key); j >= 0 {
				l.in.index = append(l.in.index, j)
			}
		}
		for _, row := range rows {
			row.Pad(f.width)
		}
		if len(f.dataIn(rows)) == 0 && len(rows) < sampleRows {
			return noNumbers(rows)
		}
	default:
		var err error
		f, err = findFrame(l.in, rows)
		if err != nil {
			return err
		}
		if err := l.readHeader(f, rows); err != nil {
			return err
		}
	}
	l.width, l.rows = f.width, rows[f.start:]
	l.body = f.dataIn(l.rows)
	for _, row := range l.body {
		row.Pad(l.width)
	}
	given := l.given
	if given == nil {
		given = make([]string, l.width)
	}
	l.columns.noun, l.columns.names = "column", uniqueNames(given, &l.notes)
	return nil
}

func (l *layout) readHeader(f *frame, rows []*sampled) error {
	if err := f.checkMisfit(); err != nil {
		return err
	}
	if f.headed() {
		shifted := f.columns[f.width-1] != empty
		names, chosen := headerNames(f.headers, f.width, shifted, &l.notes)
		l.given, l.columns.aliases, l.header = names[0], names[1:], chosen
		rowNames := valuesOf(f.dataIn(rows[f.start:]), 0)
		if shifted && !f.fits(chosen) && f.columns[0] == numeric && !(allIntegers(rowNames) && distinctValues(rowNames)) {
			return f.raggedHeader(chosen)
		}
		// A first row of data with a field too many looks like row names.
		l.doubtful = !f.fits(chosen) && len(rowNames) < 3
		if chosen.numbers > 0 && l.in.opts.Header == GuessHeader {
			l.notes.add("took the numbers in %s %d as names; --header no makes them data", l.in.unit, chosen.Line)
		}
	} else if l.in.opts.Header == GuessHeader && (l.in.delimited != nil || l.in.ragged) && !l.in.opts.SeriesInRows {
		l.notes.add("found no header, so columns are named by position, from %s", defaultName(0))
	}
	var skipped tally
	for _, row := range rows[:f.start] {
		if row != l.header && (row.fault != nil || row.Filled() > 0) {
			skipped.add(row.Line)
		}
	}
	format := "skipped %s above the data"
	if len(f.headers) > 1 && l.header != nil {
		format = fmt.Sprintf("took the names from %s %d, and %s", l.in.unit, l.header.Line, format)
	}
	l.notes.addTally(format, skipped, l.in.unit, l.in.unit)
	return nil
}
