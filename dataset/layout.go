package dataset

import (
	"fmt"
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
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
	long     int // the column that names the series in long format, or -1
	marks    marks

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
	return l, l.settleMarks()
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
		for _, row := range rows {
			row.Pad(f.width)
		}
		if len(f.dataIn(rows)) == 0 && len(rows) < sampleRows {
			return noNumbers(rows)
		}
	default:
		var err error
		if f, err = findFrame(l.in, rows); err != nil {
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

// isPadding reports whether column j is only the trace of a trailing delimiter
// or a margin. Without a header it could be a series that starts late, so only a
// stream, which cannot drop it at the end, takes it for that.
func (l *layout) isPadding(j int) bool {
	if l.kinds[j] != empty || l.in.array != nil {
		return false
	}
	if l.given == nil {
		return l.in.ragged && j < l.lead ||
			l.in.streaming && !l.in.opts.SeriesInRows && l.in.delimited != nil && j == l.width-1 && len(l.body) >= fewRows
	}
	return l.given[j] == ""
}

// assign gives each column of a table in wide format its part.
func (l *layout) assign() error {
	opts := l.in.opts
	choices := make([]choice, l.width)
	var err error
	if !opts.SeriesInRows {
		if choices, err = l.columns.choices(opts); err != nil {
			return err
		}
	}
	indexes, err := l.findLabel(choices)
	if err != nil {
		return err
	}
	var texts, stamps, counters []string
	dated := opts.SeriesInRows && l.headerIsDates()
	for j, name := range l.columns.names[:l.required] {
		switch k := l.kinds[j]; {
		case choices[j] == unwanted || slices.Contains(l.label, j):
		case choices[j] == wanted:
			l.series = append(l.series, j)
		case l.isPadding(j) && j < l.lead:
		case k == word || dated && !isStamp(l.given[j]):
			texts = append(texts, name)
			l.doubtful = l.doubtful || len(l.body) < 3
		case k.isStamp():
			stamps = append(stamps, name)
		case slices.Contains(indexes, j):
			counters = append(counters, name)
		default:
			l.series = append(l.series, j)
		}
	}
	if len(l.series) == 0 && len(opts.Columns)+len(opts.Exclude) > 0 {
		return errNoneLeft
	} else if len(l.series) == 0 {
		return record.Errorf(ErrFormat, "there is no column of numbers to analyse among %s", list(l.columns.names))
	}
	if opts.Time == "" && !opts.SeriesInRows {
		if isLong, err := l.guessOtherLayout(); isLong || err != nil {
			return err
		}
	}
	if dated {
		l.notes.addColumns("left out %s: not a date", texts)
	} else {
		l.notes.addColumns("left out %s: text, not numbers", texts)
	}
	l.notes.addColumns("left out %s: dates or times", stamps)
	l.notes.addColumns("left out %s: an index or a time, not a series", counters)
	return nil
}

// headerIsDates reports whether most columns are named by dates or times.
func (l *layout) headerIsDates() bool {
	count := 0
	for _, name := range l.given {
		if isStamp(name) {
			count++
		}
	}
	return count >= 4 && 2*count > l.width
}

func isStamp(name string) bool {
	_, ok := stamp.Parse([]byte(name))
	return ok
}

// guessOtherLayout notices a table that is not one row for each time point.
func (l *layout) guessOtherLayout() (isLong bool, err error) {
	if l.labelled != byStamp && l.headerIsDates() {
		return false, record.Errorf(ErrAmbiguous,
			"the columns are named by dates, so each row seems to be a series: give --series-in rows, or --time none to read it as it is")
	}
	timeColumn := slices.IndexFunc(l.given, func(name string) bool { return timeLikeness(name) >= timeName })
	if l.labelled == byStamp || l.labelled == byTime {
		timeColumn = l.label[0]
	}
	if timeColumn < 0 {
		return false, nil
	}
	names := l.namesOfSeries(timeColumn)
	if names < 0 {
		return false, nil
	}
	values := slices.DeleteFunc(slices.Clone(l.series), func(j int) bool { return j == timeColumn })
	if len(values) != 1 || l.in.live() || len(l.label) > 1 {
		return false, l.looksLong(timeColumn, names, values)
	}
	long := Long{l.columns.names[timeColumn], l.columns.names[names], l.columns.names[values[0]]}
	l.notes.add("read the file in long format, as with --long %q", long.Time+","+long.Series+","+long.Value)
	return true, l.assignLong(long)
}

// namesOfSeries returns a column of text that tells apart rows of the same
// time, if most times are repeated; otherwise -1.
func (l *layout) namesOfSeries(timeColumn int) int {
	times, seen := make([]string, len(l.body)), map[string]bool{}
	for i, row := range l.body {
		if times[i] = string(row.AppendCell(nil, timeColumn)); len(l.label) > 1 {
			times[i] = string(appendLabel(nil, row.Record, l.label))
		}
		seen[times[i]] = true
	}
	if len(l.body) < 4 || 4*len(seen) > 3*len(l.body) {
		return -1
	}
	for j, k := range l.kinds {
		if k != word || j == timeColumn {
			continue
		}
		pairs, names := map[[2]string]bool{}, map[string]bool{}
		for i, row := range l.body {
			pairs[[2]string{times[i], string(row.Text(j))}], names[string(row.Text(j))] = true, true
		}
		if 10*len(pairs) > 9*len(l.body) && (4*len(names) <= 3*len(l.body) || len(seen) == 1) {
			return j
		}
	}
	return -1
}

func (l *layout) looksLong(timeColumn, names int, values []int) error {
	all, value := l.columns.names, "VALUE"
	if len(values) == 1 {
		value = all[values[0]]
	}
	return record.Errorf(ErrAmbiguous,
		"the times in %.60q come round again, as in long format: give --long %q, or --time %.60q to take each row as a time point; the columns of values are %s",
		all[timeColumn], all[timeColumn]+","+all[names]+","+value, all[timeColumn], list(pick(all, values)))
}

func (l *layout) assignLong(long Long) error {
	var columns [3]int
	for i, name := range [...]string{long.Time, long.Series, long.Value} {
		var err error
		if columns[i], err = l.columns.find("--long", name); err != nil {
			return err
		}
	}
	l.setLabel(columns[0], true)
	l.long, l.series = columns[1], []int{columns[2]}
	return nil
}
