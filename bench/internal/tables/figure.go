package tables

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
)

// A cell is one published number, and how to make ours from the runs: as their mean.
type cell struct {
	method string
	// measure tells the cells of one method and row apart. It may be empty.
	measure string
	// own marks the paper's own method, as opposed to a rival.
	own bool
	// published is NaN for a column that we add.
	published float64
	// digit is the value of its last printed digit, such as 0.01.
	digit float64
	// publishedError is the paper's standard error, where it gives one.
	publishedError float64
	// root takes the square root of the mean, as for a root-mean-squared error.
	root bool
	// event is the least that a run can differ from the others, such as 1 for a count
	// or 100 for a percentage. Runs that all agree have not shown that none ever
	// differs, so the standard error is at least that of one such run.
	event float64
}

// A Figure is a number in a paper's table, beside ours. bench.Figure explains the fields.
type Figure struct {
	Paper, Table, Row, Method          string
	Published, Measured, StandardError float64
	Runs                               int
	Own                                bool

	measure    string
	paperError float64
	digit      float64
}

// Distance returns how many standard errors Measured lies above Published, or
// rather beyond the numbers that round to it. It counts the paper's error as well
// as ours. Where the paper gives none, that is ours at the paper's number of runs.
func (f Figure) Distance() float64 {
	gap := math.Abs(f.Measured-f.Published) - f.digit/2
	if gap <= 0 {
		return 0
	}
	return math.Copysign(gap/math.Hypot(f.StandardError, f.paperError), f.Measured-f.Published)
}

// Agrees reports whether the figure is within three standard errors of a published one.
func (f Figure) Agrees() bool { return math.Abs(f.Distance()) <= 3 }

func (s study) blankFigure(row string, c cell) Figure {
	if c.measure != "" {
		row += ": " + c.measure
	}
	return Figure{Paper: s.paper, Table: s.table, Row: row, Method: c.method, Published: c.published, Own: c.own, measure: c.measure, digit: c.digit}
}

// figure summarises a cell's runs, unless every one was left out.
func (s study) figure(row string, c cell, values []float64) (f Figure, measured bool) {
	planned := float64(len(values))
	values = slices.DeleteFunc(values, math.IsNaN)
	if len(values) == 0 {
		return f, false
	}
	f = s.blankFigure(row, c)
	f.Runs, f.Measured = len(values), stat.Mean(values, nil)
	if runs := float64(f.Runs); runs > 1 {
		f.StandardError = max(stat.StdDev(values, nil)/math.Sqrt(runs), c.event/runs)
	}
	if c.root && f.Measured > 0 {
		f.Measured = math.Sqrt(f.Measured)
		f.StandardError /= 2 * f.Measured
	}
	f.paperError = cmp.Or(c.publishedError, f.StandardError*math.Sqrt(planned/float64(max(1, s.paperRuns))))
	return f, true
}

func (s study) averageFigures(figures []Figure) (averages []Figure) {
	for _, c := range s.averages {
		average, count := s.blankFigure("average", c), 0.0
		for _, f := range figures {
			if f.Method == c.method && f.measure == c.measure {
				count++
				average.Runs, average.Measured = average.Runs+f.Runs, average.Measured+f.Measured
				average.StandardError, average.paperError = math.Hypot(average.StandardError, f.StandardError), math.Hypot(average.paperError, f.paperError)
			}
		}
		if count > 0 {
			average.Measured, average.StandardError, average.paperError = average.Measured/count, average.StandardError/count, average.paperError/count
			averages = append(averages, average)
		}
	}
	return averages
}
