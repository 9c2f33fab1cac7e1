package hdcd

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/hdcd-go/hdcd/engine"
	"github.com/hdcd-go/hdcd/internal/method"
	"github.com/hdcd-go/hdcd/internal/model"
	"github.com/hdcd-go/hdcd/internal/prepare"
)

// A Diagnostic is something about the data or the search that a reader of the result should see.
type Diagnostic struct {
	// Code, such as "constant-series", keeps its meaning in every release.
	// docs/commands.md lists them.
	Code string `json:"code"`
	// Message is a sentence, whose wording may change.
	Message string `json:"message"`
	// Columns are all the series concerned.
	Columns []int `json:"columns,omitempty"`
}

func (r *Result) diagnose(code, message string, columns []int) {
	r.Diagnostics, r.Warnings = append(r.Diagnostics, Diagnostic{code, message, columns}), append(r.Warnings, message)
}

// noteData records the series' scales, and what was unusual in them. scaling is the method's.
func (r *Result) noteData(data *prepare.Data, scaling engine.Scaling, opts Options) {
	var copies []prepare.Copy
	if data.Own != nil {
		scaling, copies = scalingOf(data.Own, r.P)
	} else {
		copies = prepare.FindCopies(data.Searched, scaling.Scales)
	}
	r.Scales = scaling.Scales
	r.noteSeries(data.Adjusted, scaling, opts)
	r.noteCopies(copies, opts)
	if data.Model != nil {
		r.Model, r.NoiseReport = listModels(data.Own, r.P, opts), reportNoise(data.Model, r.P)
		r.notePatterns(data.Model, opts)
	}
}

func (r *Result) noteFinding(found method.Finding, opts Options) {
	for _, warning := range found.Warnings {
		r.diagnose(warning.Code, warning.Message, nil)
	}
	if found.Doubtful && !opts.setsThreshold() {
		r.diagnose("weak-evidence", "this is the likeliest place for a change, but the evidence is too weak to say that there is one", nil)
	}
}

// noteSeries names the series that were skipped or scaled unusually.
func (r *Result) noteSeries(x engine.Matrix, scaling engine.Scaling, opts Options) {
	var constant, empty []int
	for _, j := range scaling.Skipped {
		if countObserved(x, j, engine.MinRows) < engine.MinRows {
			empty = append(empty, j)
		} else {
			constant = append(constant, j)
		}
	}
	note := func(code string, series []int, text string) {
		if len(series) > 0 {
			r.diagnose(code, text+": "+opts.listSeries(series), series)
		}
	}
	note("constant-series", constant, "skipped constant series")
	note("too-few-values", empty, "skipped series with too few values")
	note("fallback-scale", scaling.Fallback, "used a fallback noise scale for series whose steps are mostly equal, as with a coarse sensor or no noise")
}

func (r *Result) noteCopies(copies []prepare.Copy, opts Options) {
	var columns []int
	for _, c := range copies {
		columns = append(columns, c.Series)
	}
	if len(copies) > 0 {
		r.diagnose("duplicate-series", "duplicated series: "+listSome(copies, func(c prepare.Copy) string {
			return fmt.Sprintf("%q is a copy of %q", opts.name(c.Series), opts.name(c.Original))
		}), columns)
	}
}

// notePatterns names the series whose mean is not steps. Only the warning names the
// command's remedy.
func (r *Result) notePatterns(m *model.Model, opts Options) {
	if drifting := r.NoiseReport.Drifting; len(drifting) > 0 {
		remedy := "; to find changes in their slope, use --find all"
		if opts.Difference {
			remedy = "; they do so even after --difference, so model or exclude them"
		} else if opts.finds(KindSlope) {
			remedy = ""
		}
		r.diagnose("drift", "series that drift, as with a trend or a random walk, in which only steps that stand out from the drift are found: "+opts.listSeries(drifting), drifting)
		r.Warnings[len(r.Warnings)-1] += remedy
	}
	if seasonal := r.NoiseReport.Seasonal; len(seasonal) > 0 {
		longest := func(j int) float64 { return slices.Max(m.Summary(j).Periods) }
		// Nothing is amiss, so it is no warning.
		r.Diagnostics = append(r.Diagnostics, Diagnostic{"season", "series with a season, which was taken out: " + listSome(seasonal, func(j int) string {
			return fmt.Sprintf("%q (every %.5g rows)", opts.name(j), longest(j))
		}), seasonal})
	}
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
