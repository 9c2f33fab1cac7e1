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
		switch {
		case e.change == nil:
			story.Bursts = append(story.Bursts, [2]int{e.burst.Start, e.burst.End})
		case e.change.Kind != hdcd.KindVariance:
			story.Changes, story.Bent = append(story.Changes, e.start), story.Bent || e.change.Kind == hdcd.KindSlope
		}
	}
	values = make([]float64, f.result.N)
	f.Matrix.CopySeries(values, column, 1)
	return values, model.Expected(values, story)
}

// bandDeviations is how far a band lies on each side of what was expected.
const bandDeviations = 2

// bands returns the lower and upper edge, in bins, of the noise of a series whose variance
// changes; or nil. It is the noise of single rows, even where a bin has many.
func (t trace) bands(expected []float64) (edges [][]bin) {
	var deviations []float64
	last := 0.0
	for _, e := range t.events {
		if e.change != nil && e.change.Kind == hdcd.KindVariance {
			s := e.series[slices.IndexFunc(e.series, func(s hdcd.Series) bool { return s.Column == t.column })]
			deviations, last = append(deviations, slices.Repeat([]float64{s.Before}, e.start-len(deviations))...), s.After
		}
	}
	if deviations == nil {
		return nil
	}
	deviations = append(deviations, slices.Repeat([]float64{last}, len(expected)-len(deviations))...)
	for _, side := range []float64{-bandDeviations, bandDeviations} {
		edge := make([]bin, len(t.edges)-1)
		for k := range edge {
			for row := t.edges[k]; row < t.edges[k+1]; row++ {
				edge[k].add(expected[row] + side*deviations[row])
			}
		}
		edges = append(edges, edge)
	}
	return edges
}
