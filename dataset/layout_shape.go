package dataset

import (
	"slices"

	"github.com/hdcd-go/hdcd/dataset/internal/record"
	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
	"github.com/hdcd-go/hdcd/engine"
)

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

// namesOfSeries returns a column of text that tells apart rows of the same
// time, if most times are repeated; otherwise -1.
func (l *layout) namesOfSeries(timeColumn int) int {
	times, seen := make([]string, len(l.body)), map[string]bool{}
	for i, row := range l.body {
		times[i] = string(row.AppendCell(nil, timeColumn))
		if len(l.label) > 1 {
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

// checkOrientation speaks up when rows and columns seem to be the wrong way round.
func checkOrientation(t *Table, seriesInRows bool) error {
	n, p := t.Matrix.Dims()
	switch {
	case n == 1 && p > 1 && seriesInRows:
		return record.Errorf(engine.ErrShape, "it has only one column of numbers, which is one time point; leave out --series-in rows if it is a series")
	case n == 1 && p > 1:
		return record.Errorf(engine.ErrShape, "it has only one row of numbers, which is one time point; give --series-in rows if it is a series")
	case !seriesInRows && p > 2*n && t.times.count == 0 && t.Names[0] == defaultName(t.Columns[0]) && isSmoothAcross(t.Matrix):
		(*notes)(&t.Notes).add("values vary far less along each row than down each column; if each row is a series, give --series-in rows")
	}
	return nil
}

// isSmoothAcross reports whether, in a corner of m, values are nearly always
// closer to their neighbour in the next series than at the next time.
func isSmoothAcross(m engine.Matrix) bool {
	n, p := m.Dims()
	closer, all := 0, 0
	for t := range min(n, 64) - 1 {
		for j := range min(p, 64) - 1 {
			across, down := m.At(t, j+1)-m.At(t, j), m.At(t+1, j)-m.At(t, j)
			all++
			if across*across < down*down {
				closer++
			}
		}
	}
	return all >= 50 && 10*closer > 9*all
}
