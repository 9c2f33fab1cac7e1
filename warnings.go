package hdcd

import (
	"fmt"
	"math"
	"strings"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/noise"
)

// seriesWarnings names the series that were skipped, scaled unusually or given twice.
func seriesWarnings(x engine.Matrix, scaling engine.Scaling, copies []noise.Copy, opts Options) []string {
	var constant, empty []int
	for _, j := range scaling.Skipped {
		if countObserved(x, j, engine.MinRows) < engine.MinRows {
			empty = append(empty, j)
		} else {
			constant = append(constant, j)
		}
	}
	warnings := []string{}
	warn := func(series []int, text string) {
		if len(series) > 0 {
			warnings = append(warnings, text+": "+opts.listSeries(series))
		}
	}
	warn(constant, "skipped constant series")
	warn(empty, "skipped series with too few values")
	warn(scaling.Fallback, "used a fallback noise scale for series whose steps are mostly equal, as with a coarse sensor or no noise")
	if len(copies) > 0 {
		warnings = append(warnings, "duplicated series: "+listSome(copies, func(c noise.Copy) string {
			return fmt.Sprintf("%q is a copy of %q", opts.name(c.Series), opts.name(c.Original))
		}))
	}
	return warnings
}

// countObserved counts the values of a series, up to a limit.
func countObserved(x engine.Matrix, series, limit int) (count int) {
	n, _ := x.Dims()
	for t := 0; t < n && count < limit; t++ {
		if !math.IsNaN(x.At(t, series)) {
			count++
		}
	}
	return count
}

// listSeries names the first few of some series.
func (o Options) listSeries(series []int) string {
	return listSome(series, func(j int) string { return fmt.Sprintf("%q", o.name(j)) })
}

func listSome[T any](items []T, text func(T) string) string {
	const limit = 8
	var parts []string
	for _, item := range items[:min(len(items), limit)] {
		parts = append(parts, text(item))
	}
	if len(items) > limit {
		parts = append(parts, fmt.Sprintf("and %d more", len(items)-limit))
	}
	return strings.Join(parts, ", ")
}
