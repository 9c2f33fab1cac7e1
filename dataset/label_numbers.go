package dataset

import (
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/dataset/internal/stamp"
)

// numberRole says whether a column of numbers is a time or an index. It takes
// both a telling name or place and values that behave like one.
func (l *layout) numberRole(j int) labelKind {
	name, unnamed := otherName, l.given == nil
	if l.given != nil {
		name, unnamed = timeLikeness(l.given[j]), l.given[j] == ""
	}
	if name == otherName && j != l.lead && !slices.Contains(l.in.index, j) || slices.Contains(l.in.notIndex, j) {
		return unlabelled
	}
	values := valuesOf(l.body, j)
	var trend direction
	for _, v := range values {
		trend.add(v, 0)
	}
	integers, few := allIntegers(values), len(values) < fewRows
	steady, strict := trend.isSteady(), trend.isStrict()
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
		(name == timeName || name == hintName) && stamp.IsEpoch(slices.Min(values)) && stamp.IsEpoch(slices.Max(values)):
		return byTime
	case name == calendarName && integers && (few || 4*min(trend.ups, trend.downs) <= len(values)):
		if steady && (strict || fold(l.given[j]) == "year") {
			return byTime
		}
		return byIndex
	case name >= hintName && strict && (name == indexName || !few || j == l.lead):
		l.doubtful = l.doubtful || few && (len(values) < 3 || step(values) == 0)
		if name == hintName && !slices.Contains(l.in.index, j) {
			l.counters = append(l.counters, j)
		}
		if name == hintName && !strings.Contains(fold(l.given[j]), "id") && !strings.Contains(fold(l.given[j]), "index") {
			return byTime
		}
		return byIndex
	case slices.Contains(l.in.index, j),
		j == l.lead && unnamed && l.given != nil && (integers && distinctValues(values) || strict):
		return byIndex
	case j != l.lead:
	case unnamed && steady && stamp.IsEpoch(values[0]):
		l.doubtful = l.doubtful || few
		if len(values) >= 3 {
			return byTime
		}
	case !few && step(values) != 0:
		l.counters = append(l.counters, j)
		return byIndex
	case few && (values[0] == 0 || values[0] == 1) && (len(values) == 1 || step(values) == 1):
		l.doubtful = l.doubtful || !allIntegers(l.body[0].Values)
	}
	if name == hintName && strict {
		l.doubtful = true
	}
	return unlabelled
}
