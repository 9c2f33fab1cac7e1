package report

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/hdcd-go/hdcd"
)

const (
	tableSeries  = 3  // how many series a row of the table names
	tableNameLen = 32 // longer names are cut
)

// Table writes a result for people: when, how strong, and the main series.
func Table(w io.Writer, r hdcd.Result) error {
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, headline(r))
	if r.NoiseReport != nil {
		fmt.Fprintln(out, "Noise:", r.NoiseReport)
	}
	if len(r.Changes) == 0 {
		return out.Flush()
	}
	fmt.Fprintln(out)
	timed := slices.ContainsFunc(r.Changes, func(c hdcd.Change) bool { return c.Time != "" })
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', tabwriter.AlignRight)
	row := func(index, time, confidence, score, series string) {
		fmt.Fprint(table, index, "\t")
		if timed {
			fmt.Fprint(table, time, "\t")
		}
		fmt.Fprint(table, confidence, "\t", score, "\t  ", series, "\n")
	}
	row("index", "time", "95% interval", "score", "series and shifts")
	for _, c := range r.Changes {
		confidence := fmt.Sprintf("%d to %d", c.Confidence[0], c.Confidence[1])
		row(strconv.Itoa(c.Index), Printable(c.Time), confidence, score(c.Score), mainSeries(c.Series))
	}
	table.Flush() // out keeps the first error
	return out.Flush()
}

func mainSeries(series []hdcd.Series) string {
	var parts []string
	for _, s := range series[:min(len(series), tableSeries)] {
		parts = append(parts, shorten(s.Name, tableNameLen)+" "+signed(s.Shift))
	}
	if rest := len(series) - len(parts); rest > 0 {
		parts = append(parts, fmt.Sprintf("and %d more", rest))
	}
	return strings.Join(parts, ", ")
}

func score(x float64) string {
	if math.Abs(x) >= 1e7 {
		return fmt.Sprintf("%.2e", x)
	}
	return fmt.Sprintf("%.1f", x)
}

// signed gives three significant digits, with no exponent for everyday sizes.
func signed(x float64) string {
	if size := math.Abs(x); size >= 100 && size < 1e7 {
		return fmt.Sprintf("%+.0f", x)
	}
	return fmt.Sprintf("%+.3g", x)
}
