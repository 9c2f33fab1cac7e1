package dataset

import (
	"math"
	"slices"
	"strings"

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
			role = l.numberRole(j)
			if role != unlabelled {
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
		indexes = indexes[:len(indexes)-1]
		if best == last {
			best = slices.Max(append(indexes, -1))
		}
	}
	switch {
	case opts.Time != "":
		best, err = l.columns.find("--time", opts.Time)
		if err != nil {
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
	if l.labelled == byWords && !opts.SeriesInRows && len(l.label) == 1 {
		l.notes.add(asItStands)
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
		if times := slices.Index(l.kinds, clock); k == date && times >= 0 && (times == j+1 || times == j-1) && !l.hasClock(j) && !l.hasDuration(times) {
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

func (l *layout) hasDuration(j int) bool {
	return slices.ContainsFunc(l.body, func(row *sampled) bool {
		s, ok := stamp.Parse(row.Text(j))
		return ok && s.Cycle != stamp.Day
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
