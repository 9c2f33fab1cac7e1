package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/hdcd-go/hdcd"
)

const (
	tableSeries  = 3   // how many series an event lists
	tableNameLen = 120 // longer names are cut
	// With more than manyEvents, the strongest few come first, and then all get a line each.
	manyEvents, strongestEvents = 10, 5
)

// Table writes a result for people: when, how strong, and the main series.
func Table(w io.Writer, r hdcd.Result) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, headline(r))
	if r.NoiseReport != nil {
		fmt.Fprintln(out, "Noise:", r.NoiseReport)
	}
	if len(r.Model) > 0 {
		fmt.Fprintln(out, "Series:", countTraits(r.Model))
	}
	events := eventsOf(r)
	switch {
	case len(events) > manyEvents:
		fmt.Fprintf(out, "\nThe %d strongest:\n", strongestEvents)
		writeColumns(out, eventRows(strongestFirst(r)[:strongestEvents], r.Noise, tableSeries))
		fmt.Fprintf(out, "\nAll %d, in order of time:\n", len(events))
		writeColumns(out, eventRows(events, r.Noise, 1))
	case len(events) > 0:
		fmt.Fprintln(out)
		writeColumns(out, eventRows(events, r.Noise, tableSeries))
	}
	return out.Flush() // out keeps the first error
}

// Worst lists the series of every change and burst, one to a line, the largest percentage
// first. One that has none leads, as a move from near 0. It is for a failed build's log.
func Worst(w io.Writer, r hdcd.Result) {
	const most = 30
	var moves []event
	for _, e := range eventsOf(r) {
		for _, s := range e.series {
			e.series = []hdcd.Series{s}
			moves = append(moves, e)
		}
	}
	size := func(e event) float64 { return math.Abs(cmp.Or(e.series[0].Percent, math.Inf(1))) }
	slices.SortStableFunc(moves, func(a, b event) int { return cmp.Compare(size(b), size(a)) })
	fmt.Fprintln(w, "\nNew, the worst first:")
	writeColumns(w, eventRows(firstOf(moves, most), r.Noise, 1))
	if len(moves) > most {
		fmt.Fprintf(w, "  and %d more\n", len(moves)-most)
	}
}

