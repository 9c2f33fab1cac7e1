package dataset

import (
	"math"
	"slices"
	"strings"
	"unicode"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
	"github.com/hdcd-go/hdcd/dataset/internal/text"
)

// A labelKind is what the label of a row says about its place in time.
type labelKind int

const (
	unlabelled labelKind = iota
	byWords              // nothing
	byIndex              // a count, which may run either way
	byTime               // a number that grows with time
	byStamp              // a date or a time of day
)

// How strongly the name of a column says that it is no series.
const (
	otherName    = iota
	hintName     // such as elapsed_time, but also response_time
	indexName    // such as id
	calendarName // such as month, which goes round
	timeName     // such as t, which might also be a temperature
	stampName    // such as timestamp
)

func timeLikeness(name string) int {
	switch name {
	case "t":
		return timeName
	case "T", "X", "x", "n", "i", "k":
		return indexName
	}
	bare := name
	if i := strings.IndexAny(name, "(["); i > 0 { // a unit
		bare = name[:i]
	}
	switch folded := fold(bare); folded {
	case "timestamp", "datetime", "date", "datum", "fecha", "unixtime", "ts", "zeitstempel":
		return stampName
	case "time", "t", "zeit", "temps", "tiempo", "epoch", "times", "timems", "timesec", "elapsed", "period", "when":
		if folded == "t" && bare[0] == 'T' {
			return indexName
		}
		return timeName
	case "year", "quarter", "month", "week", "weekday", "day", "hour", "minute", "second", "jahr", "monat", "tag":
		return calendarName
	case "index", "idx", "id", "row", "rownames", "rowid", "no", "nr", "obs", "sample", "step", "tick", "frame", "iteration",
		"seq", "position", "pos", "unnamed0", "indexlevel0", "level0", "seconds", "sec", "ms", "millis", "minutes", "hours", "days":
		return indexName
	}
	for part := range strings.FieldsFuncSeq(strings.ToLower(name), func(r rune) bool { return !unicode.IsLetter(r) }) {
		switch part {
		case "year", "month", "week", "day", "epoch", "index", "id", "ts", "at", "step", "sample":
			return hintName
		}
		if strings.Contains(part, "time") || strings.HasPrefix(part, "date") || strings.HasSuffix(part, "date") {
			return hintName
		}
	}
	return otherName
}

// findLabel chooses the label of the rows. It also returns every column of
// numbers that is an index or a time, chosen or not.
func (l *layout) findLabel(choices []choice) (indexes []int, err error) {
	opts := l.in.opts
	if opts.Time == NoTime && !slices.Contains(l.given, NoTime) {
		return nil, nil
	}
	best, bestKind := -1, unlabelled
	for j, k := range l.kinds {
		role := unlabelled
		switch {
		case k.isStamp():
			role = byStamp
		case choices[j] == wanted || l.in.array != nil:
		case k == numeric:
			if role = l.numberRole(j); role != unlabelled {
				indexes = append(indexes, j)
			}
		case k == word && (j == l.lead || slices.Contains(l.in.index, j)) && l.isDistinct(j),
			k == word && timeLikeness(l.columns.names[j]) >= calendarName:
			role = byWords
		}
		if role > bestKind || k == date && best >= 0 && l.kinds[best] == clock {
			best, bestKind = j, role
		}
	}
	if len(indexes) > 0 && !l.hasCandidateBesides(indexes) && opts.Time == "" {
		// Something has to be analysed, so the last is a series after all.
		last := indexes[len(indexes)-1]
		if indexes = indexes[:len(indexes)-1]; best == last {
			best = slices.Max(append(indexes, -1))
		}
	}
	switch {
	case opts.Time != "":
		if best, err = l.columns.find("--time", opts.Time); err != nil {
			return nil, err
		}
		l.setLabel(best, true)
	case opts.SeriesInRows && slices.Contains(l.kinds, word):
		for j, k := range l.kinds {
			if k == word {
				l.label, l.labelled = append(l.label, j), byWords
			}
		}
	case best >= 0:
		l.setLabel(best, bestKind == byTime)
		l.joinCalendar(indexes)
		if l.labelled != byStamp {
			l.notes.addColumns("took %s as the label of the rows, not as a series; --time chooses another, or none", pick(l.columns.names, l.label))
		}
	}
	return indexes, nil
}

// hasCandidateBesides reports whether any other column could be a series.
func (l *layout) hasCandidateBesides(columns []int) bool {
	candidates := 0
	for _, k := range l.kinds[:l.required] {
		if k <= numeric {
			candidates++
		}
	}
	return candidates > len(columns)
}

// setLabel makes column j the label, with the time of day if that is beside it.
func (l *layout) setLabel(j int, isTime bool) {
	l.label = []int{j}
	switch k := l.kinds[j]; {
	case k.isStamp():
		l.labelled = byStamp
		if times := slices.Index(l.kinds, clock); k == date && times >= 0 && (times == j+1 || times == j-1) && !l.hasClock(j) {
			l.label = append(l.label, times)
		}
	case k == numeric && isTime:
		l.labelled = byTime
	case k == numeric:
		l.labelled = byIndex
	default:
		l.labelled = byWords
	}
}

