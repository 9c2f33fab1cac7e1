package dataset

import (
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
)

// assign gives each column of a table in wide format its part.
func (l *layout) assign() error {
	opts := l.in.opts
	choices := make([]choice, l.width)
	var err error
	if !opts.SeriesInRows {
		choices, err = l.columns.choices(opts)
		if err != nil {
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
			if !dated {
				l.texts = append(l.texts, j)
			}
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

func (l *layout) assignLong(long Long) error {
	labels := []string{long.Series}
	if !slices.Contains(l.columns.names, long.Series) {
		labels = strings.Split(long.Series, "+")
	}
	var columns []int
	for _, name := range append([]string{long.Time, long.Value}, labels...) {
		j, err := l.columns.find("--long", name)
		if err != nil {
			return err
		}
		columns = append(columns, j)
	}
	l.setLabel(columns[0], true)
	l.series, l.long, l.longToo, l.texts = []int{columns[1]}, columns[2], columns[3:], nil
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