// countTraits says how many series have each trait, the commonest first.
func countTraits(models []hdcd.SeriesModel) string {
	const mostPeriods = 4
	counts := map[string]int{}
	var periods []float64
	for _, m := range models {
		for _, trait := range m.Traits {
			counts[trait]++
		}
		periods = append(periods, m.Periods...)
	}
	slices.Sort(periods)
	periods = slices.Compact(periods)
	traits := slices.SortedFunc(maps.Keys(counts), func(a, b string) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	for i, trait := range traits {
		traits[i] = fmt.Sprint(counts[trait], " ", trait)
		if trait == seasonTrait && len(periods) > 0 && len(periods) <= mostPeriods {
			traits[i] += " (" + listPeriods(periods) + " rows)"
		}
	}
	return strings.Join(traits, ", ")
}

// The columns of the table.
const (
	indexColumn = iota
	timeColumn
	kindColumn
	rowsColumn
	strengthColumn
	beforeColumn
	afterColumn
	shiftColumn
	percentColumn
	seriesColumn // last, since names may be long
	columnCount
)

type tableRow [columnCount]string

// eventRows returns the headings, and a row for each of an event's first series. Without
// the noise model, the strength is the published method's own score.
func eventRows(events []event, noise hdcd.Noise, series int) []tableRow {
	rows := []tableRow{{"index", "time", "kind", "95% interval", "p-value", "before", "after", "shift", "percent", "series"}}
	if noise != hdcd.NoiseAuto {
		rows[0][strengthColumn] = "score"
	}
	names := map[int]string{}
	for _, e := range events {
		for _, s := range firstOf(e.series, series) {
			names[s.Column] = s.Name
		}
	}
	names = shortenApart(names, tableNameLen)
	mixed := slices.ContainsFunc(events, func(e event) bool { return e.change != nil && isOtherKind(*e.change) })
	for _, e := range events {
		lines := make([]tableRow, max(1, min(len(e.series), series)))
		lines[0] = tableRow{indexColumn: strconv.Itoa(e.start), timeColumn: Printable(e.time), rowsColumn: e.extent(), strengthColumn: pValue(e.pValue)}
		if mixed && e.change != nil {
			lines[0][kindColumn] = string(e.change.Kind)
		}
		if noise != hdcd.NoiseAuto && e.change != nil {
			lines[0][strengthColumn] = score(e.change.Score)
		}
		for i, s := range firstOf(e.series, series) {
			before, after := levels(s)
			copy(lines[i][beforeColumn:], []string{before, after, signed(s.Shift), percent(s.Percent), names[s.Column]})
		}
		if rest := len(e.series) - series; rest > 0 {
			lines[len(lines)-1][seriesColumn] += fmt.Sprintf(", and %d more", rest)
		}
		rows = append(rows, lines...)
	}
	return rows
}

// extent is a change's interval, or a burst's length.
func (e event) extent() string {
	switch {
	case e.change != nil:
		return fmt.Sprintf("%d to %d", e.change.Confidence[0], e.change.Confidence[1])
	case e.burst.Open:
		return "open burst, " + counted(e.burst.End-e.burst.Start, "row")
	}
	return "burst, " + counted(e.burst.End-e.burst.Start, "row")
}

// writeColumns aligns all but the names to the right. It leaves out a
// column that has only its heading.
func writeColumns(w io.Writer, rows []tableRow) {
	var widths [columnCount]int
	for _, row := range rows[1:] {
		for k, cell := range row {
			if cell != "" {
				widths[k] = max(widths[k], utf8.RuneCountInString(cell), len(rows[0][k]))
			}
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for k, cell := range row {
			switch {
			case widths[k] == 0:
			case k == seriesColumn:
				fmt.Fprint(&line, "  ", cell)
			default:
				fmt.Fprintf(&line, "  %*s", widths[k], cell)
			}
		}
		fmt.Fprintln(w, strings.TrimRight(line.String(), " "))
	}
}

// pValue gives one digit, since it is approximate, and stops where only the order counts.
func pValue(p float64) string {
	const smallest = 1e-99
	if p < smallest {
		return fmt.Sprint("<", smallest)
	}
	return fmt.Sprintf("%.1g", p)
}

func score(x float64) string {
	if math.Abs(x) >= 1e7 {
		return fmt.Sprintf("%.2e", x)
	}
	return fmt.Sprintf("%.1f", x)
}

// levels gives a series' levels to three digits, or as many as show two of their difference.
func levels(s hdcd.Series) (before, after string) {
	const mostDigits = 15
	size, step := max(math.Abs(s.Before), math.Abs(s.After)), math.Abs(s.After-s.Before)
	if size == 0 {
		return "0", "0"
	}
	exponent := math.Floor(math.Log10(size))
	digits := 3.0
	if step > 0 {
		digits = min(max(digits, exponent-math.Floor(math.Log10(step))+2), mostDigits)
	}
	text := func(x float64) string {
		if size < 1e-3 || size >= 1e9 {
			return strconv.FormatFloat(x+0, 'g', int(digits), 64)
		}
		decimals := max(0, digits-1-exponent)
		if s.Percent != 0 && x != 0 { // then the smaller level is no mere noise, and keeps three digits too
			decimals = min(max(decimals, 2-math.Floor(math.Log10(math.Abs(x)))), mostDigits)
		}
		// Rounding first keeps a level near 0 from becoming −0.00.
		return strconv.FormatFloat(math.Round(x*math.Pow(10, decimals))/math.Pow(10, decimals)+0, 'f', int(decimals), 64)
	}
	return text(s.Before), text(s.After)
}

func percent(x float64) string {
	if x == 0 {
		return ""
	}
	return signed(x) + "%"
}

// signed gives three significant digits, with no exponent for everyday sizes.
func signed(x float64) string {
	if size := math.Abs(x); size >= 100 && size < 1e7 {
		return fmt.Sprintf("%+.0f", x)
	}
	return fmt.Sprintf("%+.3g", x)
}