func (l *layout) hasClock(j int) bool {
	return slices.ContainsFunc(l.body, func(row *sampled) bool {
		s, _ := stamp.Parse(row.Text(j))
		return s.HasClock
	})
}

// joinCalendar makes one label of columns such as year, month and day.
func (l *layout) joinCalendar(indexes []int) {
	parts := slices.DeleteFunc(slices.Clone(indexes), func(j int) bool { return timeLikeness(l.columns.names[j]) != calendarName })
	if len(parts) > 1 && slices.Contains(parts, l.label[0]) {
		l.label, l.labelled = parts, byWords
		if names := fold(strings.Join(pick(l.columns.names, parts), "")); names == "yearmonth" || names == "yearmonthday" || names == "yearmonthdayhour" {
			l.labelled = byStamp
		}
	}
}

// numberRole says whether a column of numbers is a time or an index. It takes
// both a telling name or place and values that behave like one.
func (l *layout) numberRole(j int) labelKind {
	name, unnamed := otherName, l.given == nil
	if l.given != nil {
		name, unnamed = timeLikeness(l.given[j]), l.given[j] == ""
	}
	if name == otherName && j != l.lead && !slices.Contains(l.in.index, j) {
		return unlabelled
	}
	values := valuesOf(l.body, j)
	var trend direction
	for _, v := range values {
		trend.add(v, 0)
	}
	integers, few := allIntegers(values), len(values) < fewRows
	steady := len(values) == 1 || trend.ups+trend.downs > 0 && 20*min(trend.ups, trend.downs) <= max(trend.ups, trend.downs)
	strict := len(values) == 1 || steady && 10*trend.ties <= len(values)
	if name == indexName && len(l.given[j]) == 1 && !integers { // x or T
		name = otherName
	}
	switch {
	case l.in.opts.SeriesInRows: // a first time point can look like anything
		named := l.given != nil && distinctValues(values) && (unnamed || name >= indexName)
		counted := len(values) >= 3 && step(values) == 1 && !allIntegers(l.body[0].Values)
		if j == l.lead && integers && (named || counted) {
			return byIndex
		}
	case name == stampName, name == timeName && steady,
		(name == timeName || name == hintName) && isEpoch(slices.Min(values)) && isEpoch(slices.Max(values)):
		return byTime
	case name == calendarName && integers && (few || 4*min(trend.ups, trend.downs) <= len(values)):
		if steady && (strict || fold(l.given[j]) == "year") {
			return byTime
		}
		return byIndex
	case name >= hintName && strict && (name == indexName || !few || j == l.lead):
		l.doubtful = l.doubtful || few && (len(values) < 3 || step(values) == 0)
		if name == hintName && !strings.Contains(fold(l.given[j]), "id") && !strings.Contains(fold(l.given[j]), "index") {
			return byTime
		}
		return byIndex
	case slices.Contains(l.in.index, j),
		j == l.lead && unnamed && l.given != nil && (integers && distinctValues(values) || strict):
		return byIndex
	case j != l.lead:
	case unnamed && steady && isEpoch(values[0]):
		if l.doubtful = l.doubtful || few; len(values) >= 3 {
			return byTime
		}
	case !few && step(values) != 0:
		return byIndex
	case few && (values[0] == 0 || values[0] == 1) && (len(values) == 1 || step(values) == 1):
		l.doubtful = l.doubtful || !allIntegers(l.body[0].Values)
	}
	if name == hintName && strict {
		l.doubtful = true
	}
	return unlabelled
}

// isEpoch reports whether v could be a recent time in seconds since 1970, or in
// thousandths, millionths or billionths of them, or a date such as 20240131.
func isEpoch(v float64) bool {
	if isInteger(v) && v > 19000000 && v < 21000000 {
		return !math.IsNaN(stamp.Compact(int(v)))
	}
	for range 4 {
		if v >= 1.1e9 && v < 2.2e9 {
			return true
		}
		v /= 1000
	}
	return false
}

func valuesOf(rows []*sampled, j int) []float64 {
	var values []float64
	for _, row := range rows {
		if row.kind(j) == numeric {
			values = append(values, anyNumber(row.Record, j))
		}
	}
	return values
}

func distinctValues(values []float64) bool {
	return len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values)
}

func (l *layout) isDistinct(j int) bool {
	texts := make([]string, len(l.body))
	for i, row := range l.body {
		texts[i] = string(row.Text(j))
	}
	return 10*distinct(texts) > 9*len(texts)
}

// appendLabel appends the given cells of rec in UTF-8, joined as a date if they
// are numbers and otherwise by spaces.
func appendLabel(dst []byte, rec *record.Record, columns []int) []byte {
	for i, j := range columns {
		isNumber := !math.IsNaN(rec.Values[j])
		switch {
		case i == 0 || rec.Empty(j) || len(dst) == 0:
		case isNumber && i < 3:
			dst = append(dst, '-')
		default:
			dst = append(dst, ' ')
		}
		if isNumber {
			dst = rec.AppendCell(dst, j)
		} else {
			dst = text.AppendUTF8(dst, rec.Text(j))
		}
	}
	return dst
}
