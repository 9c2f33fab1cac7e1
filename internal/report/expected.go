package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hdcd-go/hdcd"
)

// The traits that change how a series is drawn.
const counterTrait, seasonTrait, trendTrait, driftTrait = "counter", "season", "trend", "drift"

// modelOf is the zero value for a series that is plain noise.
func (f figure) modelOf(column int) hdcd.SeriesModel {
	i, found := slices.BinarySearchFunc(f.result.Model, column, func(m hdcd.SeriesModel, column int) int { return cmp.Compare(m.Column, column) })
	if !found {
		return hdcd.SeriesModel{}
	}
	return f.result.Model[i]
}

func isCounter(m hdcd.SeriesModel) bool { return slices.Contains(m.Traits, counterTrait) }

func wanders(m hdcd.SeriesModel) bool {
	return slices.Contains(m.Traits, trendTrait) || slices.Contains(m.Traits, driftTrait)
}

func movesByItself(m hdcd.SeriesModel) bool {
	return isCounter(m) || len(m.Periods) > 0 || wanders(m)
}

// describeModel gives a series' traits in words.
func describeModel(m hdcd.SeriesModel) (words []string) {
	for _, trait := range m.Traits {
		if trait == seasonTrait && len(m.Periods) > 0 {
			trait += " of " + listPeriods(m.Periods) + " rows"
		}
		words = append(words, trait)
	}
	return words
}

func listPeriods(periods []float64) string {
	texts := make([]string, len(periods))
	for i, period := range periods {
		texts[i] = strconv.FormatFloat(math.Round(100*period)/100, 'f', -1, 64)
	}
	return strings.Join(texts, " and ")
}

// expectation returns a series, and its mean between the changes that name it. Its
// bursts are left out of the means.
func (f figure) expectation(column int, events []event) (values, expected []float64) {
	values = make([]float64, f.result.N)
	f.Matrix.CopySeries(values, column, 1)
	expected = slices.Clone(values)
	cuts := []int{0}
	for _, e := range events {
		if e.change != nil {
			cuts = append(cuts, e.start)
			continue
		}
		for t := e.burst.Start; t < e.burst.End; t++ {
			expected[t] = math.NaN()
		}
	}
	for k, end := range append(cuts[1:], len(values)) {
		level := binOf(expected[cuts[k]:end]).mean()
		for t := cuts[k]; t < end; t++ {
			expected[t] = level
		}
	}
	return values, expected
}
