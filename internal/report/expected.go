package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/hdcd-go/hdcd"
	"github.com/hdcd-go/hdcd/internal/model"
)

const seasonTrait = "season"

// modelOf is the zero value for a series that is plain noise.
func (f figure) modelOf(column int) hdcd.SeriesModel {
	i, found := slices.BinarySearchFunc(f.result.Model, column, func(m hdcd.SeriesModel, column int) int { return cmp.Compare(m.Column, column) })
	if !found {
		return hdcd.SeriesModel{}
	}
	return f.result.Model[i]
}

func isCounter(m hdcd.SeriesModel) bool { return model.TraitsOf(m.Traits)&model.Counter != 0 }

func movesByItself(m hdcd.SeriesModel) bool {
	return model.TraitsOf(m.Traits)&(model.Counter|model.Season|model.Trend|model.Drift|model.Bursty) != 0
}

// describeModel gives a series' traits in words.
func describeModel(m hdcd.SeriesModel) (words []string) {
	for _, trait := range m.Traits {
		if trait == seasonTrait && len(m.Periods) > 0 {
			trait += " of " + listPeriods(m.Periods) + " rows"
		}
		words = append(words, trait)
	}
	if isCounter(m) {
		words = append(words, "drawn as its rise a row")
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

// expectation returns a series, or a counter's rate, and what the model expects of it
// given the events that name it.
func (f figure) expectation(column int, events []event) (values, expected []float64) {
	m := f.modelOf(column)
	story := model.Story{Traits: model.TraitsOf(m.Traits), Periods: m.Periods}
	for _, e := range events {
		if e.change != nil {
			story.Changes = append(story.Changes, e.start)
		} else {
			story.Bursts = append(story.Bursts, [2]int{e.burst.Start, e.burst.End})
		}
	}
	values = make([]float64, f.result.N)
	f.Matrix.CopySeries(values, column, 1)
	return values, model.Expected(values, story)
}
